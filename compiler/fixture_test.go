package compiler_test

import (
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/internal/testing/operatortest"
)

var (
	kinds   = map[string]compiler.Kind{"tgg": compiler.TGG, "forward": compiler.Forward, "backward": compiler.Backward}
	formats = map[string]compiler.Format{"": compiler.Text, "json": compiler.JSON, "dot": compiler.DOT}
)

func rules(t testing.TB, g *compiler.Grammar, options compiler.Options) string {
	t.Helper()
	var b strings.Builder
	if err := g.WriteRules(&b, options); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// An expectation is named WHAT[.FORMAT][:QUERY[.FEATURE]], where WHAT is a kind of rules, "overlaps" or "observed".
func TestFixtures(t *testing.T) {
	operatortest.Golden(t, func(t *testing.T, plan *operator.Plan, name string) string {
		name, part, _ := strings.Cut(name, ":")
		what, format, _ := strings.Cut(name, ".")
		options := compiler.Options{Kind: kinds[what], Format: formats[format]}
		if class, feature, _ := strings.Cut(part, "."); class != "" {
			queries := plan.Definition.Queries
			options.Query = queries[slices.IndexFunc(queries, func(q *viewdef.Query) bool { return q.Class.Name == class })]
			for _, f := range options.Query.Features {
				if f.Target.Name == feature {
					options.Feature = f
				}
			}
		}
		g := compiler.Compile(plan)
		if _, ok := kinds[what]; ok {
			return rules(t, g, options)
		}
		var observed *operator.Observed
		if what == "observed" {
			observed = operatortest.Observe(t, plan)
		}
		var b strings.Builder
		if err := g.WriteOverlaps(&b, options.Format, observed, options.Query); err != nil {
			t.Fatal(err)
		}
		return b.String()
	})
}
