// Package ide answers an editor's questions about the text of one query.
//
// Each feature takes a Snapshot and, where it has one, the cursor's byte offset,
// and returns plain data. The package knows neither the protocol nor instance
// models. It never changes a snapshot, and works on broken text.
package ide

import (
	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/lsp/internal/markup"
)

// A Snapshot is one version of a query with its static analysis.
type Snapshot struct {
	File       *source.File
	Tree       *ast.File
	Result     *analysis.Result
	Metamodels *ecore.Registry

	// ImportURIs lists the nsURIs that the query could import, loaded or not.
	ImportURIs func() []string
}

// Kind classifies completion items, symbols and semantic tokens.
type Kind int

// The kinds of things in a query.
const (
	Keyword   Kind = iota
	Snippet        // completion only
	Modifier       // a flag in a feature's brackets
	Package        // an import, its alias, or the export
	Class          // of a metamodel or of the view type
	DataType       // primitive and boxed types too
	Enum           // an enumeration
	Literal        // of an enumeration
	Attribute      // of a source class or a view class
	Reference      // likewise
	Variable       // an alias, a local, a lambda's parameter
	Parameter      // declared with "param"
	Function       // of the library
	Operator       // tokens only, as are the rest
	String
	Number
	Comment
)

// A Completion is one proposal. Complete returns the best first.
type Completion struct {
	Label   string
	Kind    Kind
	Detail  string // a type or a signature
	Doc     markup.Text
	Replace source.Span   // on one line, and touching the cursor
	Text    string        // what replaces it
	Snippet string        // optional: Text with LSP tab stops, for clients that have them
	Also    []source.Edit // elsewhere in the file, such as a missing import
}

// Complete proposes what can be written at offset.
func Complete(s *Snapshot, offset int) []Completion { return nil }

// Signatures are the overloads of the call around the cursor.
type Signatures struct {
	Overloads []Signature
	Active    int // index into Overloads
	Argument  int // index of the argument at the cursor
}

// A Signature describes one overload.
type Signature struct {
	Label  string
	Doc    markup.Text
	Params []source.Span // byte ranges in Label
}

// SignatureHelp describes the call around offset, or returns nil.
func SignatureHelp(s *Snapshot, offset int) *Signatures { return nil }

// A Tip is the text of a hover and the span that it explains.
type Tip struct {
	Span source.Span
	Text markup.Text
}

// Hover describes the name at offset, with its documentation in the metamodel
// or the library, or returns nil. The server adds operators, rules and values
// on queries, view features and joins, so those need nothing here.
func Hover(s *Snapshot, offset int) *Tip { return nil }

// Definition returns where the name at offset is declared: in the query or in a metamodel.
func Definition(s *Snapshot, offset int) []source.Location { return nil }

// An Occurrence is one place where a name is written.
type Occurrence struct {
	Span       source.Span
	Definition bool
}

// Highlights returns all occurrences in the query of the name at offset.
func Highlights(s *Snapshot, offset int) []Occurrence { return nil }

// References returns the uses of the name at offset, in s and, for an element
// of a metamodel, in the other queries. It calls others only in that case.
func References(s *Snapshot, offset int, withDeclaration bool, others func() []*Snapshot) []source.Location {
	return nil
}

// PrepareRename returns the name at offset and the text to propose for it.
// The span is empty if there is no name; the error tells the user why one cannot be renamed.
func PrepareRename(s *Snapshot, offset int) (span source.Span, placeholder string, err error) {
	return source.Span{}, "", nil
}

// Rename returns the edits that rename the name at offset, or an error for the user.
func Rename(s *Snapshot, offset int, newName string) ([]source.Edit, error) { return nil, nil }

// A Symbol is an entry of the outline.
type Symbol struct {
	Name     string // never empty
	Detail   string
	Kind     Kind
	Span     source.Span
	NameSpan source.Span // inside Span
	Children []Symbol
}

// Symbols returns the outline. For the search across a workspace it is also
// called on a snapshot that has only File and Tree.
func Symbols(s *Snapshot) []Symbol { return nil }

// FoldKind tells what a fold hides.
type FoldKind int

// The kinds of folds.
const (
	FoldCode FoldKind = iota
	FoldComment
	FoldImports
)

// A Fold hides the lines of Span after its first. The server drops those of one line.
type Fold struct {
	Span source.Span
	Kind FoldKind
}

// Folds returns what can be folded, in the order of the text.
func Folds(s *Snapshot) []Fold { return nil }

// Selections returns the ever larger spans around offset, each containing the one before.
func Selections(s *Snapshot, offset int) []source.Span { return nil }

// A Token is a span to colour. The server splits one that has several lines.
type Token struct {
	Span        source.Span
	Kind        Kind
	Declaration bool
	Abstract    bool
	Builtin     bool // of the library or of Ecore
}

// Tokens returns the semantic tokens in the order of the text, without overlaps.
func Tokens(s *Snapshot) []Token { return nil }

// A Hint is an inferred type, shown in the text at Offset.
type Hint struct {
	Offset int
	Label  string // such as ": EInt"
	Insert bool   // whether writing Label at Offset is valid and keeps the meaning
}

// TypeHints returns the inferred types of the whole query, in the order of the text.
func TypeHints(s *Snapshot) []Hint { return nil }
