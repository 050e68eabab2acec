package report

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"neojoin/internal/base/escape"
	"neojoin/internal/source"
)

const (
	tabWidth = 4

	// An excerpt shows at most this many characters of a line, of which at most lead come before the marked ones.
	maxExcerpt, lead = 120, 60
)

// An excerpt is a source line as shown, with the terminal cells that are marked in it.
type excerpt struct {
	text          string
	start, length int
}

// excerptAt marks a location in its first line. It reads only the columns nearby, since a whole model may be on that line.
func excerptAt(file *source.File, l source.Location) excerpt {
	offset := func(column int) int {
		return file.Offset(source.Position{Line: l.Start.Line, Column: column}, source.CodePoints)
	}
	skipped := max(l.Start.Column-2*maxExcerpt, 0)
	near := file.Text[offset(skipped+1):offset(l.Start.Column+2*maxExcerpt)]
	end := l.End.Column - skipped
	if l.End.Line > l.Start.Line {
		end = utf8.RuneCountInString(strings.TrimRight(near, " \t")) + 1
	}
	return newExcerpt(near, l.Start.Column-skipped, end)
}

// newExcerpt marks the columns from start up to end, which count code points from 1.
// At least one cell is marked, be it the one after the line.
func newExcerpt(line string, start, end int) excerpt {
	first := 1
	if length := utf8.RuneCountInString(line); length > maxExcerpt {
		first = max(min(start-lead, length-maxExcerpt+1), 1)
	}
	var e excerpt
	var text strings.Builder
	cells, column := 0, 0
	show := func(s string) {
		n := cellWidth(s)
		if column < start {
			e.start += n
		} else if column < end {
			e.length += n
		}
		text.WriteString(s)
		cells += n
	}
	if first > 1 {
		show("…")
	}
	for _, r := range line {
		if column++; column >= first+maxExcerpt {
			show("…")
			break
		}
		switch {
		case column < first:
		case r == '\t':
			show(strings.Repeat(" ", tabWidth-cells%tabWidth))
		default:
			show(escape.Terminal(string(r)))
		}
	}
	e.text, e.length = strings.TrimRight(text.String(), " "), max(e.length, 1)
	return e
}

// cellWidth returns how many cells of a terminal s takes.
func cellWidth(s string) int {
	cells := 0
	for _, r := range s {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			cells += 2
		default:
			cells++
		}
	}
	return cells
}
