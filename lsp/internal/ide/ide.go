// Package ide answers an editor's questions about the text of one query.
//
// Each feature takes a Snapshot and, where it has one, the cursor's byte offset,
// and returns plain data. The package knows neither the protocol nor instance
// models. It never changes a snapshot, and works on broken text.
package ide

import (
	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// A Snapshot is one version of a query with its static analysis.
type Snapshot struct {
	File       *source.File
	Tree       *ast.File
	Result     *analysis.Result
	Metamodels *ecore.Registry

	// ImportURIs lists the nsURIs that the query could import, loaded or not.
	ImportURIs func() []string

	// Importable loads the metamodels that the query could import. It may be nil, and may return nil.
	Importable func() *ecore.Registry
}

// edited analyses what the query would be after edits that leave its imports' URIs alone.
func (s *Snapshot) edited(edits ...source.Edit) *Snapshot {
	next := *s
	next.File = source.NewFile(s.File.Path, source.Apply(s.File.Text, edits))
	next.Tree, _ = grammar.Parse(next.File)
	next.Result = analysis.Check(next.File, next.Tree, analysis.Config{Metamodels: s.Metamodels, Portable: s.Result.Portable})
	return &next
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

func classifierKind(c ecore.Classifier) Kind {
	switch t, ok := c.(*ecore.DataType); {
	case !ok:
		return Class
	case t.IsEnum():
		return Enum
	}
	return DataType
}

func featureKind(f *ecore.Feature) Kind {
	if f.IsReference() {
		return Reference
	}
	return Attribute
}
