package xmlio

import (
	"maps"
	"slices"
	"strings"
)

// GuessSibling returns a second reader that stands before what looks like a later sibling of
// the current Start, once 1/parts of the remaining text has passed, and the offset of that tag.
// The reader is nil if there is none.
//
// The guess goes by indentation. It is proved right when r meets a sibling at the offset;
// from there on, both readers give the same tokens.
func (r *Reader) GuessSibling(parts int) (*Reader, int) {
	before := r.doc[:r.Span.Start]
	lineStart := strings.LastIndexAny(before, "\r\n")
	if lineStart < 0 || skipSpace(before, lineStart) < len(before) {
		return nil, 0
	}
	pattern := before[lineStart:] + "<"
	for from := r.pos + (len(r.doc)-r.pos)/parts; ; {
		distance := strings.Index(r.doc[from:], pattern)
		if distance < 0 {
			return nil, 0
		}
		from += distance + len(pattern)
		if end, _ := scanName(r.doc, from); end > from {
			return r.siblingAt(from - 1), from - 1
		}
	}
}

func (r *Reader) siblingAt(offset int) *Reader {
	other := &Reader{
		Locator:    &Locator{path: r.path, doc: r.doc},
		namespaces: namespaces{r.defaultSpace, maps.Clone(r.spaces), slices.Clone(r.bindings)},
		doc:        r.doc, pos: offset, open: slices.Clone(r.open), rooted: true, version11: r.version11,
	}
	other.pop()
	return other
}
