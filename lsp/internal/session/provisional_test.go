package session

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
)

func TestDifference(t *testing.T) {
	texts := rapid.Map(rapid.SliceOf(rapid.SampledFrom([]string{"a", "é", "è", "ĩ", "\n", "\r"})), func(parts []string) string { return strings.Join(parts, "") })
	rapid.Check(t, func(t *rapid.T) {
		before, after := texts.Draw(t, "before"), texts.Draw(t, "after")
		edit := difference(before, after)
		if source.Apply(before, []source.Edit{edit}) != after || !isBoundary(before, edit.Span.Start) || !isBoundary(before, edit.Span.End) {
			t.Fatalf("got %+v", edit)
		}
	})
}

func TestProvisionalDiagnosticsKeepTheLastVerdict(t *testing.T) {
	file, _ := workspace.ReadQuery(testenv.Root("examples/rover/one-on-one.nj"))
	ws := workspace.New()
	analyze := func(old, text string) *workspace.Analysis {
		return ws.Analyze(source.NewFile(file.Path, strings.Replace(file.Text, old, text, 1)), config.Settings{})
	}
	evaluate := func(a *workspace.Analysis) *workspace.Evaluation {
		evaluation, err := ws.Evaluate(t.Context(), a, nil)
		if err != nil {
			t.Fatal(err)
		}
		return evaluation
	}
	verdicts := func(diagnostics []source.Diagnostic) (all []string) {
		for _, d := range diagnostics {
			if strings.HasPrefix(string(d.Code), "join-") {
				all = append(all, d.String())
			}
		}
		return all
	}
	last := evaluate(analyze("", ""))

	moved := analyze("import", "\n\nimport")
	final := verdicts(evaluate(moved).CheckDiagnostics())
	if cmp.Equal(final, verdicts(moved.Diagnostics)) {
		t.Fatal("the models do not change the verdict")
	}
	if diff := cmp.Diff(final, verdicts(provisional(moved, last))); diff != "" {
		t.Errorf("after an edit elsewhere (-want +got):\n%s", diff)
	}

	touched := analyze("unique join Sensor", "unique  join Sensor")
	if diff := cmp.Diff(verdicts(touched.Diagnostics), verdicts(provisional(touched, last))); diff != "" {
		t.Errorf("after an edit of the join (-want +got):\n%s", diff)
	}
}
