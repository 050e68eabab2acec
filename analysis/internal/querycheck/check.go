// Package querycheck checks the queries of a file and builds their view type.
//
// The types of expressions never depend on the view type, so one pass over the
// text types them all. Later passes connect the classes, which may name each
// other in any order.
package querycheck

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/internal/exprcheck"
	"neojoin/analysis/internal/imports"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/symbol"
	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// Info is what the checker finds, apart from diagnostics and symbols.
type Info struct {
	Definition *viewdef.Definition

	Queries  map[ast.Node]*viewdef.Query
	Sources  map[*ast.Class]*viewdef.Source
	Features map[*ast.Feature]*viewdef.Feature

	// Regions is in the order of the text.
	Regions []Region
}

// A Region is text in which the same aliases are visible. It lasts until the next one.
type Region struct {
	Start   int
	Aliases []*expr.Var
}

// Options are what changes the meaning of a file from outside.
type Options struct {
	Metamodels *ecore.Registry
	Portable   bool // each use of an extension is an error
	Subclasses bool // each "from" and "join" is read as if it had "extends"
}

type checker struct {
	Info
	Options
	*report.Log
	tree    *ast.File
	imports *imports.Table
	symbols *symbol.Table
	exprs   exprcheck.Checker

	params      *exprcheck.Scope
	paramByName map[string]*expr.Var
	ungrouped   map[*expr.Var]*expr.Var // from a Source.GroupVar to its Var

	queries     []*query
	byName      map[string]*query
	on          map[*ecore.Class][]*query // the written queries on exactly a source class
	implicit    map[*ecore.Class]*query
	selections  map[selectionKey]selection
	copies      map[*ecore.DataType]*ecore.DataType
	copiedNames map[string]*ecore.DataType
	root        *query
	sought      map[*ecore.Feature]bool // the features whose shipped definitions were looked up

	// These tell what errors have hidden, so that complaints about its absence would mislead.
	lost       bool // any part of the view type
	lostClass  bool // perhaps an implicit class or a subquery
	lostParent bool // that a class belongs below another
	lostName   bool // the name of a class

	unrestated int // inherited features without an override, in all classes so far
	reported   map[quotaKey]int
}

// A query is a class of the view type while it is being checked.
type query struct {
	*viewdef.Query
	node     *ast.Query   // nil unless written at the top level
	name     *ast.Ident   // nil if no name is written
	body     *ast.Body    // nil if none is written
	original *ecore.Class // the source class that an implicit class copies

	ifReferenced source.Span // the words, if they are written

	features []*feature
	byName   map[string]*feature

	parents, children []*query
	parentSpans       []source.Span
	declarations      []*feature // of all its features, each as its topmost class has it
	depth             int        // the length of its longest chain of ancestors
	visit             visit

	garbled    bool // has a syntax error
	incomplete bool // errors have hidden a source class, a parent or a feature
}

// A feature is a feature of a view class while it is being checked.
type feature struct {
	*viewdef.Feature
	owner *query
	node  *ast.Feature // nil for a feature copied without a body

	// own is the feature as it would be declared without inheritance. Until
	// typed is set its type is a stand-in, and until the end a data type is the source's.
	own   *ecore.Feature
	typed bool

	values    shape
	nested    *query // the subquery or the pattern
	class     *query // the view class of a reference
	overrides *feature
}

// Check checks tree, whose imports are resolved already.
func Check(tree *ast.File, names *imports.Table, log *report.Log, symbols *symbol.Table, options Options) Info {
	c := &checker{
		Info: Info{
			Definition: &viewdef.Definition{File: log.File, Portable: options.Portable, ViewType: &ecore.Package{}, Derivations: viewdef.Derivations{}},
			Queries:    map[ast.Node]*viewdef.Query{},
			Sources:    map[*ast.Class]*viewdef.Source{},
			Features:   map[*ast.Feature]*viewdef.Feature{},
		},
		Log: log, tree: tree, imports: names, symbols: symbols, Options: options,
		exprs:       exprcheck.Checker{File: log.File, Namespace: names, Table: symbols, Report: log.Add, Portable: options.Portable},
		paramByName: map[string]*expr.Var{},
		ungrouped:   map[*expr.Var]*expr.Var{},
		byName:      map[string]*query{},
		on:          map[*ecore.Class][]*query{},
		implicit:    map[*ecore.Class]*query{},
		selections:  map[selectionKey]selection{},
		copies:      map[*ecore.DataType]*ecore.DataType{},
		copiedNames: map[string]*ecore.DataType{},
		sought:      map[*ecore.Feature]bool{},
		reported:    map[quotaKey]int{},
	}
	c.header()
	for _, node := range tree.Derives {
		c.derive(node)
	}
	for _, node := range tree.Queries {
		c.query(node)
	}
	c.indexQueries()
	c.linkParents()
	c.eachFeature(c.inferClass)
	c.lostClass = c.lost
	c.eachFeature(c.applyWritten)
	c.inherit()
	c.verify()
	c.checkReferenced()
	c.checkPortable()
	c.resolveDerived()
	c.buildViewType()
	c.checkConformance()
	c.unifyGroupSymbols()
	return c.Info
}

// eachFeature also visits the features of the implicit classes that visit causes.
func (c *checker) eachFeature(visit func(*feature)) {
	for i := 0; i < len(c.queries); i++ { //nolint:intrange // the slice grows
		for _, f := range c.queries[i].features {
			visit(f)
		}
	}
}

// verify makes the checks that need the whole hierarchy of view classes.
func (c *checker) verify() {
	clear(c.selections) // they were found before implicit classes had parents
	c.eachFeature(func(f *feature) {
		c.checkOverride(f)
		c.checkWrittenClass(f)
		c.checkNullSafety(f)
		c.checkMap(f)
	})
	for _, q := range c.queries {
		c.checkRestated(q)
	}
}

// fail reports an error that leaves f without an operator.
func (c *checker) fail(f *feature, at source.Span, code source.Code, format string, args ...any) *report.Entry {
	f.Broken = true
	return c.Errorf(at, code, format, args...)
}

// extension reports the use of something that only this implementation has, if the file must be portable.
func (c *checker) extension(at source.Span, what, instead string) *report.Entry {
	if !c.Portable {
		return nil
	}
	return c.Errorf(at, codeNotPortable, "%s is an extension that the Java implementation lacks; %s", what, instead)
}

// maxAtOnePlace bounds the diagnostics of one code at one place. A single
// reference into a big metamodel can cause hundreds of implicit classes.
const maxAtOnePlace = 3

type quotaKey struct {
	at   source.Span
	code source.Code
}

func (c *checker) withinQuota(at source.Span, code source.Code) bool {
	key := quotaKey{at, code}
	c.reported[key]++
	return c.reported[key] <= maxAtOnePlace
}

// enter starts a region at an offset.
func (c *checker) enter(offset int, aliases []*expr.Var) {
	if n := len(c.Regions); n > 0 {
		offset = max(offset, c.Regions[n-1].Start)
	}
	c.Regions = append(c.Regions, Region{offset, aliases})
}

// unifyGroupSymbols makes an alias one symbol, although a grouping query's body sees it as another variable.
func (c *checker) unifyGroupSymbols() {
	for i := range c.symbols.Occurrences {
		s := &c.symbols.Occurrences[i].Symbol
		if v, ok := s.Object.(*expr.Var); ok && c.ungrouped[v] != nil {
			s.Object = c.ungrouped[v]
		}
	}
}

func (q *query) String() string { return q.Class.Name }

// combinesRows reports whether q joins or groups, so that its objects do not stand for one source object each.
func (q *query) combinesRows() bool { return len(q.Sources) > 1 || q.groups() }

func (q *query) groups() bool {
	return q.node != nil && q.node.Source != nil && q.node.Source.GroupBy != nil
}

func (f *feature) String() string { return f.owner.String() + "." + f.own.Name }

// declaration returns the feature that f overrides, or f itself.
func (f *feature) declaration() *feature {
	if f.overrides != nil {
		return f.overrides
	}
	return f
}

// typeName returns the written type, or nil.
func (f *feature) typeName() *ast.QualifiedName {
	if f.node == nil {
		return nil
	}
	return f.node.Type
}
