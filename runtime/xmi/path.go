package xmi

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/files"
	"neojoin/runtime/internal/xmlmap"
	"neojoin/runtime/model"
)

// walk follows a path such as "//@a.0/@b", "/1/@a[name='x']" or, in a metamodel, "//Class/feature".
func (l *loader) walk(d *document, path string) (model.ID, error) {
	step, rest, more := strings.Cut(path[1:], "/")
	position, ok := 0, true
	if step != "" {
		position, ok = parsePosition(step)
	}
	if !ok {
		return 0, errors.New(`a path starts with "//", or with the position of a root as in "/1/"`)
	}
	if position >= len(d.rootsAndGaps) {
		return 0, fmt.Errorf("there is no root at position %d, since the file has %d", position, len(d.rootsAndGaps))
	}
	id, err := d.rootsAndGaps[position], error(nil)
	if id == value.NoID {
		return 0, errGap
	}
	id = l.startOfPath(id, rest)
	for more && err == nil {
		step, rest, more = strings.Cut(rest, "/")
		if name, ok := strings.CutPrefix(step, "@"); ok {
			id, err = l.stepByFeature(id, name)
		} else {
			id, err = l.stepByName(id, step)
		}
	}
	return id, err
}

// startOfPath returns the root, or the object in a DocumentRoot if a path does not name its element first.
// A tool that saves without a DocumentRoot writes such paths.
func (l *loader) startOfPath(root model.ID, path string) model.ID {
	t, row := l.find(root)
	if t.mapping == nil || !xmlmap.IsDocumentRoot(t.Class) {
		return root
	}
	first, _, _ := strings.Cut(path, "/")
	for f, links := range t.Links {
		if content := links.Of(row); len(content) == 1 && content[0] >= 0 && first != "@"+f.Name && !strings.HasPrefix(first, "@"+f.Name+".") {
			return content[0]
		}
	}
	return root
}

func parsePosition(text string) (int, bool) {
	position, err := strconv.Atoi(text)
	return position, err == nil && position >= 0
}

func (l *loader) stepByFeature(id model.ID, step string) (model.ID, error) {
	t, row := l.find(id)
	name, keys, keyed := strings.Cut(step, "[")
	position, positioned := 0, false
	if dot := strings.LastIndexByte(name, '.'); dot >= 0 && !keyed {
		if position, positioned = parsePosition(name[dot+1:]); positioned {
			name = name[:dot]
		}
	}
	s := t.slot(name)
	if s == nil || s.class == nil {
		return 0, fmt.Errorf("the class %s has no reference %s", t.Class, quote(name))
	}
	entries := t.Links[s.feature].Of(row)
	switch {
	case keyed:
		return l.stepByKeys(id, s, keys)
	case s.many && !positioned:
		return 0, fmt.Errorf("%s holds many objects, so the step needs a position, as in @%s.0", s.feature, name)
	case len(entries) == 0:
		return 0, fmt.Errorf("%s is empty there", s.feature)
	case position >= len(entries):
		return 0, fmt.Errorf("%s ends at position %d there", s.feature, len(entries)-1)
	}
	s.counted = max(s.counted, position+1)
	return l.follow(t.document, entries[position])
}

// An indexKey names an index of the children of one object, without which many paths into one
// long list would take quadratic time.
type indexKey struct {
	object  model.ID
	feature *ecore.Feature // nil for the names of all children
	keys    string
}

func (l *loader) index(key indexKey, fill func(map[string]model.ID) error) (map[string]model.ID, error) {
	if index, ok := l.indexes[key]; ok {
		return index, nil
	}
	index := map[string]model.ID{}
	if err := fill(index); err != nil {
		return nil, err
	}
	if l.indexes == nil {
		l.indexes = map[indexKey]map[string]model.ID{}
	}
	l.indexes[key] = index
	return index, nil
}

// stepByName finds a child by its name, as in metamodels and UML: "name", "name.1" for the second of that name,
// or "%source%" for an annotation.
func (l *loader) stepByName(id model.ID, step string) (model.ID, error) {
	t, row := l.find(id)
	index, _ := l.index(indexKey{object: id}, func(index map[string]model.ID) error {
		counts := map[string]int{}
		for _, f := range t.Features() {
			for _, child := range t.Links[f].Of(row) {
				if f.Containment && child >= 0 {
					name := l.elementName(child)
					index[name+"."+strconv.Itoa(counts[name])] = child
					counts[name]++
				}
			}
		}
		return nil
	})
	name := files.Unescape(step)
	if end := strings.LastIndexByte(step, '%'); end > 0 && step[0] == '%' {
		name = "%" + files.Unescape(step[1:end]) + step[end:]
	}
	for _, key := range []string{name + ".0", name, files.Unescape(step) + ".0"} {
		if child, ok := index[key]; ok {
			return child, nil
		}
	}
	if t.Class.Feature(step) != nil {
		return 0, fmt.Errorf(`the step %s must start with "@" and name a reference`, quote(step))
	}
	return 0, fmt.Errorf("%s has no element %s", quote(l.elementName(id)), quote(name))
}

func (l *loader) elementName(id model.ID) string {
	t, row := l.find(id)
	text := func(feature string) string {
		l.consulted[feature] = true
		if c := t.Columns[t.Class.Feature(feature)]; c != nil && !c.At(row).IsNull() {
			return c.At(row).String()
		}
		return ""
	}
	if t.Class.Name == "EAnnotation" {
		return "%" + text("source") + "%"
	}
	return text("name")
}
