package analysis

import (
	"slices"
	"sort"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/internal/imports"
	"neojoin/analysis/internal/querycheck"
	"neojoin/analysis/internal/shipped"
	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// VariablesAt returns the variables that an expression at offset can use, one
// for each name: locals from the innermost, then aliases or "it", then parameters.
// In the body of a query that groups, an alias is its Source.GroupVar.
func (r *Result) VariablesAt(offset int) []*expr.Var {
	all := r.Symbols.LocalsAt(offset)
	if i := sort.Search(len(r.regions), func(i int) bool { return r.regions[i].Start > offset }); i > 0 {
		all = append(all, r.regions[i-1].Aliases...)
	}
	for _, p := range r.Definition.Params {
		all = append(all, p.Var)
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(all, func(v *expr.Var) bool {
		hidden := seen[v.Name]
		seen[v.Name] = true
		return hidden
	})
}

// A Place is where the name of a class or data type can stand.
type Place int

// The places, with what each takes from the metamodels.
const (
	InExpression Place = Place(imports.Any)     // and as a parameter's type: classes and data types
	AsSource     Place = Place(imports.Classes) // after "from" and "join": classes
	AsType       Place = Place(imports.Written) // after a feature's name, beside the view's classes: data types and Ecore's classes
)

// A Visible is a class or data type under the shortest name that means it.
type Visible struct {
	Name       string // plain or qualified, and without the "^" that a keyword needs
	Classifier ecore.Classifier
}

// Classifiers returns what can be named at a place, in the order of the imports and with Ecore's last.
func (r *Result) Classifiers(place Place) []Visible {
	var all []Visible
	for c := range r.imports.Visible(imports.Want(place)) {
		all = append(all, Visible{r.imports.NameOf(c, imports.Want(place)), c})
	}
	return all
}

// An Import is a package under its alias, which is the package's name unless one is written.
type Import struct {
	Alias   string
	Package *ecore.Package
	Node    *ast.Import
}

// Imports returns the imports whose packages were found.
func (r *Result) Imports() []Import {
	var all []Import
	for _, imported := range r.imports.Imports {
		all = append(all, Import(imported))
	}
	return all
}

// Qualifier returns the package that an alias and the names of subpackages lead to, or nil.
func (r *Result) Qualifier(parts []*ast.Ident) *ecore.Package { return r.imports.Qualifier(parts) }

// ClassNamed returns the one source class that a plain or qualified name means, or nil.
func (r *Result) ClassNamed(parts []*ast.Ident) *ecore.Class {
	if len(parts) > 0 {
		if found := r.imports.Lookup(&ast.QualifiedName{Parts: parts}, imports.Classes); len(found) == 1 {
			return found[0].(*ecore.Class)
		}
	}
	return nil
}

// Derivations returns the definitions of a derived feature, the shipped ones too, whether or not the file reads it.
func (r *Result) Derivations(f *ecore.Feature) []*viewdef.Derivation {
	if all := r.Definition.Derivations[f]; len(all) > 0 {
		return all
	}
	return shipped.For(f)
}

// ImportEdit returns the edit that adds an import of nsURI.
func (r *Result) ImportEdit(nsURI string) source.Edit { return r.imports.ImportEdit(nsURI) }

// UsingCandidates returns the features of a join's class that "using" can compare
// with the source of that alias or, if with is empty, with any earlier source.
func (r *Result) UsingCandidates(join *ast.Join, with string) []*ecore.Feature {
	q, joined := r.QueryAt(join.Class.End), r.Sources[join.Class]
	if q == nil || joined == nil || joined.Class == nil {
		return nil
	}
	var all []*ecore.Feature
	for _, s := range q.Sources[:max(slices.Index(q.Sources, joined), 0)] {
		if s.Class == nil || with != "" && s.Var.Name != with {
			continue
		}
		for _, f := range querycheck.SharedFeatures(s.Class, joined.Class) {
			if !slices.Contains(all, f) {
				all = append(all, f)
			}
		}
	}
	return all
}

// QueryAt returns the innermost query, subquery or target pattern that a cursor at offset touches, or nil.
func (r *Result) QueryAt(offset int) *viewdef.Query {
	return innermost(r.tree, offset, func(n ast.Node) *viewdef.Query { return r.Queries[n] })
}

// FeatureAt returns the innermost written feature that a cursor at offset touches, or nil.
func (r *Result) FeatureAt(offset int) *viewdef.Feature {
	return innermost(r.tree, offset, func(n ast.Node) *viewdef.Feature {
		feature, _ := n.(*ast.Feature)
		return r.Features[feature]
	})
}

func innermost[T any](tree *ast.File, offset int, meaning func(ast.Node) *T) *T {
	for _, node := range slices.Backward(ast.PathAt(tree, offset)) {
		if found := meaning(node); found != nil {
			return found
		}
	}
	return nil
}

// QuerySyntax returns the *ast.Query or *ast.Subquery of q, or nil if q is implicit.
func (r *Result) QuerySyntax(q *viewdef.Query) ast.Node { return keyOf(r.Queries, q) }

// FeatureSyntax returns the node of f, or nil if f is copied without a body.
func (r *Result) FeatureSyntax(f *viewdef.Feature) *ast.Feature { return keyOf(r.Features, f) }

func keyOf[K, V comparable](m map[K]V, value V) (key K) {
	for k, v := range m {
		if v == value {
			return k
		}
	}
	return key
}
