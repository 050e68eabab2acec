// Package shipped holds the definitions of derived features that come with the program.
// Each .nj file here imports one metamodel, and applies to all versions of it.
package shipped

import (
	"embed"
	"regexp"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/internal/exprcheck"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

//go:embed *.nj
var texts embed.FS

// A definitions is one parsed file.
type definitions struct {
	file      *source.File
	byFeature map[string][]*ast.Derive
}

var number = regexp.MustCompile(`[0-9]+(\.[0-9]+)*`)

func withoutVersion(nsURI string) string { return number.ReplaceAllString(nsURI, "0") }

var byMetamodel = sync.OnceValue(func() map[string]*definitions {
	all := map[string]*definitions{}
	entries, _ := texts.ReadDir(".") // embedded files are always there
	for _, entry := range entries {
		text, _ := texts.ReadFile(entry.Name())
		d := &definitions{source.NewFile(entry.Name(), string(text)), map[string][]*ast.Derive{}}
		tree, _ := grammar.Parse(d.file)
		for _, node := range tree.Derives {
			d.byFeature[node.Feature.Name] = append(d.byFeature[node.Feature.Name], node)
		}
		all[withoutVersion(tree.Imports[0].URI.Value)] = d
	}
	return all
})

// For returns the definitions of a feature, in the order of their file, where one for a subclass stands first.
// It returns none if one of them does not fit this version of the metamodel.
func For(f *ecore.Feature) []*viewdef.Derivation {
	if !f.NeedsDefinition() || f.Owner == nil || f.Owner.Package == nil {
		return nil
	}
	pkg := f.Owner.Package
	all := byMetamodel()[withoutVersion(pkg.NsURI)]
	if all == nil {
		return nil
	}
	var found []*viewdef.Derivation
	for _, node := range all.byFeature[f.Name] {
		class := pkg.Class(node.Class.Last().Name)
		if class == nil || class.Feature(f.Name) != f {
			continue
		}
		it := &expr.Var{Name: expr.It, Type: types.OfClassifier(class)}
		checker := exprcheck.Checker{File: all.file, Namespace: namespace{pkg}, Table: symbol.NewTable(), Report: func(source.Diagnostic) {}}
		value := checker.ValueOf(node.Value, (*exprcheck.Scope)(nil).With(it), class, f)
		if types.IsInvalid(value.Type()) {
			return nil
		}
		found = append(found, &viewdef.Derivation{Class: class, Feature: f, It: it, Value: value})
	}
	return found
}

// A namespace has the classifiers of one package.
type namespace struct{ *ecore.Package }

func (n namespace) Has(name *ast.QualifiedName) bool { return n.Resolve(name) != nil }

func (n namespace) Resolve(name *ast.QualifiedName) ecore.Classifier {
	if len(name.Parts) > 1 {
		return nil
	}
	return n.Classifier(name.Last().Name)
}

func (n namespace) Candidates(name *ast.QualifiedName) []ecore.Classifier {
	if !n.Has(name) {
		return nil
	}
	return []ecore.Classifier{n.Resolve(name)}
}

func (namespace) Qualified(c ecore.Classifier) string { return ecore.QualifiedName(c) }
