// Package analysis checks a view definition against its metamodels and derives its view type.
//
// Broken text is the normal case: an error spoils the query or feature that has
// it and nothing else, and the tables for editors are filled as far as they can be.
package analysis

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/internal/imports"
	"neojoin/analysis/internal/querycheck"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/symbol"
	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// A Config says what a file is checked against.
type Config struct {
	// Metamodels has the packages that the file imports or conforms to. Nil stands for the built-in ones.
	Metamodels *ecore.Registry

	// Portable makes each use of an extension of the language an error.
	Portable bool

	// Subclasses reads every "from" and "join" as if it had "extends".
	Subclasses bool

	// KnownURIs, Declaring and InFile tell about metamodels that could be imported but
	// need not be in Metamodels. They serve the suggestions for a name that is
	// not found, are called only then, and may be nil.
	KnownURIs func() []string
	Declaring func(classifier string) (nsURIs []string)
	InFile    func(baseName string) (nsURIs []string)

	// ExplainMissing, unless nil, may say why an nsURI is not found, and what to do.
	ExplainMissing func(nsURI string) string
}

// A Result is all that is known about a file without its instance models.
// It never changes and is safe for concurrent use.
type Result struct {
	Definition  *viewdef.Definition // never nil
	Diagnostics []source.Diagnostic // in the order of the text, without those of the parser
	Portable    bool                // as in the Config

	// Symbols has every name that is written in the file, and the types of its expressions.
	Symbols *symbol.Table

	// These lead from the syntax tree to the definition.
	Queries  map[ast.Node]*viewdef.Query // by *ast.Query and *ast.Subquery
	Sources  map[*ast.Class]*viewdef.Source
	Features map[*ast.Feature]*viewdef.Feature

	tree    *ast.File
	imports *imports.Table
	regions []querycheck.Region
}

// Check analyses tree, which was parsed from file and may have syntax errors.
func Check(file *source.File, tree *ast.File, cfg Config) *Result {
	if cfg.Metamodels == nil {
		cfg.Metamodels = ecore.NewRegistry()
	}
	log, symbols := &report.Log{File: file}, symbol.NewTable()
	catalog := imports.Catalog{Loaded: cfg.Metamodels, KnownURIs: cfg.KnownURIs, Declaring: cfg.Declaring, InFile: cfg.InFile, ExplainMissing: cfg.ExplainMissing}
	names := imports.Check(tree, catalog, log, symbols)
	info := querycheck.Check(tree, names, log, symbols, querycheck.Options{Metamodels: cfg.Metamodels, Portable: cfg.Portable, Subclasses: cfg.Subclasses})
	return &Result{
		Definition: info.Definition, Diagnostics: log.Diagnostics(), Portable: cfg.Portable, Symbols: symbols,
		Queries: info.Queries, Sources: info.Sources, Features: info.Features,
		tree: tree, imports: names, regions: info.Regions,
	}
}
