package syntax

import "neojoin/internal/source"

const (
	// codeSyntax marks text that does not follow the grammar.
	//
	//	from Block b where create
	codeSyntax source.Code = "syntax"

	// codeKeywordAsName marks a keyword that stands where a name belongs. A "^" before it makes it one.
	//
	//	create Part { id := 1 }
	codeKeywordAsName source.Code = "keyword-as-name"

	// codeSyntaxLimit marks a file that is too large, nests too deeply, has too
	// long a chain of operators or has too many errors to list.
	codeSyntaxLimit source.Code = "syntax-limit"
)

// The limits that keep parsing, and every pass over the tree, quick.
const (
	MaxSize    = 1 << 20 // bytes in a file
	MaxNesting = 256     // expressions, types and bodies inside each other
	MaxChain   = 2000    // operators and member accesses above an operand
	MaxErrors  = 100     // errors reported for a file
)
