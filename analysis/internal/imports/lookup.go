package imports

import (
	"iter"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/symbol"
	"neojoin/grammar/ast"
)

// A Want says which classifiers can stand at a place. The others do not make a name ambiguous.
type Want int

// The sets of classifiers.
const (
	Any       Want = iota
	Classes        // of the imports
	DataTypes      // of the imports and of Ecore
	Written        // a feature's written type, unless it is a view class: data types and Ecore's classes
)

func (t *Table) fits(c ecore.Classifier, want Want) bool {
	class, isClass := c.(*ecore.Class)
	switch {
	case !isClass:
		return c != nil && want != Classes
	case want == Written:
		return class.Package == ecore.Ecore
	}
	return want != DataTypes && (class.Package != ecore.Ecore || t.hasEcore)
}

func (t *Table) aliased(alias string) *ecore.Package {
	if alias == ecoreAlias {
		return ecore.Ecore
	}
	return t.byAlias[alias].Package
}

// Named returns the classifiers that a plain name may mean.
func (t *Table) Named(name string, want Want) []ecore.Classifier {
	var found []ecore.Classifier
	for _, p := range t.packages {
		if c := p.Classifier(name); t.fits(c, want) {
			found = append(found, c)
		}
	}
	return found
}

// Qualifier returns the package that an alias and the names of subpackages lead to, or nil.
func (t *Table) Qualifier(parts []*ast.Ident) *ecore.Package {
	if path := t.follow(parts); len(path) > 0 && len(path) == len(parts) {
		return path[len(path)-1]
	}
	return nil
}

// follow returns the packages that the parts name, up to the first that names none.
func (t *Table) follow(parts []*ast.Ident) []*ecore.Package {
	var path []*ecore.Package
	find := t.aliased
	for _, part := range parts {
		p := find(part.Name)
		if p == nil {
			break
		}
		path, find = append(path, p), p.Subpackage
	}
	return path
}

func qualifier(name *ast.QualifiedName) []*ast.Ident { return name.Parts[:len(name.Parts)-1] }

// Lookup returns the classifiers that a name may mean, and has no effects.
func (t *Table) Lookup(name *ast.QualifiedName, want Want) []ecore.Classifier {
	if len(name.Parts) == 1 {
		return t.Named(name.Last().Name, want)
	}
	if p := t.Qualifier(qualifier(name)); p != nil {
		if c := p.Classifier(name.Last().Name); t.fits(c, want) {
			return []ecore.Classifier{c}
		}
	}
	return nil
}

// Has reports whether a name means one classifier or more.
func (t *Table) Has(name *ast.QualifiedName) bool { return len(t.Lookup(name, Any)) > 0 }

// Candidates is Lookup for any classifier.
func (t *Table) Candidates(name *ast.QualifiedName) []ecore.Classifier { return t.Lookup(name, Any) }

// Qualified returns the name of c after that of its package, with escapes.
func (t *Table) Qualified(c ecore.Classifier) string { return report.Escape(t.qualifiedName(c)) }

// Resolve is Find for any classifier.
func (t *Table) Resolve(name *ast.QualifiedName) ecore.Classifier { return t.Find(name, Any, nil) }

// Find returns the classifier that a name means, and records the name's parts.
// If there is none or several, it reports that and returns nil. The function
// others, which may be nil, gives more names to suggest for a misspelling.
func (t *Table) Find(name *ast.QualifiedName, want Want, others func() []string) ecore.Classifier {
	for i, p := range t.follow(qualifier(name)) {
		kind := symbol.Package
		if i == 0 {
			kind = symbol.ImportAlias
		}
		t.symbols.Use(name.Parts[i].Span(), kind, p)
	}
	if name.Incomplete() {
		return nil
	}
	switch found := t.Lookup(name, want); len(found) {
	case 0:
		t.reportMissing(name, want, others)
	case 1:
		t.record(name, found[0])
		return found[0]
	default:
		t.reportAmbiguous(name, found)
	}
	return nil
}

func (t *Table) record(name *ast.QualifiedName, c ecore.Classifier) {
	kind := symbol.DataType
	if _, ok := c.(*ecore.Class); ok {
		kind = symbol.Class
	}
	t.symbols.Use(name.Last().Span(), kind, c)
}

// Visible yields the classifiers that fit, in the order of the imports and with Ecore's last.
func (t *Table) Visible(want Want) iter.Seq[ecore.Classifier] {
	return func(yield func(ecore.Classifier) bool) {
		for _, p := range t.packages {
			for _, c := range p.Classifiers {
				if t.fits(c, want) && !yield(c) {
					return
				}
			}
		}
	}
}

// NameOf returns the shortest name that means c where want applies, without
// escapes. It is empty if c's package is not visible.
func (t *Table) NameOf(c ecore.Classifier, want Want) string {
	if found := t.Named(c.String(), want); len(found) == 1 && found[0] == c {
		return c.String()
	}
	return t.qualifiedName(c)
}

func (t *Table) qualifiedName(c ecore.Classifier) string {
	home := c.Info().Package
	if i := slices.IndexFunc(t.packages, func(p visiblePackage) bool { return p.Package == home }); i >= 0 {
		return t.packages[i].path + "." + c.String()
	}
	return ""
}
