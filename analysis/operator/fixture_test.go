package operator_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/operator"
	"neojoin/internal/source"
	"neojoin/internal/testing/operatortest"
)

func TestFixtures(t *testing.T) {
	operatortest.Golden(t, func(t *testing.T, plan *operator.Plan, name string) string {
		switch name {
		case "notation":
			return notation(plan)
		case "static":
			return describe(plan, plan.Diagnostics(nil))
		case "observed":
			return describe(plan, plan.Diagnostics(operatortest.Observe(t, plan)))
		case "fixes":
			return fixes(plan)
		}
		t.Fatal("unknown kind of expectation")
		return ""
	})
}

func notation(plan *operator.Plan) string {
	var text string
	for _, s := range plan.Selections {
		text += plan.Notation(s.Query) + "\n"
	}
	return text
}

// describe gives each diagnostic with the start of the text that it marks.
func describe(plan *operator.Plan, diagnostics []source.Diagnostic) string {
	file := plan.Definition.File
	place := func(l source.Location) string {
		if l.Path != file.Path {
			return fmt.Sprintf("%s:%d", filepath.Base(l.Path), l.Start.Line)
		}
		line := []rune(strings.Split(file.Text, "\n")[l.Start.Line-1])
		if l.End.Line == l.Start.Line {
			line = line[:l.End.Column-1]
		}
		return "«" + string(line[l.Start.Column-1:]) + "»"
	}
	var b strings.Builder
	for _, d := range diagnostics {
		fmt.Fprintf(&b, "%s %s %s: %s\n", place(d.Location), d.Severity, d.Code, d.Message)
		for _, r := range d.Related {
			fmt.Fprintf(&b, "    %s: %s\n", place(r.Location), r.Message)
		}
	}
	return b.String()
}

func fixes(plan *operator.Plan) string {
	var b strings.Builder
	for _, d := range plan.Diagnostics(nil) {
		for _, fix := range d.Fixes {
			fmt.Fprintf(&b, "// %s\n%s", fix.Title, strings.TrimPrefix(source.Apply(plan.Definition.File.Text, fix.Edits), operatortest.Header))
		}
	}
	return b.String()
}

func TestFixesResolveTheirDiagnostics(t *testing.T) {
	// doubts counts those about the same demand as d, which its message starts with.
	doubts := func(plan *operator.Plan, d source.Diagnostic) int {
		demand, _, _ := strings.Cut(d.Message, ", yet")
		return len(slices.DeleteFunc(plan.Diagnostics(nil), func(other source.Diagnostic) bool { return !strings.HasPrefix(other.Message, demand) }))
	}
	var kinds []string
	for _, query := range operatortest.Fixtures(t) {
		for _, lineEnd := range []string{"\n", "\r\n"} {
			before := operatortest.Plan(t, strings.ReplaceAll(query, "\n", lineEnd))
			for _, d := range before.Diagnostics(nil) {
				for _, fix := range d.Fixes {
					kinds = append(kinds, fix.Title)
					fixed := source.Apply(before.Definition.File.Text, fix.Edits)
					after, errors := operatortest.Check(fixed, operatortest.Rail())
					resolved := doubts(after, d) < doubts(before, d)
					if strings.HasSuffix(fix.Title, "(proves one side)") {
						resolved = !resolved && slices.ContainsFunc(after.Needs, func(n *operator.Need) bool { return n.Proved })
					}
					if len(errors) > 0 || !resolved {
						t.Errorf("%s gives %v %v:\n%s", fix.Title, errors, after.Diagnostics(nil), fixed)
					}
				}
			}
		}
	}
	for _, kind := range []string{`Drop "unique"`, `Add "group by`, "Join on the ID", "Write [!containment]", "Write [!id]"} {
		if !slices.ContainsFunc(kinds, func(title string) bool { return strings.HasPrefix(title, kind) }) {
			t.Errorf("no fixture is offered %s", kind)
		}
	}
}
