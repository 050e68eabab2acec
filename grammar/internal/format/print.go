package format

import (
	"strings"

	"neojoin/grammar/internal/parser"
	"neojoin/grammar/internal/syntax"
	"neojoin/internal/source"
)

const indentation = "    "

// A level is the inside of a pair of brackets, or the file.
type level struct {
	opener int  // the index of the opening bracket
	outer  int  // the indent of its line
	item   int  // the indent of the line where the current item starts
	spread bool // the first item is not on the line of the opening bracket
}

type printer struct {
	out      strings.Builder
	text     string
	lineEnd  string
	tokens   []syntax.Token
	places   []place
	comments []source.Span // those not yet printed

	levels  []level
	indent  int   // of the current line
	indents []int // of the line of each token printed
	leader  int   // the index of the first token in the current line
	leaders []int // likewise for each token printed
}

// Print returns the text in the standard layout. It gives up once that exceeds the size limit.
func Print(text string, file syntax.Result) string {
	p := printer{text: text, lineEnd: "\n", tokens: file.Tokens, places: layOut(file), comments: file.Comments, levels: []level{{outer: -1}}}
	if strings.Contains(text, "\r\n") {
		p.lineEnd = "\r\n"
	} else if strings.Count(text, "\r") > strings.Count(text, "\n") {
		p.lineEnd = "\r"
	}
	p.places[len(p.tokens)-1] = place{breaking: always, item: true}
	for i := 0; i < len(p.tokens) && p.out.Len() <= syntax.MaxSize; i++ {
		p.token(i)
	}
	if mark := "\uFEFF"; strings.HasPrefix(text, mark) {
		return mark + p.out.String()
	}
	return p.out.String()
}

func (p *printer) level() *level { return &p.levels[len(p.levels)-1] }

func (p *printer) token(i int) {
	t := &p.tokens[i]
	if p.level().spread && t.IsCloser() && t.Kind != parser.RPAREN {
		p.places[i].breaking = always
	}
	if p.separate(i) {
		p.leader = i
		p.level().spread = p.level().spread || i == p.level().opener+1
	}
	p.out.WriteString(t.Text)
	p.indents, p.leaders = append(p.indents, p.indent), append(p.leaders, p.leader)
	if p.startsItem(i) {
		p.level().item = p.indent
	}
	switch {
	case t.IsOpener():
		p.levels = append(p.levels, level{opener: i, outer: p.indent, item: p.indent})
	case t.IsCloser():
		// A brace after a condition of several lines belongs to the first of them.
		p.indent = p.level().outer
		p.levels = p.levels[:len(p.levels)-1]
	}
}

func (p *printer) startsItem(i int) bool {
	return p.places[i].item || len(p.levels) > 1 && (i == p.level().opener+1 || p.tokens[i-1].Kind == parser.COMMA)
}

// indentOf returns the indent of a line that starts with the token at i.
func (p *printer) indentOf(i int) int {
	switch t, owner := &p.tokens[i], p.places[i].owner; {
	case t.IsCloser():
		return p.level().outer
	case owner != 0 && (t.Kind == parser.LBRACE || t.Kind == parser.ELSE && p.leadsLine(owner)):
		return p.indents[owner]
	case owner != 0:
		return p.indents[owner] + 1
	case p.startsItem(i):
		return p.level().outer + 1
	default:
		return p.level().item + 1
	}
}

// leadsLine reports whether no more than "} else" stands before the "if" at i.
func (p *printer) leadsLine(i int) bool {
	leader := p.leaders[i]
	return leader == i || p.tokens[leader].Kind == parser.ELSE || p.tokens[leader].Kind == parser.RBRACE
}

// separate prints all that stands before the token at i, and reports whether that breaks the line.
func (p *printer) separate(i int) (broken bool) {
	t, how := &p.tokens[i], p.places[i].breaking
	start := 0
	if i > 0 {
		start = p.tokens[i-1].End
	}
	commented := false
	for len(p.comments) > 0 && p.comments[0].Start < t.Start {
		comment := p.comments[0]
		if lines := lineBreaks(p.text[start:comment.Start]); lines > 0 || p.out.Len() == 0 {
			p.newLine(p.commentIndent(i), !broken && how == paragraph || lines > 1 && (broken || !p.followsOpener(i)))
			broken = true
		} else {
			p.out.WriteByte(' ')
		}
		p.comment(p.text[comment.Start:comment.End])
		start, commented, p.comments = comment.End, true, p.comments[1:]
	}
	switch lines := lineBreaks(p.text[start:t.Start]); {
	case t.Kind == parser.EOF:
		p.newLine(0, false)
	case how >= always && !broken, lines > 0 && (commented || how != never):
		keepsBlank := lines > 1 && p.places[i].item && p.separable(i) && (broken || !p.followsOpener(i))
		p.newLine(p.indentOf(i), keepsBlank || how == paragraph && !broken)
		return true
	case commented || !p.places[i].tight || syntax.Fuse(&p.tokens[i-1], t):
		p.out.WriteByte(' ')
	}
	return broken
}

func (p *printer) followsOpener(i int) bool { return i > 0 && p.tokens[i-1].IsOpener() }

// separable reports whether an empty line may stand before the item at i: not between the clauses of a query.
func (p *printer) separable(i int) bool {
	kind := p.tokens[i].Kind
	return len(p.levels) > 1 || i == 0 || p.places[i].breaking == paragraph || kind == parser.IMPORT || kind == parser.PARAM || kind == parser.DERIVE
}

func (p *printer) commentIndent(i int) int {
	if p.tokens[i].IsCloser() {
		return p.level().outer + 1
	}
	return p.indentOf(i)
}

func (p *printer) newLine(indent int, blank bool) {
	if p.out.Len() == 0 {
		return
	}
	if blank {
		p.out.WriteString(p.lineEnd)
	}
	p.out.WriteString(p.lineEnd)
	p.out.WriteString(strings.Repeat(indentation, indent))
	p.indent = indent
}

// comment prints a comment as it is, but aligns a column of stars.
func (p *printer) comment(text string) {
	last := p.lineEnd[len(p.lineEnd)-1:]
	lines := strings.Split(text, last)
	for i := 1; i < len(lines); i++ {
		line := strings.TrimLeft(lines[i], " \t")
		if !strings.HasPrefix(line, "*") {
			p.out.WriteString(text)
			return
		}
		lines[i] = strings.Repeat(indentation, p.indent) + " " + line
	}
	p.out.WriteString(strings.TrimRight(strings.Join(lines, last), " \t"))
}

func lineBreaks(space string) int {
	return strings.Count(space, "\n") + strings.Count(space, "\r") - strings.Count(space, "\r\n")
}
