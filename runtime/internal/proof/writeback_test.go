package proof

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/aymanbagabas/go-udiff"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/pipeline/writeback"
	"neojoin/internal/testing/testenv"
	"neojoin/runtime/model"
)

var editKinds = []string{
	"set an attribute", "add an attribute", "remove an attribute", "set a reference", "add a reference", "remove a reference", "create", "delete",
}

// TestEditsKeepTheLaws edits the view of each case a few times in a row, and holds the files to the laws of write-back.
// It takes nothing on trust from the trial that write-back makes itself.
func TestEditsKeepTheLaws(t *testing.T) {
	var seen tally
	forCases(t, *caseCount, func(c *testCase) error { return c.checkEdits(&seen, nil) })
	for _, kind := range editKinds {
		tried, accepted := seen.counts[kind], seen.counts[kind+", accepted"]
		t.Logf("%s: accepted %d of %d (%d%%), %d of them without side effects", kind, accepted, tried, 100*accepted/max(1, tried), seen.counts[kind+", quiet"])
		if *caseCount >= defaultCases && (accepted == 0 || 100*accepted < 35*tried) {
			t.Errorf("%s: too few are accepted", kind)
		}
	}
	seen.require(t, *caseCount/200, "restored", "the diagram is rewritten", "a file has changed meanwhile", "several edits")
}

// TestEMFReadsWhatEditsWrite wants no more problems in a file than it had.
func TestEMFReadsWhatEditsWrite(t *testing.T) {
	check, dir := testenv.EMFCheck(t, "problems"), t.TempDir()
	var mutex sync.Mutex
	var pairs [][2]*project
	forCases(t, oneIn(10), func(c *testCase) error {
		return c.checkEdits(&tally{}, func(before, after *project) {
			mutex.Lock()
			defer mutex.Unlock()
			pairs = append(pairs, [2]*project{before, after})
		})
	})
	for i, pair := range pairs {
		folder := filepath.Join(dir, strconv.Itoa(i))
		check.Args = append(check.Args, filepath.Join(strconv.Itoa(i), "before.xmi"), filepath.Join(strconv.Itoa(i), "after.xmi"))
		if err := os.CopyFS(folder, fstest.MapFS{
			"source.ecore": {Data: []byte(pair[0].metamodelText)}, "before.xmi": {Data: pair[0].files[modelPath]}, "after.xmi": {Data: pair[1].files[modelPath]},
		}); err != nil {
			t.Fatal(err)
		}
	}
	check.Dir = dir
	out, err := check.Output()
	lines, compared := strings.Split(strings.TrimSpace(string(out)), "\n"), 0
	if err != nil || len(lines) != 2*len(pairs) {
		t.Fatalf("%v\n%s", err, out)
	}
	for i, pair := range pairs {
		var before, after int
		_, _ = fmt.Sscan(lines[2*i], &before)
		if _, _ = fmt.Sscan(lines[2*i+1], &after); before < 0 {
			continue
		} else if compared++; after < 0 || after > before {
			t.Errorf("-seed %d -cases 1: EMF had %s, and has %s after\n%s", pair[0].seed, lines[2*i], lines[2*i+1], diff(pair[0], pair[1]))
		}
	}
	if t.Logf("compared %d of %d files", compared, len(pairs)); compared == 0 || compared < len(pairs)/2 {
		t.Error("EMF reads too few of the generated files")
	}
}

// withInverses adds a query with the calculations that can be undone, and at times a join that equates what it shows.
func (c *testCase) withInverses(d dice) *testCase {
	classes := those(c.metamodel().Classes(), func(class *ecore.Class) bool { return class.Feature("name") != nil && class.Name != topName })
	class := pick(d, classes)
	query := "from extends " + class.Name + " w " + d.maybe(30, "join extends "+pick(d, classes).Name+" v using "+d.word("num", "name")) +
		d.maybe(20, " where w.num == 1") + ` create W { w.name  more := w.num + 3  less := 2 - w.num  tag := "<" + w.name + ">"`
	for i, f := range class.AllFeatures() {
		switch {
		case f.Derived || f.Name == "name" || d.percent(40):
		case f.IsReference():
			query += fmt.Sprintf("  w%d := w.%s create W%d { n := 1 }", i, f.Name, i)
		default:
			query += fmt.Sprintf("  w%d := w.%s", i, f.Name)
		}
	}
	if other := c.redefined(c.queryText + query + " }\n"); other != nil && other.oracle.err == nil && d.percent(60) {
		return other
	}
	return c
}

// checkEdits tells accepted of the files before and after each accepted edit.
func (c *testCase) checkEdits(seen *tally, accepted func(before, after *project)) error {
	d := newDice(c.seed, editing)
	p, err := c.withInverses(d).newProject(randomStyle(d))
	if err != nil || p.view == nil {
		return err
	}
	if outcome := p.apply(p.grammar, false); outcome.Refusal != nil || len(outcome.Files) > 0 {
		return fmt.Errorf("no edit gives %+v", outcome)
	}
	for range 8 {
		e, kind := p.randomEdit(d)
		if kind == "" {
			continue
		}
		edits, outcome := []viewEdit{e}, p.applyChoosing(d, p.grammar, &e)
		if edits[0] = e; d.percent(15) {
			if second, other := p.randomEdit(d); other != "" && second.class != e.class {
				edits, kind = append(edits, second), "several edits"
				outcome = p.apply(p.grammar, true, edits...)
			}
		}
		next, err := p.checkOutcome(seen, edits, outcome)
		if seen.add(kind); err != nil {
			return fmt.Errorf("%w\n%s\n%v\nof the query\n%s\n%s", err, p.marshal(edits), edits, p.queryText, p.text)
		} else if outcome.Refusal != nil {
			continue
		}
		if seen.add(kind + ", accepted"); len(outcome.SideEffects) == 0 {
			seen.add(kind + ", quiet")
		}
		if accepted != nil && len(outcome.Files) > 0 {
			accepted(p, next)
		}
		p = next
		p.markNewObjects()
	}
	return nil
}

// markNewObjects gives an xmi:uuid to those that lack one.
func (p *project) markNewObjects() {
	text, n := p.text, strings.Count(p.text, "xmi:uuid")
	for id := model.ID(p.model.Len() - 1); id >= 0; id-- {
		if at := p.model.Offset(id); p.marks[id] == "" {
			for at += strings.IndexAny(text[at:], " \r\n/>"); strings.Contains(text, fmt.Sprint("n", n, p.quote)); {
				n++
			}
			text = text[:at] + fmt.Sprint(" xmi:uuid=", p.quote, "n", n, p.quote) + text[at:]
		}
	}
	if text != p.text {
		files := maps.Clone(p.files)
		files[modelPath] = p.encode(text)
		next, _ := p.open(p.style, files) // it differs only in the marks
		*p = *next
	}
}

func (p *project) checkOutcome(seen *tally, edits []viewEdit, outcome *writeback.Outcome) (*project, error) {
	if r := outcome.Refusal; r != nil {
		if r.Code == writeback.CodeBadEdit || r.Code == writeback.CodeStale || len(outcome.Files) > 0 || strings.Contains(r.Message, "in the form that the files have") {
			return nil, fmt.Errorf("refused with %v", r.Diagnostic)
		}
		return p, nil
	}
	next, err := p.with(outcome.Files)
	if err != nil {
		return nil, err
	} else if next.view == nil {
		return nil, errors.New("the view fails after an accepted edit")
	}
	if unasked := p.apply(p.grammar, false, edits...); (unasked.Refusal != nil) != (len(outcome.SideEffects) > 0) || unasked.Refusal != nil && unasked.Files != nil {
		return nil, fmt.Errorf("without consent to %v: %+v", outcome.SideEffects, unasked)
	}
	c := comparison{p, next, edits, len(outcome.SideEffects) > 0}
	if err := errors.Join(c.showsWhatWasWritten(), c.hasNoSurprise(), c.changesLeast(), c.keepsTheDiagram(seen), c.restores(seen), c.minds(seen)); err != nil {
		return nil, fmt.Errorf("%w\nside effects %v\n%s", err, outcome.SideEffects, diff(p, next))
	}
	return next, nil
}

func diff(before, after *project) string {
	lines := strings.NewReplacer("><", ">\n<")
	return udiff.Unified("before", "after", lines.Replace(before.text), lines.Replace(after.text))
}

// A comparison is that of the files before and after accepted edits.
type comparison struct {
	before, after  *project
	edits          []viewEdit
	hasSideEffects bool
}

func (c comparison) holds(object model.ID, e viewEdit) bool {
	for f, wanted := range e.values {
		got := c.after.cell(c.after.view.Model, object, f)
		got, wanted = those(got, c.isNoChangedGroup), those(wanted, func(entry any) bool {
			link, isLink := entry.(rowLink)
			_, stays := c.after.rows[string(link)]
			return !isLink || stays
		})
		count := func(entries []any) int {
			return len(those(entries, func(entry any) bool { return slices.Contains(wanted, entry) }))
		}
		switch e.op {
		case "add":
			return count(got) >= len(wanted)
		case "remove":
			return len(wanted) == 0 || count(got) < count(c.before.cell(c.before.view.Model, c.before.rows[e.row], f))
		}
		if !slices.Equal(got, wanted) {
			return false
		}
	}
	return true
}

// isNoChangedGroup is false for a link to a group that has other rows now, and so another name.
func (c comparison) isNoChangedGroup(entry any) bool {
	link, _ := entry.(rowLink)
	object, isInView := c.after.rows[string(link)]
	_, isOld := c.before.rows[string(link)]
	return !isInView || isOld || !c.after.grammar.Plan.Selection(c.after.view.Query(object)).Grouped()
}

func (c comparison) showsWhatWasWritten() error {
	for _, e := range c.edits {
		object, stays := c.after.rows[e.row]
		switch {
		case e.op == "delete" && stays:
			return fmt.Errorf("%s is still there", e.row)
		case e.op == "create":
			if !slices.ContainsFunc(added(c.before, c.after), func(row string) bool { return strings.HasPrefix(row, e.class+" ") && c.holds(c.after.rows[row], e) }) {
				return fmt.Errorf("none of %q is the new object", added(c.before, c.after))
			}
		case stays && !c.holds(object, e):
			return fmt.Errorf("%s has %q", e.row, c.after.cell(c.after.view.Model, object, e.feature()))
		}
	}
	return nil
}

// added lists the rows that only the second has. A group is left out, as it is the same object with other rows.
func added(first, second *project) (rows []string) {
	for row, object := range second.rows {
		if _, known := first.rows[row]; !known {
			if s := second.grammar.Plan.Selection(second.view.Query(object)); s == nil || !s.Grouped() {
				rows = append(rows, row)
			}
		}
	}
	return rows
}

func (c comparison) hasNoSurprise() error {
	if c.hasSideEffects || len(c.edits) > 1 {
		return nil
	}
	e, shown := c.edits[0], map[string]bool{}
	for row := range c.before.rows {
		for _, mark := range strings.Fields(row)[1:] {
			shown[mark] = true
		}
	}
	for _, mark := range c.before.marks {
		if !shown[mark] && !slices.Contains(slices.Collect(maps.Values(c.after.marks)), mark) {
			return fmt.Errorf("%s is deleted, and the view does not show it", mark)
		}
	}
	ownRows := func(p *project, rows []string) []string { // without those of target patterns
		return those(rows, func(row string) bool {
			q := p.view.Query(p.rows[row])
			return p.grammar.Plan.Selection(q) == nil || p.grammar.Plan.Selection(q).Query == q
		})
	}
	come, gone := ownRows(c.after, added(c.before, c.after)), ownRows(c.before, added(c.after, c.before))
	if e.op == "delete" {
		gone = those(gone, func(row string) bool { return row != e.row })
	} else if e.op != "create" && e.feature().Containment {
		held := c.before.cell(c.before.view.Model, c.before.rows[e.row], e.feature())
		gone = those(gone, func(row string) bool { return !slices.Contains(held, any(rowLink(row))) })
	}
	if len(gone) > 0 || len(come) != map[bool]int{true: 1}[e.op == "create"] {
		return fmt.Errorf("%q come and %q go without consent", come, gone)
	}
	return nil
}

var (
	spelledAttribute = regexp.MustCompile(`([\w:]+)=("[^"]*"|'[^']*')`)
	startTag         = regexp.MustCompile(`^<("[^"]*"|'[^']*'|[^>])*`)
	comment          = regexp.MustCompile(`<!--.*?-->`)
)

// changesLeast wants each attribute that means the same to be spelled the same, and in the same order.
func (c comparison) changesLeast() error {
	changedCells, allStay := 0, true
	for was, mark := range c.before.marks {
		i := slices.IndexFunc(slices.Collect(c.after.model.Objects()), func(id model.ID) bool { return c.after.marks[id] == mark })
		if allStay = allStay && i >= 0; i < 0 {
			continue
		}
		now, changed := model.ID(i), []string{"xsi:type"}
		for _, f := range c.before.model.Class(was).AllFeatures() {
			if f.Derived || f.Containment {
				continue
			} else if !slices.Equal(c.before.cell(c.before.model, was, f), c.after.cell(c.after.model, now, f)) {
				changed, changedCells = append(changed, f.Name), changedCells+1
			} else if f.IsReference() && !slices.EqualFunc(c.before.model.Targets(was, f), c.after.model.Targets(now, f), c.isSpelledAlike) {
				changed = append(changed, f.Name)
			}
		}
		kept := func(p *project, id model.ID) []string {
			return those(spelledAttribute.FindAllString(startTag.FindString(p.text[p.model.Offset(id):]), -1), func(a string) bool {
				return !slices.Contains(changed, a[:strings.Index(a, "=")])
			})
		}
		if !slices.Equal(kept(c.before, was), kept(c.after, now)) {
			return fmt.Errorf("%s had %q, and has %q", mark, kept(c.before, was), kept(c.after, now))
		}
	}
	e, comments := c.edits[0], func(p *project) []string { return slices.Sorted(slices.Values(comment.FindAllString(p.text, -1))) }
	switch q := c.before.view.Query(c.before.rows[e.row]); {
	case changedCells == 0 && allStay && c.before.describeTree() == c.after.describeTree() && c.before.text != c.after.text:
		return errors.New("the file differs, and its model does not")
	case allStay && !slices.Equal(comments(c.before), comments(c.after)):
		return errors.New("the comments differ")
	case strings.ContainsAny(strings.ReplaceAll(regexp.MustCompile(`<tags>[^<]*`).ReplaceAllString(c.after.text, ""), c.after.lineEnd, ""), "\r\n") && c.after.lineEnd != "":
		return errors.New("the line ends are mixed")
	case len(c.edits) == 1 && e.op != "create" && e.op != "delete" && !e.feature().IsReference() && changedCells > 1+len(c.before.grammar.Backward(q).Equalities):
		return fmt.Errorf("one value changes %d", changedCells)
	}
	return nil
}

func (c comparison) isSpelledAlike(was, now model.ID) bool {
	return c.before.fragment(was) == c.after.fragment(now) && c.before.model.UniqueID(was) == c.after.model.UniqueID(now)
}

func (p *project) describeTree() (tree string) {
	for id := range p.model.Objects() {
		tree += p.marks[id] + string(p.model.AppendPath(nil, id))
	}
	return tree
}

var diagramNode = regexp.MustCompile(`shows="(\w+)"(?:>\s*<target href="source.xmi#([^"]*)")?`)

func (c comparison) keepsTheDiagram(seen *tally) error {
	if !bytes.Equal(c.before.files[diagramPath], c.after.files[diagramPath]) {
		seen.add("the diagram is rewritten")
	}
	wanted := map[string]string{}
	for id, mark := range c.after.marks {
		wanted[mark] = c.after.fragment(id)
	}
	was, now := diagramNode.FindAllSubmatch(c.before.files[diagramPath], -1), diagramNode.FindAllSubmatch(c.after.files[diagramPath], -1)
	for i := range was {
		if len(was) != len(now) || len(was[i][2]) > 0 && (string(now[i][2]) != wanted[string(was[i][1])] || len(now[i][2]) == 0 && !c.hasSideEffects) {
			return fmt.Errorf("the link to %s has gone astray in\n%s", was[i][1], c.after.files[diagramPath])
		}
	}
	return nil
}

// restores sets an attribute back. The file may differ then only where it was not as EMF spells it.
func (c comparison) restores(seen *tally) error {
	e := c.edits[0]
	if _, stays := c.after.rows[e.row]; len(c.edits) > 1 || e.op != "set" || e.feature().IsReference() || !stays || c.before.text == c.after.text {
		return nil
	}
	e.values = map[*ecore.Feature][]any{e.feature(): c.before.cell(c.before.view.Model, c.before.rows[e.row], e.feature())}
	outcome := c.after.apply(c.after.grammar, true, e)
	if outcome.Refusal != nil {
		return nil // the first value may have been invalid, such as an ID that is missing
	}
	back, err := c.after.with(outcome.Files)
	if err != nil || back.text == c.before.text {
		seen.add("restored")
		return err
	}
	for id := range c.before.model.Objects() {
		tag := startTag.FindString(c.before.text[c.before.model.Offset(id):])
		for _, f := range those(c.before.model.Class(id).AllFeatures(), func(f *ecore.Feature) bool { return !f.IsReference() && !f.Derived }) {
			was := c.before.cell(c.before.model, id, f)
			isSpelled := strings.Contains(tag, " "+f.Name+"=") || strings.Contains(tag, "\t"+f.Name+"=")
			isUnlikeEMF := isSpelled && (f.Many() || value.Equal(c.before.model.Get(id, f), value.Default(f))) || c.before.endTags || f.Many() && c.before.comments
			if !slices.Equal(was, c.after.cell(c.after.model, id, f)) && isUnlikeEMF ||
				!slices.Equal(was, back.cell(back.model, id, f)) && !isLossless(c.before, e) {
				return nil
			}
		}
	}
	return fmt.Errorf("setting it back gives\n%s", diff(c.before, back))
}

// isLossless reports whether a feature shows each source value as another, unlike "<" + name, which shows null as a text.
func isLossless(p *project, e viewEdit) bool {
	for _, inverse := range p.grammar.Backward(p.view.Query(p.rows[e.row])).Inverses {
		if inverse.Feature.Target == e.feature() {
			return len(inverse.Undo) == 0 && inverse.Attribute.Type == e.feature().Type && inverse.Attribute.Unique == e.feature().Unique
		}
	}
	return false
}

// minds changes the file behind the back of the edit.
func (c comparison) minds(seen *tally) error {
	if c.before.text == c.after.text {
		return nil
	}
	late := *c.before
	late.files = maps.Clone(late.files)
	late.files[modelPath] = late.encode(strings.Replace(late.text, "?>", "?><!-- another's -->", 1))
	if seen.add("a file has changed meanwhile"); late.apply(late.grammar, true, c.edits...).Files != nil {
		return errors.New("a file that has changed meanwhile is written")
	}
	return nil
}
