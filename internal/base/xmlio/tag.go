package xmlio

import (
	"strings"

	"neojoin/internal/source"
)

func (r *Reader) startTag() Kind {
	doc, start := r.doc, r.pos+1
	i, qualified := scanName(doc, start)
	switch {
	case i == start:
		return r.expected(i, `an element's name after "<" (a plain "<" is written &lt;)`)
	case len(r.open) == 0 && r.rooted:
		return r.fail(r.pos, "<%s> is a second root element; put several roots inside one <xmi:XMI>", brief(doc[start:i]))
	case len(r.open) == MaxDepth:
		return r.fail(r.pos, "elements nest deeper than the limit of %d levels", MaxDepth)
	}
	r.rooted = true
	r.Span = source.Span{Start: r.pos, End: i}
	r.Name = Name{r.defaultSpace, doc[start:i]}
	r.open = append(r.open, openElement{source.Span{Start: start, End: i}, len(r.bindings)})
	r.Attrs = r.Attrs[:0]
	for {
		next := skipSpace(doc, i)
		c := r.byteAt(next)
		if c == '>' {
			r.pos = next + 1
			break
		}
		if c == '/' && r.byteAt(next+1) == '>' {
			r.pos, r.empty = next+2, true
			break
		}
		if next == i {
			return r.expected(i, `a space, ">" or "/>"`)
		}
		var special bool
		if i, special = r.attribute(next); r.err != nil {
			return Done
		}
		qualified = qualified || special
	}
	if qualified {
		r.applyNamespaces()
	}
	if len(r.Attrs) > 1 {
		r.checkRepeats()
	}
	if r.err != nil {
		return Done
	}
	return Start
}

// attribute adds the attribute at start to Attrs, under its name as written.
// It returns where it ends, and whether namespaces concern it.
func (r *Reader) attribute(start int) (end int, qualified bool) {
	doc := r.doc
	i, qualified := scanName(doc, start)
	if i == start {
		r.expected(i, `an attribute, ">" or "/>"`)
		return i, false
	}
	name := doc[start:i]
	if !strings.HasPrefix(doc[i:], `="`) {
		if i = skipSpace(doc, i); r.byteAt(i) != '=' {
			r.expected(i, `"=" after `+brief(name))
			return i, false
		}
		if i = skipSpace(doc, i+1); r.byteAt(i) != '"' && r.byteAt(i) != '\'' {
			r.expected(i, "the value of "+brief(name)+" in quotes")
			return i, false
		}
	} else {
		i++
	}
	end = skipPlain(doc, i+1)
	value := doc[i+1 : end]
	if r.byteAt(end) != doc[i] {
		length := strings.IndexByte(doc[end:], doc[i])
		if length < 0 {
			r.fail(i, "the value of %s has no closing quote", brief(name))
			return i, false
		}
		end += length
		value = r.unescape(i+1, end, inAttribute)
	}
	r.Attrs = append(r.Attrs, Attr{})
	a := &r.Attrs[len(r.Attrs)-1]
	a.Local, a.Value, a.Span = name, value, source.Span{Start: start, End: end + 1}
	return end + 1, qualified || name == "xmlns"
}

func (r *Reader) checkRepeats() {
	if a := firstRepeat(r.Attrs); a != nil {
		r.fail(a.Span.Start, "the attribute %s is given twice", brief(a.Local))
	}
}

func firstRepeat(attrs []Attr) *Attr {
	const few = 16 // up to here, comparing all pairs beats a map
	if len(attrs) <= few {
		for i := 1; i < len(attrs); i++ {
			for j := range i {
				if attrs[i].Local == attrs[j].Local && attrs[i].Space == attrs[j].Space {
					return &attrs[i]
				}
			}
		}
		return nil
	}
	seen := make(map[Name]bool, len(attrs))
	for i := range attrs {
		if seen[attrs[i].Name] {
			return &attrs[i]
		}
		seen[attrs[i].Name] = true
	}
	return nil
}

func (r *Reader) endTag() Kind {
	start := r.pos + 2
	end, _ := scanName(r.doc, start)
	name := r.doc[start:end]
	closing := skipSpace(r.doc, end)
	switch {
	case name == "":
		return r.expected(start, `an element's name after "</"`)
	case r.byteAt(closing) != '>':
		return r.expected(closing, `">"`)
	case len(r.open) == 0:
		return r.fail(r.pos, "</%s> closes no element", brief(name))
	}
	if tag := r.open[len(r.open)-1].tag; name != r.doc[tag.Start:tag.End] {
		open, line := r.innermost()
		return r.fail(r.pos, "found </%s>, but <%s> of line %d is still open", brief(name), open, line)
	}
	r.pos = closing + 1
	return r.pop()
}

func (r *Reader) pop() Kind {
	last := len(r.open) - 1
	if outer := r.open[last].bindings; outer < len(r.bindings) {
		r.unbind(outer)
	}
	r.open = r.open[:last]
	return End
}
