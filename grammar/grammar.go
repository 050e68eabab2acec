// Package grammar reads and formats the text of NeoJoin files. It knows nothing
// of metamodels. All of its functions are safe for concurrent use.
package grammar

//go:generate go run ./internal/generate

import (
	"neojoin/grammar/ast"
	"neojoin/grammar/internal/syntax"
	"neojoin/internal/source"
)

// Parse returns the syntax tree of a file and its syntax errors in the order of
// the text. There is a tree for any text: see package [ast] for what it holds
// where the text is broken.
func Parse(file *source.File) (*ast.File, []source.Diagnostic) {
	result := syntax.Parse(file)
	return result.Tree, result.Errors
}
