package diagram

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"neojoin/internal/escape"
)

const (
	black = "#24292f"
	green = "#1a7f37"
	red   = "#cf222e"

	faint       = "#6e7781"
	frameColor  = "#d0d7de"
	kernelColor = "#e1e4e8"
	shadowColor = "#8c959f"
	boxColor    = "#eff1f3"
)

// WriteDOT draws the rules below each other, for Graphviz.
func (s *Sheet) WriteDOT(w io.Writer) error {
	d := &dotWriter{Writer: bufio.NewWriter(w), ids: map[*Node]int{}}
	fmt.Fprintf(d, "digraph %s {\n", escape.DOT(s.Name))
	fmt.Fprintf(d, "graph [rankdir=LR, fontname=\"Helvetica\", fontsize=11, fontcolor=%q, nodesep=0.3, ranksep=0.3, pad=0.1];\n", black)
	fmt.Fprintln(d, `node [fontname="Helvetica", fontsize=11, height=0.4, style=filled, fillcolor=white];`)
	fmt.Fprintln(d, `edge [fontname="Helvetica", fontsize=10, arrowsize=0.7];`)
	for _, section := range s.Sections {
		d.section(section)
	}
	fmt.Fprintln(d, "}")
	return d.Flush()
}

type dotWriter struct {
	*bufio.Writer
	ids   map[*Node]int
	count int
}

func (d *dotWriter) next() int {
	d.count++
	return d.count
}

func (d *dotWriter) cluster(attributes, label string, body func()) {
	fmt.Fprintf(d, "subgraph cluster_%d {\ngraph [%s, label=<%s>];\n", d.next(), attributes, label)
	body()
	fmt.Fprintln(d, "}")
}

func (d *dotWriter) section(s Section) {
	for _, r := range s.Rules {
		d.rule(r)
	}
}

func (d *dotWriter) rule(r *Rule) {
	d.cluster(fmt.Sprintf("style=rounded, color=%q, labelloc=t, labeljust=l", frameColor), "<b>"+escape.DOTHTML(r.Name)+"</b>", func() {
		all := r.Graph
		for _, nac := range r.NACs {
			all.Nodes, all.Edges = slices.Concat(all.Nodes, nac.Nodes), slices.Concat(all.Edges, nac.Edges)
		}
		for _, n := range all.Nodes {
			d.ids[n] = d.next()
			fmt.Fprintf(d, "n%d [label=%s];\n", d.ids[n], escape.DOT(n.ID+": "+n.typeText()))
		}
		for _, e := range all.Edges {
			fmt.Fprintf(d, "n%d -> n%d [label=%s];\n", d.ids[e.From], d.ids[e.To], escape.DOT(strings.TrimSpace(e.Name)))
		}
	})
}
