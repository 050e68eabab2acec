package xmi

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"sort"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/source"
	"neojoin/runtime/internal/xmlmap"
	"neojoin/runtime/model"
)

// A fileEdit collects the changes to the text of one file.
type fileEdit struct {
	*patcher
	latestText
	path    string
	file    *model.File // nil for one that was not read as a model
	objects fileObjects

	splices   []*splice
	sorted    bool
	boxes     map[int]*box // by their offsets
	removalOf map[model.ID]*splice
	moved     []source.Span
	relinked  int

	// What it has found out about the file.
	outermost  func() int
	indentStep func() string
	typing     func() typing
	namesTypes func() bool // its links are typed names
	mappings   map[*ecore.Class]*xmlmap.Class
	scopes     map[model.ID]map[string]string
	followed   map[string]*relinking
	resolved   map[string][]*model.File
}

// A splice replaces a span. One that lies within another counts only where that text is moved.
type splice struct {
	source.Span
	text  func() string // nil for a removal
	moves bool          // the removed text is inserted elsewhere
}

// A box is an element whose children change.
type box struct {
	start, tagEnd int
	parent        *box // set for a wrapper, which goes with its last child

	removed  map[int]int // the ends of the children, by their starts
	inserted bool
	first    []func(indent string) string // the children for an element that has none
}

func (e *fileEdit) source(s source.Span) string { return string(e.text[s.Start:s.End]) }

func (e *fileEdit) add(s *splice) *splice {
	e.splices, e.sorted = append(e.splices, s), false
	return s
}

func (e *fileEdit) replace(span source.Span, text string) {
	if text != e.source(span) {
		e.add(&splice{Span: span, text: func() string { return text }})
	}
}

// rewrite is replace for a span with links. The same text may now lead elsewhere, and must not follow its old target.
func (e *fileEdit) rewrite(span source.Span, text string) {
	e.add(&splice{Span: span, text: func() string { return text }})
}

func (e *fileEdit) insertAt(offset int, text string) {
	e.replace(source.Span{Start: offset, End: offset}, text)
}

// sort puts an insertion before the span that starts there, and a longer span before those within it.
func (e *fileEdit) sort() {
	if !e.sorted {
		slices.SortStableFunc(e.splices, func(a, b *splice) int {
			return cmp.Or(a.Start-b.Start, min(1, a.End-a.Start)-min(1, b.End-b.Start), b.End-a.End)
		})
		e.sorted = true
	}
}

// editsWithin returns the outermost splices inside a span, other than the one that removes it.
func (e *fileEdit) editsWithin(span source.Span, removal *splice) (edits []source.Edit) {
	e.sort()
	done := span.Start
	for _, s := range e.splices[sort.Search(len(e.splices), func(i int) bool { return e.splices[i].Start >= span.Start }):] {
		if s.Start >= span.End {
			break
		} else if s == removal || s.End > span.End || s.End == span.Start || s.Start < done && s.End <= done {
			continue
		}
		edit := source.Edit{Span: source.Span{Start: max(s.Start, done), End: s.End}}
		if s.text != nil {
			edit.Text = s.text()
		}
		edits, done = append(edits, edit), s.End
	}
	return edits
}

func applied(text []byte, span source.Span, edits []source.Edit) []byte {
	size := span.End - span.Start
	for _, edit := range edits {
		size += len(edit.Text)
	}
	result, done := make([]byte, 0, size), span.Start
	for _, edit := range edits {
		result, done = append(append(result, text[done:edit.Span.Start]...), edit.Text...), edit.Span.End
	}
	return append(result, text[done:span.End]...)
}

func (e *fileEdit) element(start int) source.Span {
	return source.Span{Start: start, End: xmlio.ElementEnd(e.text, start)}
}

func (e *fileEdit) box(start int) *box {
	if e.boxes[start] == nil {
		e.boxes[start] = &box{start: start, tagEnd: xmlio.MarkupEnd(e.text, start), removed: map[int]int{}}
	}
	return e.boxes[start]
}

func (e *fileEdit) isEmptyTag(b *box) bool { return xmlio.IsEmptyTag(e.text[b.start:b.tagEnd]) }

// children yields the spans of the elements in a box.
func (e *fileEdit) children(b *box) func(func(source.Span) bool) {
	return func(yield func(source.Span) bool) {
		for i := b.tagEnd; !e.isEmptyTag(b) && i < len(e.text) && !xmlio.IsEndTag(e.text, i); {
			child := e.element(i)
			if xmlio.IsStartTag(e.text, i) && !yield(child) {
				return
			}
			i = child.End
		}
	}
}

// content returns the span between the tags of an element that is not an empty tag.
func (e *fileEdit) content(element source.Span) source.Span {
	return source.Span{Start: xmlio.MarkupEnd(e.text, element.Start), End: bytes.LastIndexByte(e.text[:element.End], '<')}
}

// indentOf returns the line break and the indentation before the element at an offset, or "" if it starts no line.
func (e *fileEdit) indentOf(start int) string {
	space := e.text[xmlio.SpaceBefore(e.text, start):start]
	at := bytes.LastIndexAny(space, "\r\n")
	if at > 0 && space[at-1] == '\r' && space[at] == '\n' {
		at--
	} else if at < 0 {
		return ""
	}
	return string(space[at:])
}

// deeper returns the indentation for the children of an element with some indentation.
func (e *fileEdit) deeper(indent string) string {
	if indent == "" {
		return ""
	}
	return indent + e.indentStep()
}

func (e *fileEdit) findIndentStep() string {
	for i := xmlio.MarkupEnd(e.text, e.outermost()); i < len(e.text); i = xmlio.MarkupEnd(e.text, i) {
		if xmlio.IsStartTag(e.text, i) {
			return strings.TrimLeft(e.indentOf(i), "\r\n")
		}
	}
	return "  "
}

func (e *fileEdit) findOutermost() int {
	reader := xmlio.NewReader("", e.text)
	reader.Next()
	return reader.Span.Start
}

// lineOf is indentOf, but takes the outermost element to start a line if the file has several.
func (e *fileEdit) lineOf(b *box) string {
	if indent := e.indentOf(b.start); indent != "" || b.start != e.outermost() {
		return indent
	} else if at := bytes.IndexByte(e.text, '\n'); at > 0 && e.text[at-1] == '\r' {
		return "\r\n"
	} else if at >= 0 {
		return "\n"
	}
	return ""
}

// removeChild also takes the line on which the child stands.
func (e *fileEdit) removeChild(b *box, child source.Span) *splice {
	b.removed[child.Start] = child.End
	return e.add(&splice{Span: source.Span{Start: child.Start - len(e.indentOf(child.Start)), End: child.End}})
}

// insertAfter leaves a comment on the line of the sibling with that.
func (e *fileEdit) insertAfter(b *box, sibling source.Span, element func(indent string) string) {
	at, indent := sibling.End, e.indentOf(sibling.Start)
	if rest := bytes.TrimLeft(e.text[at:], " \t"); indent != "" && bytes.HasPrefix(rest, []byte("<!--")) {
		at = xmlio.MarkupEnd(e.text, len(e.text)-len(rest))
	}
	e.insertChild(b, at, indent, element)
}

// startWithComments returns the start of the comments on the lines above an element, which tell of that.
func (e *fileEdit) startWithComments(start int) int {
	for {
		before := e.text[:xmlio.SpaceBefore(e.text, start)]
		if !bytes.HasSuffix(before, []byte("-->")) {
			return start
		}
		at := bytes.LastIndex(before, []byte("<!--"))
		if at < 0 || xmlio.MarkupEnd(e.text, at) != len(before) || e.indentOf(at) != e.indentOf(start) {
			return start
		}
		start = at
	}
}

func (e *fileEdit) insertBefore(b *box, sibling int, element func(indent string) string) {
	indent := e.indentOf(sibling)
	e.insertChild(b, sibling-len(indent), indent, element)
}

func (e *fileEdit) insertChild(b *box, at int, indent string, element func(indent string) string) {
	b.inserted = true
	e.add(&splice{Span: source.Span{Start: at, End: at}, text: func() string { return indent + element(indent) }})
}

// closeBoxes gives an end tag to the elements that get their first children, and takes it from those that lose their last, as EMF would.
func (e *fileEdit) closeBoxes() {
	for _, start := range slices.Backward(slices.Sorted(maps.Keys(e.boxes))) {
		switch b := e.boxes[start]; {
		case len(b.first) > 0:
			e.open(b)
		case len(b.removed) > 0 && !b.inserted:
			i := xmlio.SkipSpace(e.text, b.tagEnd)
			for b.removed[i] > 0 {
				i = xmlio.SkipSpace(e.text, b.removed[i])
			}
			if !xmlio.IsEndTag(e.text, i) {
				continue
			} else if end := xmlio.MarkupEnd(e.text, i); b.parent != nil {
				e.removeChild(b.parent, source.Span{Start: b.start, End: end})
			} else {
				e.replace(source.Span{Start: b.tagEnd - 1, End: end}, "/>")
			}
		}
	}
}

func (e *fileEdit) open(b *box) {
	own := e.lineOf(b)
	children := func() string {
		var text strings.Builder
		for _, element := range b.first {
			text.WriteString(e.deeper(own) + element(e.deeper(own)))
		}
		return text.String()
	}
	if e.isEmptyTag(b) {
		e.add(&splice{Span: source.Span{Start: b.tagEnd - len("/>"), End: b.tagEnd}, text: func() string {
			return ">" + children() + own + "</" + string(xmlio.TagName(e.text[b.start:b.tagEnd])) + ">"
		}})
		return
	}
	end := e.content(e.element(b.start)).End
	at, closing := end-len(e.indentOf(end)), ""
	if at == end {
		closing = own
	}
	e.add(&splice{Span: source.Span{Start: at, End: at}, text: func() string { return children() + closing }})
}

// removeAttribute takes the white space before it or, where it starts a line that goes on, that after it.
func (e *fileEdit) removeAttribute(a xmlio.RawAttr) {
	span := source.Span{Start: xmlio.SpaceBefore(e.text, a.Start), End: a.Value.End + 1}
	if next := xmlio.SkipSpace(e.text, span.End); e.indentOf(a.Start) != "" && e.indentOf(next) == "" && next > span.End && e.text[next] != '/' && e.text[next] != '>' {
		span = source.Span{Start: a.Start, End: next}
	}
	e.add(&splice{Span: span})
}

// reindented returns the text of an element that has moved, with another indentation and name.
func reindented(element []byte, from, to, name string) string {
	var text strings.Builder
	old := xmlio.TagName(element)
	for i := 0; i < len(element); {
		end := xmlio.MarkupEnd(element, i)
		piece := string(element[i:end])
		if i == 0 || end == len(element) {
			piece = strings.Replace(piece, string(old), name, 1)
		}
		// White space that is all the content of an element is a value.
		isValue := xmlio.IsEndTag(element, end) && i > 0 && xmlio.IsStartTag(element, bytes.LastIndexByte(element[:i], '<')) && !xmlio.IsEmptyTag(element[:i])
		if from != "" && to != "" && strings.TrimSpace(piece) == "" && !isValue {
			piece = strings.ReplaceAll(piece, from, to)
		}
		text.WriteString(piece)
		i = end
	}
	return text.String()
}
