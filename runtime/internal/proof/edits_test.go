package proof

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/internal/objects/identity"
	"neojoin/internal/pipeline/writeback"
	"neojoin/internal/source"
	"neojoin/runtime"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

const (
	modelPath   = "/project/source.xmi"
	diagramPath = "/project/diagram.aird" // links to some objects, and has no metamodel
)

// A project is the files of a case at one time, with their model and view.
type project struct {
	*testCase
	style
	files   map[string][]byte
	text    string // of the model
	reading xmi.Reading
	view    *runtime.View       // nil if the run fails
	marks   map[model.ID]string // the xmi:uuid of each object that has one
	rows    map[string]model.ID // by [project.rowName]
}

func (c *testCase) newProject(s style) (*project, error) {
	p, err := c.open(s, map[string][]byte{modelPath: s.encode(s.format(c.modelText, c.model))})
	if err != nil {
		return nil, err
	}
	diagram := "<d:Diagram xmlns:d=\"urn:diagram\">\n"
	for id := range p.model.Objects() {
		if (uint64(id)+c.seed)%3 == 0 {
			diagram += fmt.Sprintf("  <node shows=%q>\n    <target href=\"source.xmi#%s\"/>\n  </node>\n", p.marks[id], p.fragment(id))
		}
	}
	p.files[diagramPath] = []byte(diagram + "</d:Diagram>\n")
	return p, nil
}

func (p *project) fragment(id model.ID) string {
	return cmp.Or(p.model.XMIID(id), string(p.model.AppendPath(nil, id)))
}

var markedTag = regexp.MustCompile(`^<[^>]*xmi:uuid=["'](\w+)`)

func (c *testCase) open(s style, files map[string][]byte) (*project, error) {
	p := &project{style: s, files: files, marks: map[model.ID]string{}, rows: map[string]model.ID{}}
	p.reading, _ = xmi.ReadRevisable(context.Background(), xmi.Config{Metamodels: c.registry, ReadFile: p.readFile}, modelPath)
	text, ok := s.decode(files[modelPath])
	if p.text = text; !ok || p.reading.Model == nil {
		return nil, fmt.Errorf("this is no model in %s: %v\n%s", s.encoding, p.reading.Diagnostics, text)
	}
	p.testCase = c.on(p.reading.Model)
	p.params["origin"] = value.Object(p.model.Roots()[0])
	for id := range p.model.Objects() {
		if mark := markedTag.FindStringSubmatch(text[p.model.Offset(id):]); mark != nil {
			p.marks[id] = mark[1]
		}
	}
	result, _ := runtime.Run(context.Background(), c.grammar, p.model, runtime.Options{Params: p.params})
	if p.view = result.View; p.view != nil {
		for object := range p.view.Model.Objects() {
			p.rows[p.rowName(object)] = object
		}
	}
	return p, nil
}

func (p *project) readFile(path string) ([]byte, error) {
	if p.files[path] == nil {
		return nil, os.ErrNotExist
	}
	return p.files[path], nil
}

// rowName names an object of the view or the models in a way that outlasts edits. That of a new object has a "+".
func (p *project) rowName(object model.ID) string {
	if p.model.Owns(object) {
		return cmp.Or(p.marks[object], fmt.Sprint("+", object))
	}
	name := p.view.Model.Class(object).Name
	for _, id := range p.view.Sources(object) {
		if name += " "; id != value.NoID {
			name += p.rowName(id)
		}
	}
	return name
}

func (p *project) with(patches []*xmi.Patch) (*project, error) {
	files := maps.Clone(p.files)
	for _, patch := range patches {
		files[patch.Path] = patch.New
	}
	return p.open(p.style, files)
}

// apply tries edits by the rules of a grammar.
func (p *project) apply(g *compiler.Grammar, allowSideEffects bool, edits ...viewEdit) *writeback.Outcome {
	s := writeback.Subject{
		View: p.view, Grammar: g, Reading: p.reading, Random: rand.NewChaCha8([32]byte{}),
		Files: xmi.PatchConfig{
			Others: func() ([]string, string) { return []string{diagramPath}, "" }, ReadFile: p.readFile, WhyReadOnly: func(string) string { return "" },
		},
		Try: func(_ context.Context, patches []*xmi.Patch) (*model.Model, *runtime.View, []source.Diagnostic, error) {
			next, err := p.with(patches)
			if err != nil {
				panic(err) // the writer must not rely on the trial for as much as a readable file
			}
			return next.model, next.view, []source.Diagnostic{{Severity: source.Error, Message: "it fails"}}, nil
		},
	}
	outcome, _ := writeback.Apply(context.Background(), s, writeback.ParseEdits(s, source.NewFile("edits.json", p.marshal(edits))), allowSideEffects)
	return outcome
}

// A viewEdit names objects by their rows.
type viewEdit struct {
	op, row, class string
	values         map[*ecore.Feature][]any // JSON's, or a rowLink
	members        string                   // those that a refusal has offered
}

type rowLink string

func (e viewEdit) feature() *ecore.Feature { return slices.Collect(maps.Keys(e.values))[0] }

func (p *project) marshal(edits []viewEdit) string {
	keys := identity.NewKeys(identity.Of(p.view))
	spell := func(f *ecore.Feature, entries []any, isEntry bool) any {
		list := slices.Clone(entries)
		for i, entry := range list {
			if link, ok := entry.(rowLink); ok {
				list[i] = map[string]string{"key": keys.Of(p.rows[string(link)])}
			}
		}
		if f.Many() && !isEntry {
			return append([]any{}, list...)
		}
		return append(list, nil)[0]
	}
	var texts []string
	for _, e := range edits {
		members := map[string]any{"op": e.op}
		if e.op == "create" {
			values := map[string]any{}
			for f, entries := range e.values {
				values[f.Name] = spell(f, entries, false)
			}
			members["class"], members["values"] = e.class, values
		} else if members["object"] = keys.Of(p.rows[e.row]); e.op != "delete" {
			members["feature"], members["value"] = e.feature().Name, spell(e.feature(), e.values[e.feature()], e.op != "set")
		}
		text, _ := json.Marshal(members)
		texts = append(texts, strings.TrimSuffix(string(text), "}")+e.members+"}")
	}
	return `{"edits": [` + strings.Join(texts, ",\n") + "]}"
}

// cell returns what a feature of an object holds, as an edit would spell it.
func (p *project) cell(m *model.Model, object model.ID, f *ecore.Feature) (entries []any) {
	v := m.Get(object, f)
	all := []value.Value{v}
	if f.Many() {
		all = slices.Collect(v.All())
	}
	for _, v := range all {
		switch kind := v.Kind(); {
		case v.IsNull():
		case kind == value.KindObject:
			entries = append(entries, rowLink(p.rowName(v.Object())))
		case kind == value.KindBool:
			entries = append(entries, v.Bool())
		case kind == value.KindEnum:
			entries = append(entries, v.Enum().Name)
		case kind.IsNumeric() && json.Valid([]byte(v.String())):
			entries = append(entries, json.Number(v.String()))
		default:
			entries = append(entries, v.String())
		}
	}
	return entries
}

var hardTexts = []string{"a", "b", "ab", "c", "<a>", "<b & \"c\" 'd'>", "é", "<€ 😀>", "two\nlines\r\n", " a\tb ", "]]>", "&amp;", "a b", "//@x.0", "#"}

// randomEntries returns values of a feature's type, whether or not the query can give them.
func (p *project) randomEntries(d dice, f *ecore.Feature, count int) (entries []any) {
	for range count {
		var entry any
		switch {
		case f.IsReference():
			if object := pick(d, p.view.Model.Instances(f.Class(), true)); p.view.Model.Owns(object) {
				entry = rowLink(p.rowName(object))
			}
		case f.DataType().IsEnum():
			entry = pick(d, f.DataType().Literals).Name
		case value.KindOf(f.DataType()) == value.KindBool:
			entry = d.percent(50)
		case value.KindOf(f.DataType()).IsFloating():
			entry = json.Number(d.word("0.0", "1.0", "2.0", "7.0", "-2.5"))
		case value.KindOf(f.DataType()).IsNumeric():
			entry = json.Number(d.word("0", "1", "2", "3", "-1", "40", "41"))
		default:
			entry = pick(d, hardTexts)
		}
		if entry != nil && !slices.Contains(entries, entry) {
			entries = append(entries, entry)
		}
	}
	return entries
}

func (p *project) randomValue(d dice, f *ecore.Feature) []any {
	if f.Many() {
		return p.randomEntries(d, f, d.IntN(4))
	} else if (f.IsReference() || f.Type == ecore.EString) && d.percent(10) {
		return nil
	}
	return p.randomEntries(d, f, 1)
}

// randomEdit returns an edit that the grammar does not rule out, with the name of its kind, or no name.
func (p *project) randomEdit(d dice) (e viewEdit, kind string) {
	object := pick(d, slices.Collect(p.view.Model.Objects()))
	q := p.view.Query(object)
	if e.op = d.word("set", "set", "set", "add", "remove", "create", "delete"); e.op == "create" {
		q = pick(d, p.definition.Queries)
	}
	e.row, e.class, e.values = p.rowName(object), q.Class.Name, map[*ecore.Feature][]any{}
	writable := those(q.Class.AllFeatures(), func(f *ecore.Feature) bool { return p.grammar.WhyNotWritable(q, f) == "" })
	f := pick(d, those(writable, func(f *ecore.Feature) bool { return e.op == "set" || f.Many() }))
	switch {
	case e.op == "delete" && p.grammar.WhyNotDeletable(q) == "":
		return e, e.op
	case e.op == "create" && p.grammar.WhyNotCreatable(q) == "":
		for _, f := range those(writable, func(*ecore.Feature) bool { return d.percent(45) }) {
			e.values[f] = p.randomValue(d, f)
		}
		return e, e.op
	case f == nil || e.op == "delete" || e.op == "create":
		return e, ""
	case e.op == "set":
		e.values[f] = p.randomValue(d, f)
	case e.op == "add":
		e.values[f] = p.randomEntries(d, f, 1)
	default:
		e.values[f] = those(p.cell(p.view.Model, object, f), func(entry any) bool {
			link, isLink := entry.(rowLink)
			_, isInView := p.rows[string(link)]
			return !isLink || isInView
		})
		e.values[f] = e.values[f][d.IntN(max(1, len(e.values[f]))):]
	}
	if e.op != "set" {
		if e.values[f] = e.values[f][:min(1, len(e.values[f]))]; len(e.values[f]) == 0 {
			return e, ""
		}
	}
	return e, e.op + map[bool]string{false: " an attribute", true: " a reference"}[f.IsReference()]
}

// applyChoosing answers the refusals that offer choices, as a user would.
func (p *project) applyChoosing(d dice, g *compiler.Grammar, e *viewEdit) *writeback.Outcome {
	var into []string
	for {
		outcome := p.apply(g, true, *e)
		if outcome.Refusal == nil || outcome.Refusal.Choices == nil || len(into) > 8 {
			return outcome
		}
		e.members = ", " + pick(d, outcome.Refusal.Choices).Member
		if place, isContainer := strings.CutPrefix(e.members, `, "into": {`); isContainer {
			alias, _, _ := strings.Cut(place, ":")
			into = append(those(into, func(other string) bool { return !strings.HasPrefix(other, alias) }), strings.TrimSuffix(place, "}"))
			if e.members = `, "into": {` + strings.Join(into, ", ") + "}"; strings.Contains(outcome.Refusal.Message, "none of them") {
				return outcome // two new objects have chosen one place
			}
		}
	}
}
