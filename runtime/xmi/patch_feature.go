package xmi

import (
	"bytes"
	"slices"
	"sort"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/source"
	"neojoin/runtime/internal/xmlmap"
	"neojoin/runtime/model"
)

// A featureEdit changes what the element of an object says of one feature.
type featureEdit struct {
	*fileEdit
	spelling
	holder model.ID
	box    *box // that of the holder
}

func (p *patcher) writeFeature(holder model.ID, f *ecore.Feature) {
	e, class := p.editOf(p.Model.File(holder)), p.Model.Class(holder)
	w := &featureEdit{e, e.spellingOf(class, f), holder, e.box(p.Model.Offset(holder))}
	switch flaws := p.Model.Flaws(f); {
	case e.path == "" || xmlmap.IsDocumentRoot(class):
		p.refuse(holder, "%s has no element of its own to write %s in", p.Model.Describe(holder), f)
	case flaws != nil && flaws(holder) != nil && (f.Many() || f.IsReference()):
		p.refuse(holder, "%s of %s has a flaw, so not all that it holds is known: %s", f.Name, p.Model.Describe(holder), flaws(holder).Cause)
	case !w.isSupported():
		p.refuse(holder, "%s is written in a form that neojoin only reads", f)
	case f.Containment:
		w.writeChildren()
	default:
		w.writeValues()
	}
}

// attribute returns the XML attribute that the feature has in the holder's tag.
func (w *featureEdit) attribute() (xmlio.RawAttr, bool) {
	for a := range xmlio.RawAttrs(w.text, w.box.start) {
		if w.featureOfAttribute(w.class, a.Name) == w.feature {
			return a, true
		}
	}
	return xmlio.RawAttr{}, false
}

// featureOfChild returns the feature that an element in the holder's stands for, or nil.
func (w *featureEdit) featureOfChild(child source.Span) *ecore.Feature {
	if id := w.objects.startingAt(child.Start); id != value.NoID {
		return w.Model.ContainingFeature(id)
	}
	return w.featureOfElement(w.class, xmlio.TagName(w.text[child.Start:child.End]))
}

// elements returns those that hold one value or link each, and the box around them.
func (w *featureEdit) elements() (around *box, elements []source.Span) {
	for child := range w.children(w.box) {
		switch {
		case !bytes.Equal(xmlio.Local(xmlio.TagName(w.text[child.Start:child.End])), []byte(w.outerName())) || w.featureOfChild(child) != w.feature:
		case w.isWrapped():
			around = w.fileEdit.box(child.Start)
			around.parent = w.box
			return around, slices.Collect(w.children(around))
		default:
			elements = append(elements, child)
		}
	}
	return w.box, elements
}

// writeValues changes an attribute, or a reference that is no containment.
func (w *featureEdit) writeValues() {
	was, now := entriesOf(w.Model.Get(w.holder, w.feature)), w.savedEntries(w.draft.Get(w.holder, w.feature))
	a, isAttribute := w.attribute()
	fitsAttribute := !slices.ContainsFunc(now, func(v value.Value) bool { return !w.fitsAttribute(w.fileEdit, v) })
	if w.isContent {
		w.replaceContent(w.element(w.box.start), w.joined(w.holder, now, 0))
		return
	}
	around, elements := w.box, []source.Span(nil)
	if !isAttribute || w.feature.Many() || w.feature.IsReference() {
		around, elements = w.elements()
	}
	switch {
	case isAttribute && len(elements) == 0 && len(now) > 0 && fitsAttribute:
		w.changeAttribute(a, was, now)
	case !isAttribute && len(elements) > 0 && (!fitsAttribute || !w.prefersAttribute() || !w.wereElementsNeeded(was)):
		w.changeElements(around, elements, was, now)
	default:
		if isAttribute {
			w.removeAttribute(a)
		}
		for _, element := range elements {
			w.removeChild(around, element)
		}
		if len(now) > 0 && fitsAttribute && w.prefersAttribute() {
			w.addAttribute(now)
		} else if len(now) > 0 {
			w.addElements(around, mapped(now, w.valueElement))
		}
	}
}

// wereElementsNeeded reports whether EMF would have chosen elements for the old values, and not the file's author.
func (w *featureEdit) wereElementsNeeded(was []value.Value) bool {
	return len(was) == 0 || slices.ContainsFunc(was, func(v value.Value) bool { return !w.fitsAttribute(w.fileEdit, v) })
}

func (w *featureEdit) valueElement(v value.Value) func(string) string {
	return func(string) string { return w.newScope(w.holder).valueElement(w.spelling, v) }
}

func (w *featureEdit) joined(at model.ID, entries []value.Value, quote byte) string {
	return w.newScope(at).joined(w.spelling, entries, quote)
}

func entriesOf(v value.Value) []value.Value {
	if v.Kind().IsIterable() {
		return slices.Collect(v.All())
	} else if v.IsNull() {
		return nil
	}
	return []value.Value{v}
}

func mapped[T, U any](items []T, convert func(T) U) []U {
	result := make([]U, len(items))
	for i, item := range items {
		result[i] = convert(item)
	}
	return result
}

func (w *featureEdit) replaceContent(element source.Span, text string) {
	if b := w.fileEdit.box(element.Start); w.isEmptyTag(b) {
		w.replace(source.Span{Start: b.tagEnd - len("/>"), End: b.tagEnd}, ">"+text+"</"+string(xmlio.TagName(w.text[b.start:b.tagEnd]))+">")
	} else {
		w.replace(w.content(element), text)
	}
}

// changeAttribute keeps the words of the entries that stay.
func (w *featureEdit) changeAttribute(a xmlio.RawAttr, was, now []value.Value) {
	quote, words := w.text[a.Value.End], w.linkWords(a.Value)
	if !w.feature.Many() && len(words) == 1 && w.feature.IsReference() && w.text[words[0].Start] == '#' {
		a.Value.Start = words[0].Start + 1
		w.rewrite(a.Value, strings.TrimPrefix(w.joined(w.holder, now, quote), "#"))
		return
	} else if !w.feature.Many() || len(words) > len(was) {
		w.rewrite(a.Value, w.joined(w.holder, now, quote))
		return
	}
	var texts []string
	for i, from := range keptEntries(was[:len(words)], now) {
		if from < 0 {
			texts = append(texts, w.joined(w.holder, now[i:i+1], quote))
		} else {
			texts = append(texts, w.keptWord(words[from], quote))
		}
	}
	w.rewrite(a.Value, strings.Join(texts, " "))
}

// keptWord returns an entry of a list that is rewritten. If it is a link, its target may have another name now.
func (w *featureEdit) keptWord(word source.Span, quote byte) string {
	start := word.Start + bytes.LastIndexByte(w.text[word.Start:word.End], ' ') + 1
	if l := w.follow(w.fileEdit, w.text[start:word.End]); w.feature.IsReference() && l != nil && l.target != value.NoID {
		return string(w.text[word.Start:start]) + escaped(l.text, quote)
	}
	return w.source(word)
}

// linkWords returns the entries of an attribute's value. A link starts with its type, if that is given.
func (e *fileEdit) linkWords(within source.Span) (words []source.Span) {
	for word := range xmlio.Words(e.text, within) {
		if last := len(words) - 1; last >= 0 && isTypeName(e.source(words[last]), e.source(word)) {
			words[last].End = word.End
		} else {
			words = append(words, word)
		}
	}
	return words
}

// keptEntries returns for each new entry the index of the old one that it is, or -1. Those ascend, and are as many as can.
func keptEntries(was, now []value.Value) []int {
	var distinct value.Index
	var places [][]int
	for i, v := range was {
		number, added := distinct.Add(v)
		if added {
			places = append(places, nil)
		}
		places[number] = append(places[number], i)
	}
	from := slices.Repeat([]int{-1}, len(now))
	for i, v := range now {
		if number := distinct.Find(v); number >= 0 && len(places[number]) > 0 {
			from[i], places[number] = places[number][0], places[number][1:]
		}
	}
	return longestAscending(from)
}

// longestAscending replaces by -1 all numbers but those of a longest ascending subsequence.
func longestAscending(numbers []int) []int {
	var ends []int // for each length, the index of the least number that ends such a sequence
	before := make([]int, len(numbers))
	for i, n := range numbers {
		if n < 0 {
			continue
		}
		length := len(ends)
		if length > 0 && numbers[ends[length-1]] > n {
			length = sort.Search(length, func(k int) bool { return numbers[ends[k]] > n })
		}
		if before[i] = -1; length > 0 {
			before[i] = ends[length-1]
		}
		if length == len(ends) {
			ends = append(ends, i)
		}
		ends[length] = i
	}
	kept := slices.Repeat([]int{-1}, len(numbers))
	for i := slices.Max(append(ends[max(0, len(ends)-1):], -1)); i >= 0; i = before[i] {
		kept[i] = numbers[i]
	}
	return kept
}

func (w *featureEdit) changeElements(around *box, elements []source.Span, was, now []value.Value) {
	isPlain := func(element source.Span) bool {
		return !bytes.Contains(w.text[element.Start:xmlio.MarkupEnd(w.text, element.Start)], []byte("nil="))
	}
	if !w.feature.IsReference() && !w.feature.Many() && len(now) == 1 && !now[0].IsNull() && isPlain(elements[0]) {
		w.replaceContent(elements[0], w.joined(w.holder, now, 0))
		return
	}
	from := slices.Repeat([]int{-1}, len(now))
	if w.feature.Many() && len(elements) <= len(was) {
		from = keptEntries(was[:len(elements)], now)
	}
	w.rearrange(around, len(elements), func(i int) source.Span { return elements[i] }, from,
		func(i int) func(string) string { return w.valueElement(now[i]) },
		func(i int) { w.removeChild(around, elements[i]) })
}

// rearrange turns some old elements into a list of new ones. From has the old element that each new one is, or -1.
func (w *featureEdit) rearrange(around *box, old int, spanOf func(int) source.Span, from []int, render func(int) func(string) string, remove func(int)) {
	stays, last := make([]bool, old), -1
	for i, was := range from {
		switch {
		case was >= 0:
			stays[was], last = true, was
		case last >= 0:
			w.insertAfter(around, spanOf(last), render(i))
		default:
			w.insertBefore(around, spanOf(0).Start, render(i))
		}
	}
	for i := range old {
		if !stays[i] {
			remove(i)
		}
	}
}

// addAttribute puts it where EMF would: after those of the earlier features.
func (w *featureEdit) addAttribute(entries []value.Value) {
	features := w.class.AllFeatures()
	at, quote := w.box.start+1+len(xmlio.TagName(w.text[w.box.start:w.box.tagEnd])), byte('"')
	passed, all := false, slices.Collect(xmlio.RawAttrs(w.text, w.box.start))
	for _, a := range all {
		other := w.featureOfAttribute(w.class, a.Name)
		if quote, passed = w.text[a.Value.End], passed || slices.Index(features, other) > slices.Index(features, w.feature); !passed {
			at = a.Value.End + 1
		}
	}
	text := w.newScope(w.holder).attribute(w.spelling, entries, quote)
	// Where each attribute has a line of its own, so does this.
	if len(all) > 1 && !slices.ContainsFunc(all[1:], func(a xmlio.RawAttr) bool { return w.indentOf(a.Start) == "" }) {
		if text = text[1:]; at < all[0].Start && w.indentOf(all[0].Start) == "" {
			at, text = all[0].Start, text+w.indentOf(all[1].Start)
		} else {
			text = w.indentOf(all[1].Start) + text
		}
	}
	w.insertAt(at, text)
}

// addElements gives a feature that has none its elements, after those of the earlier features.
func (w *featureEdit) addElements(around *box, elements []func(string) string) {
	features := w.class.AllFeatures()
	if around == w.box && w.isWrapped() {
		inner := elements
		elements = []func(string) string{func(indent string) string { return w.newScope(w.holder).wrapper(w.spelling, inner, indent) }}
	}
	var last, later source.Span
	for child := range w.children(around) {
		if around == w.box && slices.Index(features, w.featureOfChild(child)) > slices.Index(features, w.feature) {
			later = child
			break
		}
		last = child
	}
	for _, element := range elements {
		switch {
		case later.End > 0:
			w.insertBefore(around, w.startWithComments(later.Start), element)
		case last.End > 0:
			w.insertAfter(around, last, element)
		default:
			around.first, around.inserted = append(around.first, element), true
		}
	}
}
