package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/value"
	"neojoin/runtime/internal/engine"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

// TestSavesEqualFreshRuns rewrites the file of a case several times, and each time follows it from the last model and view.
func TestSavesEqualFreshRuns(t *testing.T) {
	var seen tally
	n := oneIn(2)
	forCases(t, n, func(c *testCase) error { return c.checkSaves(&seen) })
	t.Log(seen.counts)
	for _, event := range []string{"revised", "read anew", "malformed", "the view changes", "a failure comes", "a failure goes"} {
		if seen.counts[event] < n/500 {
			t.Errorf("%s: only %d times", event, seen.counts[event])
		}
	}
}

func (c *testCase) read(text string) xmi.Reading {
	config := xmi.Config{Metamodels: c.registry, ReadFile: func(string) ([]byte, error) { return []byte(text), nil }}
	reading, _ := xmi.ReadRevisable(context.Background(), config, "source.xmi") // the context never ends
	return reading
}

// on returns the case with another model.
func (c *testCase) on(m *model.Model) *testCase {
	next := *c
	next.model, next.params = m, maps.Clone(c.params)
	next.params["chosen"] = value.Objects(m.Instances(c.metamodel().Class("A"), true))
	return &next
}

func (c *testCase) checkSaves(seen *tally) error {
	d, text := newDice(c.seed, editing), c.modelText
	reading := c.read(text)
	last := c.on(reading.Model).run(c.grammar, engine.Options{})
	view, lines, before := last.View, c.on(reading.Model).describe(last), text
	for range 6 {
		saved := rewritten(d, text)
		if last.View == nil && d.percent(50) {
			saved = before // as the user undoes what made the run fail
		}
		fresh := c.read(saved)
		next, revised := reading.Revise("source.xmi", []byte(saved))
		switch {
		case fresh.Model == nil && revised:
			return fmt.Errorf("this is revised, although %v:\n%s", fresh.Diagnostics, saved)
		case fresh.Model == nil:
			seen.add("malformed")
			continue
		case revised:
			seen.add("revised")
		default:
			seen.add("read anew")
			next = c.read(saved)
		}
		got, want := c.on(next.Model), c.on(fresh.Model)
		now := got.run(c.grammar, engine.Options{Previous: view})
		if err := errors.Join(
			difference(got.describe(now), want.describe(want.run(c.grammar, engine.Options{}))),
			difference(c.on(reading.Model).describe(last), lines), // a reader of the earlier model sees no change
		); err != nil || fmt.Sprint(next.Diagnostics) != fmt.Sprint(fresh.Diagnostics) {
			return fmt.Errorf("%w\n%v\nafter saving\n%s\nover\n%s", err, next.Diagnostics, saved, text)
		}
		switch {
		case !revised:
		case now.View == nil && last.View != nil:
			seen.add("a failure comes")
		case now.View != nil && last.View == nil:
			seen.add("a failure goes")
		case now.View != nil && !slices.Equal(snapshotOf(now.View).lines(c.definition, next.Model), snapshotOf(last.View).lines(c.definition, reading.Model)):
			seen.add("the view changes")
		}
		before, text, reading, last, lines, view = text, saved, next, now, got.describe(now), cmp.Or(now.View, view)
	}
	return nil
}

// describe lists the model with its places, the diagnostics, and the view.
func (c *testCase) describe(o outcome) (lines []string) {
	for id := range c.model.Objects() {
		for _, f := range c.model.Class(id).AllFeatures() {
			lines = append(lines, fmt.Sprint(c.model.Location(id), f, c.model.Getter(f)(id)))
		}
	}
	for _, d := range slices.Concat(o.Diagnostics, c.grammar.Plan.Diagnostics(o.Observed)) {
		lines = append(lines, fmt.Sprint(d, d.Related))
	}
	if o.View != nil {
		lines = append(lines, snapshotOf(o.View).lines(c.definition, c.model)...)
	}
	return lines
}

var (
	writtenAttribute = regexp.MustCompile(` (\w+)="[^"]*"`)
	objectID         = regexp.MustCompile(` xmi:id="\w+"`)
)

// rewritten sets, adds and removes attributes, and now and then damages the text.
func rewritten(d dice, text string) string {
	for range d.between(1, 3) {
		all := writtenAttribute.FindAllStringSubmatchIndex(text, -1)
		if len(all) == 0 || objectID.FindString(text) == "" {
			break
		}
		at := pick(d, all)
		if i := slices.IndexFunc(attributes, func(a attribute) bool { return a.name == text[at[2]:at[3]] }); i >= 0 && d.percent(70) {
			a := attributes[i]
			text = text[:at[0]] + d.maybe(85, d.word(" ", "\n  ")+a.name+"='"+pick(d, a.literals)+"'") + text[at[1]:]
			continue
		}
		if end := pick(d, objectID.FindAllStringIndex(text, -1))[1]; d.percent(20) {
			cut := d.IntN(len(text))
			text = text[:cut] + d.word("", "/", ">", `"`, "<!-- -->", " ", "&") + text[min(len(text), cut+d.IntN(3)):]
		} else {
			tag := text[strings.LastIndexByte(text[:end], '<')+1 : end+max(0, strings.IndexByte(text[end:], '>'))]
			if name := d.word("name", "num"); !strings.Contains(tag, name+"=") {
				text = text[:end] + " " + name + `="` + d.word("1", "2", "&#48;") + `"` + text[end:]
			}
		}
	}
	return text
}
