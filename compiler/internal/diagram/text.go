package diagram

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"neojoin/internal/base/escape"
)

// listWidth is where a list of elements or words goes on in a new line.
const listWidth = 92

// WriteText writes each rule with a line for each domain and action.
func (s *Sheet) WriteText(w io.Writer) error {
	t := &textWriter{Writer: bufio.NewWriter(w)}
	for _, look := range looks {
		if s.uses(look.Action) {
			t.markWidth = max(t.markWidth, utf8.RuneCountInString(look.mark))
		}
	}
	for _, section := range s.Sections {
		t.section(section)
	}
	if legend := s.legend(); legend != "" {
		t.paragraph()
		t.line(legend)
	}
	return t.Flush()
}

type textWriter struct {
	*bufio.Writer
	markWidth int
	indent    string
	begun     bool
	lastLabel string
}

// paragraph sets what follows apart from what went before.
func (t *textWriter) paragraph() {
	if t.begun {
		t.WriteByte('\n')
	}
	t.begun = true
}

func (t *textWriter) line(text string) {
	t.WriteString(t.indent + escape.Terminal(text) + "\n")
	t.lastLabel = ""
}

// indented writes a heading, and then the body below it.
func (t *textWriter) indented(heading string, body func()) {
	outer := t.indent
	t.line(heading)
	t.indent += "  "
	body()
	t.indent, t.lastLabel = outer, ""
}

// row writes a line of a rule, without its label if that repeats.
func (t *textWriter) row(label, mark, text string) {
	shown := label
	if label == t.lastLabel {
		shown = ""
	}
	t.line(fmt.Sprintf("%-6s %*s %s", shown, t.markWidth, mark, text))
	t.lastLabel = label
}

func (t *textWriter) section(s Section) {
	rules := func() {
		for _, r := range s.Rules {
			t.paragraph()
			t.indented("rule "+r.Name, func() { t.rule(r) })
		}
	}
	if s.Title == "" {
		rules()
		return
	}
	t.paragraph()
	t.indented(s.Title, func() {
		for _, operator := range s.Notation {
			t.line(operator)
		}
		if s.Remark != "" {
			t.line(s.Remark)
		}
		for _, limit := range s.Limits {
			t.line(limit.String())
		}
		rules()
	})
}

func (t *textWriter) rule(r *Rule) {
	if r.Obstacle != "" {
		t.line("no backward form: " + r.Obstacle)
		return
	}
	t.graph(r.Graph, false)
	for _, nac := range r.NACs {
		t.row("NAC", "", nac.prohibition())
	}
	t.statements("set", r.Assignments, false)
	if r.hasMulti() {
		t.indented("multi-rule, for each match:", func() {
			t.graph(r.Graph, true)
			t.statements("set", r.Assignments, true)
		})
	}
}

func (t *textWriter) graph(g Graph, multi bool) {
	for _, domain := range domains {
		label := string(domain)
		if domain == Correspondence {
			label = "corr"
		}
		for _, look := range looks {
			for _, line := range wrap(g.elements(domain, look.Action, multi), ", ") {
				t.row(label, look.mark, line)
			}
		}
	}
	t.statements("if", g.Conditions, multi)
}

func (t *textWriter) statements(label string, statements []Statement, multi bool) {
	for _, s := range statements {
		if s.Multi == multi {
			t.row(label, "", s.String())
		}
	}
}

// prohibition spells a NAC on one line.
func (g Graph) prohibition() string {
	text := "no " + strings.Join(slices.Concat(g.elements(Source, Forbid, false), g.elements(Correspondence, Forbid, false)), ", ")
	if len(g.Conditions) > 0 {
		text += " with " + strings.Join(convert(g.Conditions, Statement.String), " and ")
	}
	return text
}

// elements spells the nodes and links of one kind. A correspondence names what it joins.
func (g Graph) elements(domain Domain, action Action, multi bool) []string {
	var texts []string
	for _, n := range g.Nodes {
		if n.Domain != domain || n.Action != action || n.Multi != multi {
			continue
		}
		text := n.declaration()
		if domain == Correspondence {
			text += "(" + g.joinedBy(n) + ")"
		}
		texts = append(texts, text)
	}
	for _, e := range g.Edges {
		if e.From.Domain == domain && domain != Correspondence && e.Action == action && e.Multi == multi {
			texts = append(texts, e.From.ID+" →"+e.Name+" "+e.To.ID)
		}
	}
	return texts
}

func (g Graph) joinedBy(corr *Node) string {
	ids := map[Domain][]string{}
	for _, e := range g.Edges {
		if e.From == corr {
			ids[e.To.Domain] = append(ids[e.To.Domain], e.To.ID)
		}
	}
	if ids[Target] == nil {
		return strings.Join(ids[Source], ", ")
	}
	return strings.TrimSpace(strings.Join(ids[Source], ", ") + " ↔ " + strings.Join(ids[Target], ", "))
}

// wrap joins items into lines of about listWidth.
func wrap(items []string, separator string) []string {
	var lines []string
	for _, item := range items {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+item) < listWidth {
			lines[last] += separator + item
		} else {
			lines = append(lines, item)
		}
	}
	return lines
}
