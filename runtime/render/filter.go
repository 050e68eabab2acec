package render

import (
	"bytes"
	"context"
	"slices"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/cases"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/cores"
	"neojoin/internal/objects/columns"
	"neojoin/runtime"
)

// A matcher finds a text in the values of objects. It serves one goroutine.
type matcher struct {
	*speller
	wanted   []byte
	inTable  bool // which shows the contents of an object as a value
	isNumber bool // the wanted text may be part of one
	folder   cases.Caser
	buffer   []byte
}

// filtered returns the objects that have a text in a value. It searches whole values, although a preview cuts them.
func filtered(ctx context.Context, view *runtime.View, objects []id, text string, inTable bool) []id {
	var workers sync.WaitGroup
	parts := slices.Collect(slices.Chunk(objects, max(1000, (len(objects)+cores.Count()-1)/cores.Count())))
	for i, part := range parts {
		workers.Go(func() {
			m := &matcher{speller: newScene(view).speller(whole), inTable: inTable, folder: cases.Fold()}
			m.wanted = m.fold([]byte(text))
			m.isNumber = len(bytes.Trim(m.wanted, "0123456789+-.einftya")) == 0
			parts[i] = m.filter(ctx, part)
		})
	}
	workers.Wait()
	return slices.Concat(parts...)
}

func (m *matcher) filter(ctx context.Context, objects []id) (found []id) {
	var class *ecore.Class
	var features []columns.Reader
	for i, object := range objects {
		if i%4096 == 0 && ctx.Err() != nil {
			return nil
		} else if m.Class(object) != class {
			class = m.Class(object)
			features = slices.DeleteFunc(slices.Clone(m.readers.Of(class)), func(f columns.Reader) bool { return !m.inTable && m.holdsChildren(f.Feature) })
		}
		for j := range features {
			if m.matches(&features[j], features[j].Get(object)) {
				found = append(found, object)
				break
			}
		}
	}
	return found
}

func (m *matcher) matches(f *columns.Reader, v value.Value) bool {
	switch kind := v.Kind(); {
	case v.IsNull(), kind.IsNumeric() && kind != value.KindChar && !m.isNumber:
		return false
	case kind.IsIterable():
		for i := range v.Len() {
			if m.matches(f, v.At(i)) {
				return true
			}
		}
		return false
	}
	m.buffer = m.appendBare(m.buffer[:0], *f, v)
	return bytes.Contains(m.fold(m.buffer), m.wanted)
}

// fold may change its argument.
func (m *matcher) fold(text []byte) []byte {
	for i, c := range text {
		if c >= utf8.RuneSelf {
			return m.folder.Bytes(text)
		} else if 'A' <= c && c <= 'Z' {
			text[i] += 'a' - 'A'
		}
	}
	return text
}
