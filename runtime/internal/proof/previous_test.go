package proof

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"neojoin/runtime/internal/engine"
)

// Small edits are those that a comparison of queries is likeliest to miss.
var edits = []struct {
	pattern     *regexp.Regexp
	replacement string
}{
	{regexp.MustCompile(`\b[012]\b`), "3"},
	{regexp.MustCompile(`-0\.0`), "0.0"},
	{regexp.MustCompile(`"[ab]"`), `"ab"`},
	{regexp.MustCompile(` (<|<=|>|==) `), " != "},
	{regexp.MustCompile(`\?\.`), "."},
	{regexp.MustCompile(`\.num\b`), ".real"},
	{regexp.MustCompile(`\.(sum|avg|min|median|range)\b`), ".max"},
	{regexp.MustCompile(`\.filter\[`), ".reject["},
	{regexp.MustCompile(`Kind\.[A-Z]+`), "Kind.BLUE"},
	{regexp.MustCompile(`\b[BCDE]\b`), "A"},
	{regexp.MustCompile(`\b(left|unique|extends) `), ""},
	{regexp.MustCompile(`(?m)^join`), "left join"},
	{regexp.MustCompile(`(?m)^(join|left join)`), "unique $1"},
	{regexp.MustCompile(`(?m)^where .*\n`), ""},
	{regexp.MustCompile(`(?m)^  f.*\n`), ""},
	{regexp.MustCompile(`(?m)^(  f.*\n)(  f.*\n)`), "$2$1"},
	{regexp.MustCompile(` \[!?(unique|id|containment|owned)\]`), ""},
	{regexp.MustCompile(`(f\d+) (:?=)`), "$1 [!unique] $2"},
	{regexp.MustCompile(`(f\d+) (:?=)`), "$1 [containment] $2"},
	{regexp.MustCompile(`(f\d+) (:?=)`), "$1 [id] $2"},
	{regexp.MustCompile(`(f\d+) (:?=)`), "$1: EInt $2"},
	{regexp.MustCompile(`\b([fQSOP]\d+)\b`), "${1}renamed"},
	{regexp.MustCompile(`(?m)^create Q\d+`), "$0 extends Base"},
	{regexp.MustCompile(`(?m)^from `), "from extends A a create Inserted { a.name }\nfrom "},
}

// edited returns the case after one change to one of its queries, or nil if none is found.
func (c *testCase) edited() *testCase {
	d, text := newDice(c.seed, editing), strings.TrimPrefix(c.queryText, preamble)
	for range 20 {
		edit := pick(d, edits)
		if at := pick(d, edit.pattern.FindAllStringSubmatchIndex(text, -1)); at != nil {
			replacement := edit.pattern.ExpandString(nil, edit.replacement, text, at)
			if other := c.redefined(preamble + text[:at[0]] + string(replacement) + text[at[1]:]); other != nil {
				return other
			}
		}
	}
	return nil
}

func reusesFaithfully(c *testCase, r *runs) error {
	if r.plain.View == nil {
		return nil
	}
	next := c.edited()
	if next == nil {
		return nil
	}
	fresh, reusing := next.run(next.grammar, engine.Options{}), next.run(next.grammar, engine.Options{Previous: r.plain.View})
	err := next.agrees(reusing)
	if err == nil {
		err = difference(next.report(reusing), next.report(fresh))
	}
	if err == nil && reusing.View != nil {
		// The edit is undone.
		err = c.agrees(c.run(c.grammar, engine.Options{Previous: reusing.View}))
	}
	if err == nil {
		// The previous view is as it was.
		err = c.agrees(r.plain)
	}
	if err != nil {
		return fmt.Errorf("%w\n\nafter the edit to\n\n%s\nfrom", err, next.queryText)
	}
	return nil
}

// report returns all that the user sees of a run.
func (c *testCase) report(o outcome) []string {
	var lines []string
	for _, d := range slices.Concat(o.Diagnostics, c.grammar.Plan.Diagnostics(o.Observed)) {
		lines = append(lines, d.String())
	}
	if o.View != nil {
		lines = append(lines, snapshotOf(o.View).lines(c.definition, c.model)...)
	}
	return lines
}

// TestEditsLeaveSomethingToReuse shows that reusesFaithfully does not compare two fresh runs.
func TestEditsLeaveSomethingToReuse(t *testing.T) {
	var seen tally
	n := oneIn(40)
	forCases(t, n, func(c *testCase) error {
		if next, before := c.edited(), c.run(c.grammar, engine.Options{}); next != nil {
			fresh := next.run(next.grammar, engine.Options{Tracer: newTrace()})
			reusing := next.run(next.grammar, engine.Options{Tracer: newTrace(), Previous: before.View})
			if len(reusing.trace.made) < len(fresh.trace.made) {
				seen.add("reused")
			}
		}
		return nil
	})
	t.Logf("%d of %d edits leave rules that are not applied again", seen.counts["reused"], n)
	if seen.counts["reused"] < n/3 {
		t.Error("want at least a third")
	}
}
