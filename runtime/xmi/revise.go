package xmi

import (
	"bytes"
	"maps"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/decode"
	"neojoin/internal/files"
	"neojoin/internal/source"
	"neojoin/internal/xmlio"
	"neojoin/runtime/model"
)

// A Reading is the result of reading files, with what it takes to follow a change in one of them. It never changes.
type Reading struct {
	Model       *model.Model // nil if a diagnostic is an error
	Diagnostics []source.Diagnostic

	texts     map[string]*revisedText // by path; only of the files that can be revised
	consulted map[string]bool
}

// A revisedText is the latest text of a file. Its tables keep the offsets that their elements had in the first.
type revisedText struct {
	text      []byte
	tables    []*model.Table
	mapped    map[*ecore.Class]bool // the classes whose features may have other names in XML
	shifts    []displacement        // ascending
	revisions int
}

// A displacement says that what followed an offset in the first text now lies further on, by this and the earlier ones together.
type displacement struct{ after, by int }

// Past these limits, reading a file anew is as quick, or frees the memory of its first text.
const (
	maxRevisedElements = 1000
	maxRevisions       = 100
)

func (l *loader) revisable() map[string]*revisedText {
	texts := map[string]*revisedText{}
	for _, d := range l.documents {
		// A flaw has an offset within a tag, and an object of Ecore has values that are derived from its attributes.
		ofEcore := func(t *table) bool { return t.Class.Package == ecore.Ecore }
		if d.text == nil || d.broken || len(d.spoiled) > 0 || len(d.failures) > 0 || d.qnames != nil || slices.ContainsFunc(d.tables, ofEcore) {
			continue
		}
		f := &revisedText{text: d.text, mapped: map[*ecore.Class]bool{}}
		for _, t := range d.tables {
			f.tables, f.mapped[t.Class] = append(f.tables, t.Table), t.mapping != nil
		}
		texts[d.Path] = f
	}
	return texts
}

// Revise returns what reading would give now that one file has other bytes, having parsed only the start tags that differ. It can do so
// where single-valued attributes have changed that no reference depends on. Otherwise it reports false, and the files must be read anew.
func (r Reading) Revise(path string, data []byte) (Reading, bool) {
	old := r.texts[path]
	if r.Model == nil || old == nil || old.revisions == maxRevisions {
		return r, false
	}
	data, err := files.Unzip(data)
	if err == nil {
		data, err = decode.XML(data)
	}
	v := revision{Reading: r, old: old, text: data, moved: map[int]int{}, first: len(data)}
	if err != nil || !v.compare() {
		return r, false
	}
	next := &revisedText{data, old.tables, old.mapped, old.shifted(v.moved), old.revisions + 1}
	at := locate(xmlio.NewLocator(path, data))
	isStale := func(l source.Location) bool { return l.Path == path && l.End.Line >= at(v.first).Start.Line }
	for _, d := range r.Diagnostics {
		if isStale(d.Location) || slices.ContainsFunc(d.Related, func(related source.Related) bool { return isStale(related.Location) }) {
			return r, false
		}
	}
	file := *r.Model.Files()[slices.IndexFunc(r.Model.Files(), func(f *model.File) bool { return f.Path == path })]
	file.Locate = func(offset int) source.Location { return at(next.offset(offset)) }
	r.Model, r.texts = r.Model.With(&file, v.changes), maps.Clone(r.texts)
	r.texts[path] = next
	return r, true
}

// offset returns where the element is that had an offset in the first text.
func (f *revisedText) offset(first int) int {
	if i := sort.Search(len(f.shifts), func(i int) bool { return f.shifts[i].after >= first }); i > 0 {
		return first + f.shifts[i-1].by
	}
	return first
}

// shifted returns the shifts after the start tags at some first offsets have grown.
func (f *revisedText) shifted(grown map[int]int) []displacement {
	total := 0
	for _, s := range f.shifts {
		grown[s.after], total = grown[s.after]+s.by-total, s.by
	}
	var shifts []displacement
	total = 0
	for _, after := range slices.Sorted(maps.Keys(grown)) {
		total += grown[after]
		shifts = append(shifts, displacement{after, total})
	}
	return shifts
}

// elementBefore returns the object whose element is the last to start before an offset, or nil.
func (f *revisedText) elementBefore(offset int) (found *model.Table, row int) {
	for _, t := range f.tables {
		i := sort.Search(len(t.Offsets), func(i int) bool { return f.offset(int(t.Offsets[i])) >= offset }) - 1
		if i >= 0 && (found == nil || t.Offsets[i] > found.Offsets[row]) {
			found, row = t, i
		}
	}
	return found, row
}

// A revision compares the old text of a file with the new.
type revision struct {
	Reading
	old  *revisedText
	text []byte
	head []byte // of the new text, up to the end of the outermost start tag

	changes []model.Change
	moved   map[int]int // how much each start tag has grown, by its first offset
	first   int         // the offset of the first tag that differs
}

func (v *revision) compare() bool {
	for i, j := 0, 0; len(v.moved) <= maxRevisedElements; {
		same := commonPrefix(v.old.text[i:], v.text[j:])
		if i+same == len(v.old.text) && j+same == len(v.text) {
			return true
		}
		t, row := v.old.elementBefore(i + same)
		if t == nil {
			return false
		}
		start := v.old.offset(int(t.Offsets[row]))
		if start < i {
			return false
		}
		before, after := startTag(v.old.text[start:]), startTag(v.text[start+j-i:])
		if start+len(before) <= i+same || !v.compareTags(t, row, before, after) {
			return false
		}
		v.moved[int(t.Offsets[row])], v.first = len(after)-len(before), min(v.first, start)
		i, j = start+len(before), start+j-i+len(after)
	}
	return false
}

func commonPrefix(a, b []byte) (n int) {
	const block = 1 << 12
	for n+block <= min(len(a), len(b)) && bytes.Equal(a[n:n+block], b[n:n+block]) {
		n += block
	}
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

// startTag returns the tag that text starts with, or nil if it does not end.
func startTag(text []byte) []byte {
	var quote byte
	for i, c := range text {
		switch {
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote == 0 && c == '>':
			return text[:i+1]
		}
	}
	return nil
}

// attributesOf parses a start tag within the outermost one, which has the XML version and, as a rule, the namespaces.
// It returns the attributes that may be features, and as one text all else that the tag says.
func (v *revision) attributesOf(tag []byte) (plain map[string]string, rest string, ok bool) {
	if v.head == nil {
		outermost := xmlio.NewReader("", v.old.text)
		outermost.Next()
		v.head = v.old.text[:outermost.Span.Start+len(startTag(v.old.text[outermost.Span.Start:]))]
		v.head = slices.Concat(bytes.TrimSuffix(bytes.TrimSuffix(v.head, []byte(">")), []byte("/")), []byte(">"))
	}
	reader := xmlio.NewReader("", slices.Concat(v.head, tag))
	if reader.Next() != xmlio.Start || reader.Next() != xmlio.Start {
		return nil, "", false
	}
	plain = map[string]string{}
	others := []string{reader.Source(reader.Span), strconv.FormatBool(bytes.HasSuffix(tag, []byte("/>")))}
	for _, a := range reader.Attrs {
		if a.Space == "" && a.Local != "href" {
			plain[a.Local] = strings.Clone(a.Value)
		} else {
			others = append(others, reader.Source(a.Span))
		}
	}
	for _, declaration := range namespaceDeclaration.FindAll(tag, -1) {
		others = append(others, string(declaration))
	}
	return plain, strings.Join(others, "\x00"), true
}

var namespaceDeclaration = regexp.MustCompile(`xmlns[^=]*=\s*("[^"]*"|'[^']*')`)

func (v *revision) compareTags(t *model.Table, row int, before, after []byte) bool {
	was, restBefore, okBefore := v.attributesOf(before)
	now, restAfter, okAfter := v.attributesOf(after)
	if !okBefore || !okAfter || restBefore != restAfter || v.old.mapped[t.Class] {
		return false
	}
	names := maps.Clone(was)
	maps.Copy(names, now)
	for name := range names {
		old, had := was[name]
		text, has := now[name]
		if had && has && old == text {
			continue
		}
		f := t.Class.Feature(name)
		// An element may give the same feature a value.
		if !v.isFree(t.Class, f) || !had && (bytes.Contains(v.text, []byte("<"+name)) || bytes.Contains(v.text, []byte(":"+name))) {
			return false
		}
		change := model.Change{Object: t.IDs[row], Feature: f, Value: value.Default(f)}
		if has {
			var err error
			if change.Value, err = value.CodecIn(t.Class, f).Parse(text); err != nil {
				return false
			}
		}
		v.changes = append(v.changes, change)
	}
	return true
}

// isFree reports whether f is a single-valued attribute on which nothing else in the model depends.
func (v *revision) isFree(class *ecore.Class, f *ecore.Feature) bool {
	if f == nil || f.IsReference() || f.Many() || f.ID || f == class.IDFeature() || f.Unresolved != "" || v.consulted[f.Name] ||
		class.TypeOf(f).(*ecore.DataType).InstanceClass == "javax.xml.namespace.QName" {
		return false
	}
	return len(class.Parts(f)) == 0 && !slices.ContainsFunc(class.AllFeatures(), func(whole *ecore.Feature) bool { return slices.Contains(class.Parts(whole), f) })
}
