package imports

import (
	"fmt"
	"maps"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/internal/report"
	"neojoin/grammar/ast"
)

var wanted = [...]string{Any: "type", Classes: "class", DataTypes: "data type", Written: "type"}

// javaTypes has the data types for names that a Java programmer would try.
var javaTypes = map[string]string{
	"String": "EString", "string": "EString", "int": "EInt", "Integer": "EIntegerObject",
	"boolean": "EBoolean", "bool": "EBoolean", "Boolean": "EBooleanObject", "long": "ELong", "Long": "ELongObject",
	"double": "EDouble", "Double": "EDoubleObject", "float": "EFloat", "Float": "EFloatObject",
	"short": "EShort", "Short": "EShortObject", "byte": "EByte", "Byte": "EByteObject",
	"char": "EChar", "Character": "ECharacterObject", "Date": "EDate",
}

func (t *Table) reportAmbiguous(name *ast.QualifiedName, found []ecore.Classifier) {
	if t.incomplete && slices.ContainsFunc(found, t.lacksAlias) {
		return
	}
	names := make([]string, len(found))
	for i, c := range found {
		names[i] = t.qualifiedName(c)
	}
	entry := t.log.Errorf(name.Span(), codeAmbiguousType, "%q is in several packages; write %s", name, report.List(names, "or"))
	for i, c := range found {
		entry.Change(name.Span(), report.Escape(names[i])).SeeElsewhere(c.Info().Location, "%s", names[i])
	}
}

// lacksAlias reports whether c comes from an import whose alias is in error.
func (t *Table) lacksAlias(c ecore.Classifier) bool {
	return slices.ContainsFunc(t.Imports, func(i Import) bool {
		return i.Package.Root() == c.Info().Package.Root() && t.aliased(i.Alias) != i.Package
	})
}

func (t *Table) reportMissing(name *ast.QualifiedName, want Want, others func() []string) {
	switch found := t.Lookup(name, Any); {
	case t.incomplete:
	case len(found) > 0 && want == Classes:
		t.record(name, found[0])
		t.log.Errorf(name.Span(), codeNotAClass, "%s is a data type, and a class is needed here", name)
	case t.log.Flooded():
		t.log.Errorf(name.Span(), codeUnknownType, "unknown %s %q", wanted[want], name)
	case len(name.Parts) == 1:
		t.reportUnknown(name.Last(), want, others)
	default:
		t.reportUnknownQualified(name, want)
	}
}

func (t *Table) reportUnknown(name *ast.Ident, want Want, others func() []string) {
	entry := t.log.Errorf(name.Span(), codeUnknownType, "unknown %s %q", wanted[want], name.Name)
	if meant, ok := javaTypes[name.Name]; ok && want != Classes {
		entry.Message += "; Ecore's name for it is " + meant
		entry.Change(name.Span(), meant)
		return
	}
	if t.offerImports(entry, name.Name, want, "") {
		return
	}
	var candidates []string
	if others != nil {
		candidates = others()
	}
	for c := range t.Visible(want) {
		candidates = append(candidates, c.String())
	}
	entry.Suggest(name.Span(), name.Name, candidates)
	if len(entry.Fixes) == 0 && len(t.Imports) == 0 && want == Classes {
		entry.Message += "; import the metamodel that has it"
	}
}

func (t *Table) reportUnknownQualified(name *ast.QualifiedName, want Want) {
	path := t.follow(qualifier(name))
	part := name.Parts[len(path)]
	if len(path) == 0 {
		entry := t.log.Errorf(part.Span(), codeUnknownType, "no import has the alias %q", part.Name)
		if !t.offerImports(entry, name.Last().Name, want, part.Name) {
			entry.Suggest(part.Span(), part.Name, append(slices.Sorted(maps.Keys(t.byAlias)), ecoreAlias))
		}
		return
	}
	p, what := path[len(path)-1], wanted[want]
	var candidates []string
	if part == name.Last() {
		for _, c := range p.Classifiers {
			if t.fits(c, want) {
				candidates = append(candidates, c.String())
			}
		}
	} else {
		what = "subpackage"
		for _, sub := range p.Subpackages {
			candidates = append(candidates, sub.Name)
		}
	}
	entry := t.log.Errorf(part.Span(), codeUnknownType, "package %s has no %s %q", p, what, part.Name)
	if elsewhere := t.Named(name.Last().Name, want); len(elsewhere) == 1 {
		meant := t.qualifiedName(elsewhere[0])
		entry.Message += fmt.Sprintf("; did you mean %q?", meant)
		entry.Change(name.Span(), report.Escape(meant))
		return
	}
	entry.Suggest(part.Span(), part.Name, candidates)
}

// offerImports adds a fix for each metamodel that is not imported and has the
// classifier, and reports whether there is one. Unless alias is empty, the package must have that name.
func (t *Table) offerImports(entry *report.Entry, classifier string, want Want, alias string) bool {
	var quoted []string
	for _, uri := range t.declaring(classifier) {
		if t.provides(t.catalog.Loaded.Package(uri), classifier, want, alias) {
			quoted = append(quoted, quote(uri))
			entry.Fix("Import "+quote(uri), t.ImportEdit(uri))
		}
	}
	if len(quoted) > 0 {
		entry.Message += fmt.Sprintf("; import %s, which has %s", report.List(quoted, "or"), classifier)
	}
	return len(quoted) > 0
}

// provides reports whether importing p would help. A package that is not loaded is nil, and taken on trust.
func (t *Table) provides(p *ecore.Package, classifier string, want Want, alias string) bool {
	if p == nil {
		return true
	}
	c := p.Classifier(classifier)
	if c == nil || t.qualifiedName(c) != "" && p != ecore.Ecore || alias != "" && p.Name != alias {
		return false
	}
	return t.fits(c, want) || p == ecore.Ecore && want != DataTypes
}

func (t *Table) declaring(classifier string) []string {
	var uris []string
	for _, p := range t.catalog.Loaded.Packages() {
		if p != ecore.XMLType && p.Classifier(classifier) != nil {
			uris = append(uris, p.NsURI)
		}
	}
	if t.catalog.Declaring != nil {
		uris = append(uris, t.catalog.Declaring(classifier)...)
	}
	slices.Sort(uris)
	return slices.Compact(uris)
}
