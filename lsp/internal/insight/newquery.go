package insight

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/keyword"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
)

// NewQuery returns some ways to add a query on a class to a file, the best first. Each is a list of edits in their order.
func NewQuery(a *workspace.Analysis, class *ecore.Class, isImported bool) (ways [][]source.Edit) {
	insert := func(at int, text string) source.Edit {
		return source.Edit{Span: source.Span{Start: at, End: at}, Text: text}
	}
	var header []source.Edit
	qualifier, text := class.Package.Name, a.File.Text
	for _, i := range a.Tree.Imports {
		if i.URI != nil && i.URI.Value == class.Package.NsURI && i.Alias != nil {
			qualifier = i.Alias.Name
		}
	}
	switch line := fmt.Sprintf("import %q", class.Package.NsURI); {
	case isImported:
	case len(a.Tree.Imports) > 0:
		header = append(header, insert(a.Tree.Imports[len(a.Tree.Imports)-1].Span().End, "\n"+line))
	case a.Tree.Export != nil:
		header = append(header, insert(a.Tree.Export.Span().End, "\n\n"+line))
	default:
		header = append(header, insert(0, "export view to \"urn:view\"\n\n"+line+"\n"))
	}
	gap, name := "\n", class.Name
	if text != "" && !strings.HasSuffix(text, "\n") {
		gap = "\n\n"
	}
	for n := 2; Find(a.Result.Definition, name) != nil; n++ {
		name = fmt.Sprint(class.Name, n)
	}
	first, size := utf8.DecodeRuneInString(class.Name)
	alias, extends := keyword.Escape(string(unicode.ToLower(first))+class.Name[size:]), ""
	if !class.Abstract && hasSubclasses(class) {
		extends = "extends "
	}
	for _, body := range bodies(class, alias) {
		for _, prefix := range []string{"", keyword.Escape(qualifier) + "."} {
			query := fmt.Sprintf("%sfrom %s%s%s %s\ncreate %s {\n%s}\n", gap, extends, prefix, keyword.Escape(class.Name), alias, keyword.Escape(name), body)
			ways = append(ways, append(slices.Clip(header), insert(len(text), query)))
		}
	}
	return ways
}

func hasSubclasses(class *ecore.Class) bool {
	for p := range class.Package.Root().All() {
		if slices.ContainsFunc(p.Classes(), func(other *ecore.Class) bool { return other != class && other.IsSubclassOf(class) }) {
			return true
		}
	}
	return false
}

// bodies shows the attributes that files hold, or else the class.
func bodies(class *ecore.Class, alias string) []string {
	var attributes string
	for _, f := range class.AllFeatures() {
		switch name := keyword.Escape(f.Name); {
		case f.IsReference() || !f.IsSaved() || f.IsFeatureMap() || f.Unresolved != "":
		case f.ID: // as a copy it would have to differ from the IDs of all other queries
			attributes += "    " + name + " := " + alias + "." + name + "\n"
		default:
			attributes += "    " + alias + "." + name + "\n"
		}
	}
	return slices.DeleteFunc([]string{attributes, "    kind := " + alias + ".eClass.name\n"}, func(body string) bool { return body == "" })
}
