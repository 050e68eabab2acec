package ide

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/library"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/lsp/internal/markup"
	"neojoin/lsp/internal/outline"
)

var flagDocs = map[string]string{
	"changeable":  "The value can be set from outside.",
	"volatile":    "The object has no storage for the value.",
	"transient":   "The value is not written to files.",
	"unsettable":  "Having no value differs from having the default.",
	"derived":     "The value is computed from other data.",
	"unique":      "The list holds no value twice. Of repeats, the first stays.",
	"ordered":     "The order of the list has a meaning.",
	"containment": "The objects lie inside this one, and leave the root's list.",
	"id":          "The value identifies the object in its file.",
	"owned":       "A containment whose objects exist only under a container. It needs a subquery.",
}

var operatorDocs = map[string]string{
	"=":  "Copies the feature that the expression ends in, with its type, bounds and flags.",
	":=": "Calculates a value. Unless they are written, type and bounds follow from the expression.",
}

var clauseDocs = map[string]string{
	"derive":        "Defines a feature that no file holds, for the objects of a class. The object is `it`.",
	"order by":      "Sorts the rows or groups. The order is stable, with null first.",
	"limit":         "Keeps only the first rows or groups.",
	"if referenced": "Keeps only the objects that a chain of references leads to from the rest of the view.",
}

const multiplicityDoc = "The least and the greatest number of values."

var builtinDocs = map[string]string{
	symbol.Container: "The object that contains this one, or null for a root.",
	symbol.Apply:     "Calls the function.",
}

// maxListed is how many features or literals a description shows.
const maxListed = 12

func code(text string) markup.Block { return markup.Code("neojoin", text) }

// summary returns the first sentence of a documentation.
func summary(doc string) string {
	doc, _, _ = strings.Cut(strings.TrimSpace(doc), "\n\n")
	for i := 1; i < len(doc); i++ {
		if doc[i-1] == '.' && strings.IndexByte(whiteSpace, doc[i]) >= 0 {
			return doc[:i]
		}
	}
	return doc
}

func describeClass(s *Snapshot, c *ecore.Class) markup.Text {
	text := markup.Text{code(outline.Members(ecore.QualifiedName(c), c, maxListed)), markup.Paragraph(c.Doc)}
	if c.Package == s.Result.Definition.ViewType {
		text = append(text, markup.Paragraph("A class of the view."))
	}
	return text
}

func describeDataType(t *ecore.DataType) markup.Text {
	return markup.Text{code(outline.DataType(ecore.QualifiedName(t), t, maxListed)), markup.Paragraph(t.Doc)}
}

func describeFeature(s *Snapshot, f *ecore.Feature) markup.Text {
	var facts []string
	if f.Unresolved != "" {
		facts = append(facts, "Its type is missing: "+f.Unresolved)
	}
	if f.HasDefault {
		facts = append(facts, "Default: "+strconv.Quote(f.DefaultLiteral))
	}
	if f.Opposite != nil {
		facts = append(facts, "Opposite: "+f.Opposite.String())
	}
	text := markup.Text{code(f.String() + ": " + outline.TypeAndFlags(f)), markup.Paragraph(f.Doc), markup.List(facts...)}
	return append(text, describeDerivation(s, f)...)
}

// describeDerivation tells how a derived feature gets its values.
func describeDerivation(s *Snapshot, f *ecore.Feature) (text markup.Text) {
	all := s.Result.Derivations(f)
	for _, d := range all {
		if d.Shipped() {
			return append(text, markup.Paragraph("A definition that comes with neojoin computes it."))
		}
		text = append(text, code(s.File.Slice(trim(s.File, d.Span))))
	}
	if len(all) == 0 && f.NeedsDefinition() {
		text = append(text, markup.Paragraph(`No file holds it and nothing computes it. Define it with "derive".`))
		if f.OCL != "" {
			text = append(text, markup.Code("ocl", f.OCL))
		}
	}
	return text
}

func describeLiteral(l *ecore.Literal) markup.Text {
	text := markup.Text{code(fmt.Sprintf("%s.%s = %d", l.Type, l.Name, l.Value)), markup.Paragraph(l.Doc)}
	if l.Literal != l.Name {
		text = append(text, markup.Paragraph("Files spell it "+strconv.Quote(l.Literal)+"."))
	}
	return text
}

func describePackage(p *ecore.Package) markup.Text {
	text := markup.Text{code("package " + p.Name + " " + strconv.Quote(p.NsURI)), markup.Paragraph(p.Doc)}
	if p.Location.Path != "" {
		text = append(text, markup.Paragraph("Declared in "+filepath.Base(p.Location.Path)+"."))
	}
	return text
}

func describeFunc(f *library.Func) markup.Text {
	return append(markup.Text{code(f.String())}, funcDoc(f)...)
}

func funcDoc(f *library.Func) markup.Text {
	text := markup.Text{markup.Paragraph(f.Doc)}
	if f.Extension {
		text = append(text, markup.Paragraph("An extension, which the Java implementation lacks."))
	}
	return text
}

func describeJavaClass(name string) markup.Text {
	qualified := name
	if i := slices.IndexFunc(library.Owners(), func(owner string) bool { return library.Owner(owner) == name }); i >= 0 {
		qualified = library.Owners()[i]
	}
	return markup.Text{code("class " + qualified), markup.Paragraph("A class of the library.")}
}

// typeText returns the name of t, or "" if errors have hidden it.
func typeText(t types.Type) string {
	if !known(t) {
		return ""
	}
	return t.String()
}
