package analysis_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/viewdef"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/testenv"
)

var update = flag.Bool("update", false, "rewrite the expectations in testdata/check")

var metamodels = sync.OnceValue(func() *ecore.Registry {
	registry, _ := ecoretest.Load("testdata/metamodels") // vet.ecore lacks a type on purpose
	return registry
})

func parse(text string) *ast.File {
	tree, _ := grammar.Parse(source.NewFile("query.nj", text))
	return tree
}

// check returns the result for text with the parser's diagnostics added.
func check(text string, cfg analysis.Config) *analysis.Result {
	file := source.NewFile("query.nj", text)
	tree, diagnostics := grammar.Parse(file)
	if cfg.Metamodels == nil {
		cfg.Metamodels = metamodels()
	}
	result := analysis.Check(file, tree, cfg)
	result.Diagnostics = append(diagnostics, result.Diagnostics...)
	source.Sort(result.Diagnostics)
	return result
}

// A fixture is a query in testdata/check. Comments under its lines hold the
// diagnostics that it must get:
//
//	from Pan create
//	//   ^^^ error unknown-type: unknown class "Pan"; did you mean "Pen"?
//	//   | fix: Change to "Pen"
//
// If the archive has NAME.view beside NAME.nj, that is the expected definition,
// and NAME.fixed is the text after the first fix. A name with "portable" or "subclasses-flag" in it is checked as such.
type fixture struct {
	name, text string
	cfg        analysis.Config
}

var expectation = regexp.MustCompile(`(?m)^// *(\^+|<-|\|) .*\n`)

func newFixture(file txtar.File) fixture {
	return fixture{
		name: strings.TrimSuffix(file.Name, ".nj"),
		text: expectation.ReplaceAllString(string(file.Data), ""),
		cfg:  analysis.Config{Portable: strings.Contains(file.Name, "portable"), Subclasses: strings.Contains(file.Name, "subclasses-flag")},
	}
}

func fixtures(t testing.TB) []fixture {
	var all []fixture
	testenv.EachArchive(t, "testdata/check", func(path string, archive *txtar.Archive) {
		for _, file := range archive.Files {
			if strings.HasSuffix(file.Name, ".nj") {
				f := newFixture(file)
				f.name = strings.TrimSuffix(filepath.Base(path), ".txtar") + "/" + f.name
				all = append(all, f)
			}
		}
	})
	return all
}

func TestFixtures(t *testing.T) {
	testenv.EachArchive(t, "testdata/check", func(path string, archive *txtar.Archive) {
		var current fixture
		var result *analysis.Result
		for i, file := range archive.Files {
			var got string
			switch filepath.Ext(file.Name) {
			case ".nj":
				current = newFixture(file)
				result = check(current.text, current.cfg)
				got = annotate(current.text, result.Diagnostics)
			case ".view":
				got = describe(result.Definition)
			case ".fixed":
				got = firstFix(current.text, result.Diagnostics)
			}
			if diff := cmp.Diff(string(file.Data), got); diff != "" && !*update {
				t.Errorf("%s, %s (-want +got):\n%s", path, file.Name, diff)
			}
			archive.Files[i].Data = []byte(got)
		}
		if *update {
			if err := os.WriteFile(path, txtar.Format(archive), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func firstFix(text string, diagnostics []source.Diagnostic) string {
	for _, d := range diagnostics {
		if len(d.Fixes) > 0 {
			return source.Apply(text, d.Fixes[0].Edits)
		}
	}
	return ""
}

func TestFixesResolveTheirDiagnostics(t *testing.T) {
	for _, f := range fixtures(t) {
		before := check(f.text, f.cfg).Diagnostics
		for _, d := range before {
			for _, fix := range d.Fixes {
				fixed := source.Apply(f.text, fix.Edits)
				after := check(fixed, f.cfg).Diagnostics
				sameCode := func(other source.Diagnostic) bool { return other.Code == d.Code }
				isError := func(other source.Diagnostic) bool { return other.Severity == source.Error && !sameCode(other) }
				if count(after, sameCode) >= count(before, sameCode) || count(after, isError) > count(before, isError) {
					t.Errorf("%s: %q does not resolve %v:\n%s", f.name, fix.Title, d, annotate(fixed, after))
				}
			}
		}
	}
}

func count(diagnostics []source.Diagnostic, fits func(source.Diagnostic) bool) int {
	return len(diagnostics) - len(slices.DeleteFunc(slices.Clone(diagnostics), fits))
}

func TestEveryCodeHasAFixture(t *testing.T) {
	shown := map[source.Code]bool{"inheritance-depth": true} // too long for a fixture; see TestLimits
	for _, f := range fixtures(t) {
		for _, d := range check(f.text, f.cfg).Diagnostics {
			shown[d.Code] = true
		}
	}
	for _, pkg := range []string{"imports", "querycheck"} {
		text, err := os.ReadFile(filepath.Join("internal", pkg, "codes.go"))
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range regexp.MustCompile(`source.Code = "(.*)"`).FindAllStringSubmatch(string(text), -1) {
			if !shown[source.Code(match[1])] {
				t.Errorf("no fixture gets %s", match[1])
			}
		}
	}
}

// annotate writes each diagnostic under the line where it starts.
func annotate(text string, diagnostics []source.Diagnostic) string {
	var b strings.Builder
	for i, line := range slices.Collect(strings.Lines(text)) {
		b.WriteString(line)
		for _, d := range diagnostics {
			if d.Location.Start.Line == i+1 {
				writeExpectation(&b, d, len([]rune(line)))
			}
		}
	}
	return b.String()
}

func writeExpectation(b *strings.Builder, d source.Diagnostic, lineEnd int) {
	start, end := d.Location.Start.Column, d.Location.End.Column
	if d.Location.End.Line > d.Location.Start.Line {
		end = lineEnd
	}
	indent, mark := "// ", "<-"
	if start > 2 {
		indent, mark = "//"+strings.Repeat(" ", start-3), strings.Repeat("^", max(end-start, 1))
	}
	fmt.Fprintf(b, "%s%s %s %s: %s\n", indent, mark, d.Severity, d.Code, withoutFolders(d.Message))
	for _, r := range d.Related {
		place := fmt.Sprintf("%d:%d", r.Location.Start.Line, r.Location.Start.Column)
		if r.Location.Path != d.Location.Path {
			place = filepath.Base(r.Location.Path)
		}
		fmt.Fprintf(b, "%s| see %s: %s\n", indent, place, r.Message)
	}
	for _, fix := range d.Fixes {
		fmt.Fprintf(b, "%s| fix: %s\n", indent, fix.Title)
	}
}

var metamodelFolder = regexp.MustCompile(`[^ "]*testdata.metamodels.`)

func withoutFolders(message string) string { return metamodelFolder.ReplaceAllString(message, "") }

var kindNames = map[viewdef.Kind]string{
	viewdef.Main: "query", viewdef.Subquery: "subquery", viewdef.Implicit: "implicit",
	viewdef.Pattern: "pattern", viewdef.Abstract: "abstract", viewdef.ImplicitRoot: "implicit root",
}

// describe lists the classes of a view type with where their objects and values come from.
func describe(d *viewdef.Definition) string {
	var b strings.Builder
	for _, p := range d.Params {
		fmt.Fprintf(&b, "param %s: %s\n", p.Var.Name, p.Var.Type)
	}
	for _, q := range d.Queries {
		b.WriteString(describeQuery(q, d) + "\n")
		for _, f := range q.Features {
			b.WriteString("  " + describeFeature(f, q, d) + "\n")
		}
		for _, f := range q.Class.Features {
			if !slices.ContainsFunc(q.Features, func(set *viewdef.Feature) bool { return set.Target == f }) {
				b.WriteString("  " + declaration(f, d) + "\n")
			}
		}
	}
	for _, c := range d.ViewType.Classifiers {
		if t, ok := c.(*ecore.DataType); ok {
			fmt.Fprintln(&b, words("data type", t.Name, t.InstanceClass, when(t.IsEnum(), fmt.Sprint(t.Literals))))
		}
	}
	return b.String()
}

func describeQuery(q *viewdef.Query, d *viewdef.Definition) string {
	parts := []string{kindNames[q.Kind], q.Class.Name, when(q.Class.Supers != nil, fmt.Sprint("extends ", q.Class.Supers))}
	for i, s := range q.Sources {
		parts = append(parts, when(i == 0, "from"), when(s.Unique, "unique"), when(s.Left, "left"), when(i > 0, "join"),
			when(s.Subclasses, "extends"), fmt.Sprint(s.Class), s.Var.Name)
		for _, c := range s.Conditions {
			if c.On != nil {
				parts = append(parts, "on", text(c.On, d))
			} else {
				parts = append(parts, fmt.Sprintf("with %s using %s=%s", c.With.Var.Name, c.Theirs, c.Yours))
			}
		}
	}
	for _, filter := range q.Filters {
		parts = append(parts, "where", text(filter, d))
	}
	for _, key := range q.GroupBy {
		parts = append(parts, "by", text(key, d))
	}
	for _, key := range q.OrderBy {
		parts = append(parts, "order", text(key.Value, d), when(key.Descending, "desc"))
	}
	if q.Limit != nil {
		parts = append(parts, "limit", text(q.Limit, d))
	}
	parts = append(parts, when(q.IfReferenced, "IF REFERENCED"))
	if q.Parent != nil {
		parts = append(parts, "in", q.Parent.Class.Name)
	}
	return words(append(parts, when(q.Owned, "OWNED"), when(q == d.Root && q.Kind == viewdef.Main, "ROOT"), when(q.Broken, "BROKEN"))...)
}

func text(e expr.Expr, d *viewdef.Definition) string { return d.File.Slice(e.Span()) }

func describeFeature(f *viewdef.Feature, q *viewdef.Query, d *viewdef.Definition) string {
	head := declaration(f.Target, d)
	if f.Target.Owner != q.Class {
		head = "overrides " + f.Target.String()
	}
	return words(head, when(f.Copied != nil, fmt.Sprint("= ", f.Copied)),
		when(f.MapsTo != nil && f.MapsTo != f.Target.Class(), fmt.Sprint("as ", f.MapsTo)),
		when(f.MapsTo == nil && f.Pattern == nil && f.Target.IsReference(), "UNMAPPED"), when(f.Broken, "BROKEN"))
}

func declaration(f *ecore.Feature, d *viewdef.Definition) string {
	t := f.Type.String()
	if home := f.Type.Info().Package; home != d.ViewType && home != ecore.Ecore {
		t = ecore.QualifiedName(f.Type)
	}
	return words(f.Name+":", t, when(f.Bounds() != "0..1", f.Bounds()), when(f.Containment, "containment"), when(f.ID, "id"),
		when(!f.Unique, "!unique"), when(!f.Ordered, "!ordered"), when(!f.Changeable, "!changeable"), when(f.Volatile, "volatile"),
		when(f.Transient, "transient"), when(f.Unsettable, "unsettable"), when(f.Derived, "derived"),
		when(f.HasDefault, "DEFAULT"), when(f.Opposite != nil, "OPPOSITE"))
}

func when(condition bool, word string) string {
	if condition {
		return word
	}
	return ""
}

func words(all ...string) string {
	return strings.Join(slices.DeleteFunc(all, func(word string) bool { return word == "" }), " ")
}
