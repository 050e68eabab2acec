package xmlio

import (
	"strings"

	"neojoin/internal/source"
)

// enclosed moves past a construct that starts at pos with open, and returns the span inside it.
func (r *Reader) enclosed(open, closing, what string) source.Span {
	start := r.pos + len(open)
	length := strings.Index(r.doc[start:], closing)
	if length < 0 {
		r.fail(r.pos, "this %s has no closing %q", what, closing)
		return source.Span{}
	}
	r.pos = start + length + len(closing)
	return source.Span{Start: start, End: start + length}
}

// instruction skips a processing instruction, and takes the version from the XML declaration.
func (r *Reader) instruction() {
	inside := r.enclosed("<?", "?>", "processing instruction")
	text := r.doc[inside.Start:inside.End]
	end, _ := scanName(text, 0)
	switch {
	case end == 0:
		r.expected(inside.Start, `a name after "<?"`)
	case text[:end] != "xml":
	case r.rooted:
		r.fail(inside.Start-len("<?"), "the XML declaration must come first in the file")
	default:
		r.declaration(inside)
	}
}

func (r *Reader) declaration(inside source.Span) {
	_, version, found := strings.Cut(r.doc[inside.Start:inside.End], "version")
	version = strings.ReplaceAll(strings.TrimLeft(version, "= \t\r\n"), "'", `"`)
	r.version11 = strings.HasPrefix(version, `"1.1"`)
	if found && !r.version11 && !strings.HasPrefix(version, `"1.0"`) {
		r.fail(inside.Start, `the version of XML must be "1.0" or "1.1"`)
	}
}

// commentOrSection reads what starts with "<!", and reports whether that gave a Text.
func (r *Reader) commentOrSection() bool {
	switch rest := r.doc[r.pos:]; {
	case strings.HasPrefix(rest, "<!--"):
		r.comment()
	case strings.HasPrefix(rest, "<![CDATA[") && len(r.open) > 0:
		r.Span = r.enclosed("<![CDATA[", "]]>", "CDATA section")
		r.Text = r.unescape(r.Span.Start, r.Span.End, inSection)
		return r.err == nil && (r.keepSpace || skipSpace(r.Text, 0) < len(r.Text))
	case strings.HasPrefix(rest, "<!DOCTYPE") && !r.rooted:
		r.documentType()
	default:
		r.expected(r.pos+len("<!"), `"--" after "<!"`)
	}
	return false
}

func (r *Reader) comment() {
	r.enclosed("<!--", "--", "comment")
	if r.byteAt(r.pos) != '>' {
		r.fail(r.pos-len("--"), `a comment must not hold "--"`)
		return
	}
	r.pos++
}

// documentType skips the DOCTYPE with the declarations inside it.
func (r *Reader) documentType() {
	start := r.pos
	for depth := 0; r.pos < len(r.doc) && r.err == nil; {
		switch rest := r.doc[r.pos:]; {
		case strings.HasPrefix(rest, "<!--"):
			r.comment()
		case rest[0] == '"' || rest[0] == '\'':
			r.enclosed(rest[:1], rest[:1], "text")
		case rest[0] == '<':
			depth++
			r.pos++
		case rest[0] == '>':
			r.pos++
			if depth--; depth == 0 {
				return
			}
		default:
			r.pos++
		}
	}
	r.fail(start, `this DOCTYPE has no closing ">"`)
}
