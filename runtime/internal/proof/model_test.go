package proof

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
)

// An element is an object of a model that is being generated.
type element struct {
	number int
	class  *ecore.Class
	links  map[*ecore.Feature][]*element
}

func (e *element) hasRoom(f *ecore.Feature) bool { return f.Many() || len(e.links[f]) == 0 }

// A modelWriter generates one XMI file.
type modelWriter struct {
	dice
	strings.Builder
	elements []*element
	ids      []int // by element
	valid    bool
}

// generateModel returns an XMI file with size objects below its root. Unless it is to be valid, some lack their IDs.
func generateModel(d dice, p *ecore.Package, size int, valid bool) string {
	w := &modelWriter{dice: d, ids: d.Perm(size + 1), valid: valid}
	top := w.add(p.Class(topName))
	concrete := those(p.Classes(), func(c *ecore.Class) bool { return !c.Abstract && c != top.class })
	for range size {
		w.contain(w.add(pick(d, concrete)))
	}
	density := d.between(1, 4)
	for _, e := range w.elements {
		for _, f := range e.class.AllFeatures() {
			if f.IsReference() && !f.Containment && !f.IsContainer() && !f.Derived {
				w.link(e, f, d.between(0, density))
			}
		}
	}
	w.write(top, "s:"+topName, ` xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI"`+
		` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:s="`+nsURI+`"`, "")
	return w.String()
}

func (w *modelWriter) add(class *ecore.Class) *element {
	e := &element{len(w.elements), class, map[*ecore.Feature][]*element{}}
	w.elements = append(w.elements, e)
	return e
}

// contain puts e into an earlier element. The root has room for any.
func (w *modelWriter) contain(e *element) {
	for {
		parent := pick(w.dice, w.elements[:e.number])
		f := pick(w.dice, those(parent.class.AllFeatures(), func(f *ecore.Feature) bool {
			return f.Containment && e.class.IsSubclassOf(f.Class()) && parent.hasRoom(f)
		}))
		if f != nil {
			parent.links[f] = append(parent.links[f], e)
			return
		}
	}
}

func (w *modelWriter) link(e *element, f *ecore.Feature, count int) {
	fitting := those(w.elements, func(target *element) bool { return target.class.IsSubclassOf(f.Class()) })
	for range count {
		target := pick(w.dice, fitting)
		if target == nil || !e.hasRoom(f) || f.Unique && slices.Contains(e.links[f], target) {
			continue
		}
		if back := f.Opposite; back != nil {
			if !target.hasRoom(back) {
				continue
			}
			target.links[back] = append(target.links[back], e)
		}
		e.links[f] = append(e.links[f], target)
	}
}

func (w *modelWriter) write(e *element, tag, header, indent string) {
	fmt.Fprintf(w, `%s<%s%s xmi:id="o%d"`, indent, tag, header, e.number)
	for _, f := range e.class.AllFeatures() {
		if words := w.words(e, f); len(words) > 0 {
			fmt.Fprintf(w, ` %s="%s"`, f.Name, strings.Join(words, " "))
		}
	}
	containments := those(e.class.AllFeatures(), func(f *ecore.Feature) bool { return f.Containment && len(e.links[f]) > 0 })
	if len(containments) == 0 {
		fmt.Fprintln(w, "/>")
		return
	}
	fmt.Fprintln(w, ">")
	for _, f := range containments {
		for _, child := range e.links[f] {
			w.write(child, f.Name, ` xsi:type="s:`+child.class.Name+`"`, indent+"  ")
		}
	}
	fmt.Fprintf(w, "%s</%s>\n", indent, tag)
}

// words returns what the XML attribute of a feature holds.
func (w *modelWriter) words(e *element, f *ecore.Feature) (words []string) {
	switch {
	case f.Containment, f.Derived, f.ID && !w.valid && w.percent(50):
		return nil
	case f.IsReference():
		for _, target := range e.links[f] {
			words = append(words, "o"+strconv.Itoa(target.number))
		}
		return words
	case f.ID && f.Type == ecore.EString:
		return []string{string(rune('a' + w.ids[e.number]))}
	case f.ID:
		return []string{strconv.Itoa(w.ids[e.number])}
	}
	count := min(1, w.IntN(5))
	if f.Many() {
		count = w.IntN(4)
	}
	a := attributes[slices.IndexFunc(attributes, func(a attribute) bool { return a.name == f.Name })]
	for range count {
		if word := pick(w.dice, a.literals); !f.Unique || !slices.Contains(words, word) {
			words = append(words, word)
		}
	}
	return words
}
