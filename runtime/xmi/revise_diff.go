package xmi

import (
	"bytes"
	"slices"

	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/model"
)

// A textDiff finds the elements in which the new text of a file differs from the old.
// Any alignment that it finds is right. Its guesses only decide how small the difference is.
type textDiff struct {
	model    *model.Model
	objects  fileObjects
	old, new []byte
	edits

	// The place up to which the texts are aligned.
	i, j   int
	next   int      // the first of the objects whose element starts at i or later
	inside model.ID // the object of the last start tag that was passed
	closed int      // how many elements of objects have ended since
}

// edits are in the order of the file.
type edits struct {
	retagged []retagging
	removed  []removal
	inserted []insertion
	shifts   []displacement
	respaced bool // white space between elements differs
	first    int  // the offset of the first difference
}

type retagging struct {
	object   model.ID
	old, new []byte // the start tags
}

// A removal is the element of an object, with those of the objects up to end.
type removal struct {
	object, end model.ID
	text        []byte
}

type insertion struct {
	parent model.ID
	before model.ID // the first of the old objects that follow it, or the ID after the file's last
	text   []byte
	offset int
}

// A displacement says how much further on the elements lie that were at an offset or after it.
type displacement struct{ from, by int }

// maxEdits is where reading a file anew is as quick.
const maxEdits = 20_000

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

// compare reports whether the texts differ only in white space between elements, in start tags, and in whole elements of objects.
func (d *textDiff) compare() bool {
	d.first, d.inside = commonPrefix(d.old, d.new), value.NoID
	if d.first < d.objects.offsetOf(0) {
		return false
	}
	for differs := d.first; differs < len(d.old) || differs+d.j-d.i < len(d.new); differs = d.i + commonPrefix(d.old[d.i:], d.new[d.j:]) {
		if k := d.objects.firstFrom(differs+1) - 1; k >= d.next {
			d.i, d.j, d.next = d.objects.offsetOf(k), d.j+d.objects.offsetOf(k)-d.i, k
			d.inside, d.closed = d.objects.at(k), 1
		}
		for more := true; more && (d.i < len(d.old) || d.j < len(d.new)); {
			i, j := xmlio.SkipSpace(d.old, d.i), xmlio.SkipSpace(d.new, d.j)
			d.i, d.j, d.respaced = i, j, d.respaced || !bytes.Equal(d.old[d.i:i], d.new[d.j:j])
			d.noteShift()
			if more = d.passEqual(); !more && !d.passDifferent() {
				return false
			}
			more = more && d.i <= differs
		}
		if d.noteShift(); len(d.shifts)+len(d.retagged) > maxEdits {
			return false
		}
	}
	return true
}

// keepsLines reports whether only start tags differ, and each has as many lines as before.
func (e *edits) keepsLines() bool {
	breaks := func(tag []byte) int {
		return bytes.Count(tag, []byte("\n")) + bytes.Count(tag, []byte("\r")) - bytes.Count(tag, []byte("\r\n"))
	}
	return !e.respaced && len(e.removed)+len(e.inserted) == 0 && !slices.ContainsFunc(e.retagged, func(r retagging) bool {
		return breaks(r.old) != breaks(r.new) || xmlio.IsEmptyTag(r.old) != xmlio.IsEmptyTag(r.new)
	})
}

func (d *textDiff) noteShift() {
	if last := len(d.shifts) - 1; last < 0 || d.shifts[last].by != d.j-d.i {
		d.shifts = append(d.shifts, displacement{d.i, d.j - d.i})
	}
}

func (d *textDiff) atObject() bool { return d.i == d.objects.offsetOf(d.next) }

// parent returns the object whose content is at hand, or NoID.
func (d *textDiff) parent() model.ID {
	for ; d.closed > 0 && d.inside != value.NoID; d.closed-- {
		d.inside = d.model.Container(d.inside)
	}
	return d.inside
}

// passEqual goes past a piece of markup, or a whole element that is no object, if both texts have it.
func (d *textDiff) passEqual() bool {
	end := xmlio.MarkupEnd(d.old, d.i)
	if !d.atObject() {
		end = xmlio.ElementEnd(d.old, d.i)
	}
	piece := d.old[d.i:end]
	if !bytes.HasPrefix(d.new[d.j:], piece) || len(piece) == 0 && d.j < len(d.new) {
		return false
	}
	if d.atObject() {
		d.enter(xmlio.IsEmptyTag(piece))
	} else if xmlio.IsEndTag(d.old, d.i) {
		d.closed++
	}
	d.i, d.j = end, d.j+len(piece)
	return true
}

func (d *textDiff) enter(empty bool) {
	if d.inside, d.next, d.closed = d.objects.at(d.next), d.next+1, 0; empty {
		d.closed = 1
	}
}

func (d *textDiff) passDifferent() bool {
	was, now := d.old[d.i:xmlio.MarkupEnd(d.old, d.i)], d.new[d.j:xmlio.MarkupEnd(d.new, d.j)]
	switch starts := xmlio.IsStartTag(d.new, d.j); {
	case !d.atObject():
		return starts && d.insert()
	case !starts:
		return d.remove()
	case bytes.Equal(xmlio.TagName(was), xmlio.TagName(now)) && d.goesOnAlike(len(was), len(now)):
		return d.retag(was, now)
	case d.comesSoon(d.new, d.j, was):
		return d.insert()
	case d.comesSoon(d.old, d.i, now) || !bytes.Equal(xmlio.TagName(was), xmlio.TagName(now)):
		return d.remove()
	}
	return d.retag(was, now)
}

// goesOnAlike reports whether the texts agree for a while after two tags.
func (d *textDiff) goesOnAlike(was, now int) bool {
	const while = 256
	rest := d.old[d.i+was:]
	return bytes.HasPrefix(d.new[d.j+now:], rest[:min(len(rest), while)])
}

// comesSoon reports whether one of the next siblings of the element at i starts with a tag.
func (d *textDiff) comesSoon(doc []byte, i int, tag []byte) bool {
	// Where many tags have changed, this one most likely has too, and looking far ahead for each would cost more than reading anew.
	for range max(2, 64-len(d.retagged)/4) {
		if i = xmlio.SkipSpace(doc, xmlio.ElementEnd(doc, i)); i == len(doc) || xmlio.IsEndTag(doc, i) {
			return false
		} else if bytes.HasPrefix(doc[i:], tag) {
			return true
		}
	}
	return false
}

func (d *textDiff) insert() bool {
	end := xmlio.ElementEnd(d.new, d.j)
	d.inserted, d.j = append(d.inserted, insertion{d.parent(), d.objects.first + model.ID(d.next), d.new[d.j:end], d.j}), end
	return d.parent() != value.NoID && len(d.inserted) <= maxEdits
}

func (d *textDiff) remove() bool {
	end := xmlio.ElementEnd(d.old, d.i)
	object, after := d.objects.at(d.next), d.objects.firstFrom(end)
	d.removed = append(d.removed, removal{object, d.objects.first + model.ID(after), d.old[d.i:end]})
	d.i, d.next, d.inside, d.closed = end, after, d.model.Container(object), 0
	return d.inside != value.NoID
}

// retag also takes the content of an element that is empty in only one of the texts.
func (d *textDiff) retag(was, now []byte) bool {
	d.retagged = append(d.retagged, retagging{d.objects.at(d.next), was, now})
	d.i, d.j = d.i+len(was), d.j+len(now)
	d.enter(xmlio.IsEmptyTag(was) && xmlio.IsEmptyTag(now))
	if xmlio.IsEmptyTag(was) == xmlio.IsEmptyTag(now) {
		return true
	}
	doc, at, take := d.new, &d.j, func() bool { return xmlio.IsStartTag(d.new, d.j) && d.insert() }
	if xmlio.IsEmptyTag(now) {
		doc, at, take = d.old, &d.i, func() bool { return d.atObject() && d.remove() }
	}
	for *at = xmlio.SkipSpace(doc, *at); !xmlio.IsEndTag(doc, *at); *at = xmlio.SkipSpace(doc, *at) {
		if !take() {
			return false
		}
	}
	endTag := "</" + string(xmlio.TagName(now)) + ">"
	isWellFormed := bytes.HasPrefix(doc[*at:], []byte(endTag))
	*at, d.closed = *at+len(endTag), d.closed+1
	return isWellFormed
}
