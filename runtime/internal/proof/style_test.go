package proof

import (
	"encoding/binary"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"

	"neojoin/runtime/model"
)

// A style is one way in which tools and people lay out a file.
type style struct {
	encoding, lineEnd, indent, quote string

	wrapped  bool // each attribute has its own line
	paths    bool // objects have no xmi:id
	hrefs    bool // links are elements
	lists    bool // the values of a list are elements
	endTags  bool // an empty element has one too
	comments bool
}

func randomStyle(d dice) style {
	return style{
		encoding: d.word("UTF-8", "UTF-8", "marked UTF-8", "UTF-16", "ISO-8859-1", "US-ASCII"), lineEnd: d.word("\n", "\n", "\r\n", ""),
		indent: d.word("  ", "  ", "\t", "    "), quote: d.word(`"`, `"`, "'"),
		wrapped: d.percent(15), paths: d.percent(50), hrefs: d.percent(20), lists: d.percent(70), endTags: d.percent(15), comments: d.percent(40),
	}
}

var (
	generatedTag       = regexp.MustCompile(`^( *)<([\w:]+)(.*?)(/?)>$`)
	generatedAttribute = regexp.MustCompile(` ([\w:]+)="([^"]*)"`)
	linkName           = regexp.MustCompile(`^(one|many|back)\d+$`)
)

// format lays out the text of a generated model. Each object gets an xmi:uuid, which no link uses and neojoin does not read,
// so that a test knows it again.
func (s style) format(text string, m *model.Model) string {
	paths := map[string]string{}
	for id := range m.Objects() {
		if paths[m.XMIID(id)] = m.XMIID(id); s.paths {
			paths[m.XMIID(id)] = string(m.AppendPath(nil, id))
		}
	}
	var out strings.Builder
	line := func(depth int, text string) {
		if out.WriteString(s.lineEnd); s.lineEnd != "" {
			out.WriteString(strings.Repeat(s.indent, depth))
		}
		out.WriteString(text)
	}
	attribute := func(name, value string) string { return name + "=" + s.quote + value + s.quote }
	fmt.Fprintf(&out, `<?xml version="1.0" encoding="%s"?>`, strings.TrimPrefix(s.encoding, "marked "))
	for generated := range strings.Lines(text) {
		tag := generatedTag.FindStringSubmatch(strings.TrimSuffix(generated, "\n"))
		if tag == nil {
			line(strings.Index(generated, "<")/2, strings.TrimSpace(generated))
			continue
		}
		depth, mark := len(tag[1])/2, ""
		var attributes, children []string
		for _, a := range generatedAttribute.FindAllStringSubmatch(tag[3], -1) {
			name, words := a[1], strings.Fields(a[2])
			for i := 0; i < len(words) && linkName.MatchString(name); i++ {
				words[i] = paths[words[i]]
			}
			switch {
			case name == "xmi:id":
				if mark = a[2]; !s.paths {
					attributes = append(attributes, attribute(name, mark))
				}
				attributes = append(attributes, attribute("xmi:uuid", mark))
			case linkName.MatchString(name) && s.hrefs:
				for _, word := range words {
					class := m.Class(objectWithID(m, paths, word)).Name
					children = append(children, "<"+name+" "+attribute("xsi:type", "s:"+class)+" "+attribute("href", "#"+word)+"/>")
				}
			case (name == "tags" || name == "nums") && s.lists:
				for _, word := range words {
					children = append(children, "<"+name+">"+word+"</"+name+">")
				}
			default:
				attributes = append(attributes, attribute(name, strings.Join(words, " ")))
			}
		}
		if s.comments {
			line(depth, "<!-- before "+mark+` <a name="b"/> -->`)
		}
		gap := " "
		if s.wrapped && s.lineEnd != "" {
			gap = s.lineEnd + strings.Repeat(s.indent, depth+2)
		}
		start := "<" + tag[2] + " " + strings.Join(attributes, gap)
		switch isEmpty := tag[4] != ""; {
		case isEmpty && children == nil && s.endTags:
			line(depth, start+"></"+tag[2]+">")
		case isEmpty && children == nil:
			line(depth, start+"/>")
		default:
			line(depth, start+">")
			for _, child := range children {
				line(depth+1, child)
			}
			if isEmpty {
				line(depth, "</"+tag[2]+">")
			}
		}
	}
	return out.String() + s.lineEnd
}

func objectWithID(m *model.Model, paths map[string]string, link string) model.ID {
	all := slices.Collect(m.Objects())
	return all[slices.IndexFunc(all, func(id model.ID) bool { return paths[m.XMIID(id)] == link })]
}

// encode takes a text that the encoding can hold.
func (s style) encode(text string) []byte {
	switch s.encoding {
	case "marked UTF-8":
		return []byte("\uFEFF" + text)
	case "UTF-16":
		data, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\uFEFF"+text)))
		return data
	case "ISO-8859-1":
		var data []byte
		for _, r := range text {
			data = append(data, byte(r))
		}
		return data
	}
	return []byte(text)
}

// decode fails for bytes that are not in the style's encoding.
func (s style) decode(data []byte) (text string, ok bool) {
	switch s.encoding {
	case "marked UTF-8":
		return strings.CutPrefix(string(data), "\uFEFF")
	case "UTF-16":
		units := make([]uint16, len(data)/2)
		_, err := binary.Decode(data, binary.LittleEndian, units)
		text, ok = strings.CutPrefix(string(utf16.Decode(units)), "\uFEFF")
		return text, ok && err == nil
	case "ISO-8859-1":
		runes := make([]rune, len(data))
		for i, b := range data {
			runes[i] = rune(b)
		}
		return string(runes), true
	case "US-ASCII":
		return string(data), !slices.ContainsFunc(data, func(b byte) bool { return b > 127 })
	}
	return string(data), true
}
