package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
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
	forCases(t, oneIn(2), func(c *testCase) error { return c.checkSaves(&seen) })
	seen.require(t, *caseCount/1000, "read anew", "revised with warnings", "malformed", "the view changes", "a failure comes", "a failure goes",
		"set", "add a link", "remove a link", "create", "delete", "move")
}

var changeNames = map[model.ChangeKind]string{
	model.SetValue: "set", model.AddLink: "add a link", model.RemoveLink: "remove a link",
	model.CreateObject: "create", model.DeleteObject: "delete", model.MoveObject: "move",
}

func (c *testCase) read(text string) xmi.Reading {
	config := xmi.Config{Metamodels: c.registry, Lenient: c.seed%4 == 0, ReadFile: func(string) ([]byte, error) { return []byte(text), nil }}
	reading, _ := xmi.ReadRevisable(context.Background(), config, "source.xmi") // the context never ends
	return reading
}

// on returns the case with another model.
func (c *testCase) on(m *model.Model) *testCase {
	next := *c
	next.model, next.params = m, maps.Clone(c.params)
	if next.params["chosen"] = value.Objects(nil); strings.Count(c.queryText, "chosen") > 1 {
		next.params["chosen"] = value.Objects(m.Instances(c.metamodel().Class("A"), true))
	}
	return &next
}

func (c *testCase) checkSaves(seen *tally) error {
	d, text := newDice(c.seed, editing), c.modelText
	if d.percent(30) {
		text = withPaths(text, c.model)
	}
	reading, options := c.read(text), engine.Options{Eager: d.percent(50)}
	last := c.on(reading.Model).run(c.grammar, options)
	view, lines, before := last.View, c.on(reading.Model).describe(last), text
	for range stepsPerSequence {
		saved := rewritten(d, text)
		if last.View == nil && d.percent(50) {
			saved = before // as the user undoes what made the run fail
		}
		fresh := c.read(saved)
		next, revised := reading.Revise("source.xmi", []byte(saved))
		switch {
		case fresh.Model == nil && revised:
			return fmt.Errorf("this is revised, although %v:\n%s\nover\n%s", fresh.Diagnostics, saved, text)
		case fresh.Model == nil:
			seen.add("malformed")
			continue
		case !revised:
			seen.add("read anew")
			next = c.read(saved)
		case len(fresh.Diagnostics) > 0:
			seen.add("revised with warnings")
		}
		if len(fresh.Model.Roots()) == 0 {
			return nil // the parameters need the root
		}
		got, want := c.on(next.Model), c.on(fresh.Model)
		options.Previous = view
		now := got.run(c.grammar, options)
		if err := errors.Join(
			difference(got.describe(now), want.describe(want.run(c.grammar, engine.Options{}))),
			difference(c.on(reading.Model).describe(last), lines), // a reader of the earlier model sees no change
		); err != nil || fmt.Sprint(next.Diagnostics) != fmt.Sprint(fresh.Diagnostics) {
			return fmt.Errorf("%w\n%v\nafter saving\n%s\nover\n%s", err, fresh.Diagnostics, saved, text)
		}
		model.NewDraft(reading.Model).Follow(reading.Model, next.Model, func(changes []model.Change) {
			for _, change := range changes {
				seen.add(changeNames[change.Kind])
			}
			got.noteEvents(seen, c.on(reading.Model), last, now)
		})
		before, text, reading, last, lines, view = text, saved, next, now, got.describe(now), cmp.Or(now.View, view)
	}
	return nil
}

var (
	writtenAttribute = regexp.MustCompile(` (\w+)="[^"]*"`)
	objectID         = regexp.MustCompile(` xmi:id="\w+"`)
	writtenLinks     = regexp.MustCompile(` (one|many|back)\d+="[^"]*"`)
	linkedID         = regexp.MustCompile(`\bo\d+`)
	childStart       = regexp.MustCompile(`\n +<\w`)
)

// withPaths spells the links of a file as paths.
func withPaths(text string, m *model.Model) string {
	paths := map[string]string{}
	for id := range m.Objects() {
		paths[m.XMIID(id)] = string(m.AppendPath(nil, id))
	}
	return writtenLinks.ReplaceAllStringFunc(text, func(links string) string {
		return linkedID.ReplaceAllStringFunc(links, func(id string) string { return paths[id] })
	})
}

// rewritten changes attributes and elements, and now and then damages the text.
func rewritten(d dice, text string) string {
	for range d.between(1, 2) {
		if writtenAttribute.MatchString(text) && objectID.MatchString(text) {
			text = pick(d, []func(dice, string) string{withOtherValue, withOtherValue, withOtherLinks, withOtherElements, withOtherElements, withMore})(d, text)
		}
	}
	return text
}

func withOtherValue(d dice, text string) string {
	at := pick(d, writtenAttribute.FindAllStringSubmatchIndex(text, -1))
	i := slices.IndexFunc(attributes, func(a attribute) bool { return a.name == text[at[2]:at[3]] })
	if i < 0 {
		return text
	}
	a := attributes[i]
	return text[:at[0]] + d.maybe(85, d.word(" ", "\n  ")+a.name+"='"+cmp.Or(pick(d, a.literals), "1")+"'") + text[at[1]:]
}

// withOtherLinks gives a reference the text of another, or drops it.
func withOtherLinks(d dice, text string) string {
	all := writtenLinks.FindAllStringIndex(text, -1)
	if len(all) == 0 {
		return text
	}
	at, other := pick(d, all), pick(d, all)
	name, _, _ := strings.Cut(text[at[0]:at[1]], "=")
	_, links, _ := strings.Cut(text[other[0]:other[1]], "=")
	return text[:at[0]] + d.maybe(70, name+"="+links) + text[at[1]:]
}

// withOtherElements deletes, moves or copies the element of an object.
func withOtherElements(d dice, text string) string {
	at := pick(d, childStart.FindAllStringIndex(text, -1))
	if at == nil {
		return text
	}
	start, end := at[0], at[0]+1+strings.IndexByte(text[at[0]+1:]+"\n", '>')+1
	if indent := text[at[0] : at[1]-2]; end < len(text) && text[end-2] != '/' {
		end += max(0, strings.Index(text[end:], indent+"</"))
		end += 1 + strings.IndexByte(text[end:], '>')
	}
	end = min(end, len(text))
	element := text[start:end]
	switch d.IntN(3) {
	case 0:
		return emptied(d, text[:start]+text[end:])
	case 1:
		text = text[:start] + text[end:]
	default:
		element = objectID.ReplaceAllStringFunc(element, func(id string) string { return d.maybe(95, ` xmi:id="n`+strconv.Itoa(d.IntN(500))+`"`) })
		element = regexp.MustCompile(` (code|serial)="[^"]*"`).ReplaceAllString(element, "")
	}
	tags := regexp.MustCompile(`\n *<`).FindAllStringIndex(text, -1)
	if leaves := regexp.MustCompile(`<(\w+) [^<]*/>`).FindAllStringSubmatchIndex(text, -1); len(leaves) > 0 && d.percent(20) {
		leaf := pick(d, leaves)
		return text[:leaf[1]-2] + ">" + element + "</" + text[leaf[2]:leaf[3]] + ">" + text[leaf[1]:]
	} else if len(tags) > 0 && d.percent(60) {
		start = pick(d, tags)[0]
	}
	return text[:start] + element + text[start:]
}

// emptied may turn the elements without content into empty tags.
func emptied(d dice, text string) string {
	if d.percent(50) {
		return text
	}
	return regexp.MustCompile(`">\s*</\w+>`).ReplaceAllString(text, `"/>`)
}

// withMore adds an attribute, or anything anywhere.
func withMore(d dice, text string) string {
	if d.percent(50) {
		cut := d.IntN(len(text))
		return text[:cut] + d.word("", "/", ">", `"`, "<!-- -->", " ", "&") + text[min(len(text), cut+d.IntN(3)):]
	}
	end := pick(d, objectID.FindAllStringIndex(text, -1))[1]
	return text[:end] + " " + d.word("name", "num", "rank") + `="` + d.word("1", "2", "&#48;") + `"` + text[end:]
}
