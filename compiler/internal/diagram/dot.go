package diagram

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strings"

	"neojoin/internal/base/escape"
)

const (
	black = "#24292f"
	green = "#1a7f37"
	blue  = "#0550ae"
	red   = "#cf222e"

	faint       = "#6e7781"
	frameColor  = "#d0d7de"
	kernelColor = "#dde1e6"
	shadowColor = "#8c959f"
	boxColor    = "#eff1f3"
)

const (
	pointsPerInch = 72
	shadowOffset  = 4
	arrowLength   = 7
)

// WriteDOT draws the rules below each other. It places everything itself, since
// no layout of Graphviz keeps to three columns or to the order of the rules.
func (s *Sheet) WriteDOT(w io.Writer) error {
	d := &dotWriter{Writer: bufio.NewWriter(w)}
	fmt.Fprintf(d, "digraph %s {\n", escape.DOT(s.Name))
	fmt.Fprintln(d, `  graph [layout=nop2, outputorder=nodesfirst, pad=0.15];`)
	fmt.Fprintf(d, "  node [shape=box, fixedsize=shape, margin=0, fontname=\"Helvetica\", fontsize=%d, label=\"\"];\n", fontSize)
	fmt.Fprintf(d, "  edge [fontname=\"Helvetica\", fontsize=%d, arrowsize=%g];\n", linkFont, arrowLength/10.0)
	for _, section := range s.Sections {
		d.section(section)
	}
	d.paragraph(0, faint, s.legend())
	fmt.Fprintln(d, "}")
	return d.Flush()
}

type dotWriter struct {
	*bufio.Writer
	shapes int
	y      float64 // where the next thing goes
}

// String returns p as Graphviz has it, with y growing upwards.
func (p point) String() string { return fmt.Sprintf("%.0f,%.0f", p.x, 0-p.y) }

// shape writes a node of Graphviz, and returns its number.
func (d *dotWriter) shape(b box, format string, args ...any) int {
	d.shapes++
	fmt.Fprintf(d, "  n%d [pos=\"%s\", width=%.3f, height=%.3f, %s];\n",
		d.shapes, b.middle(), b.width/pointsPerInch, b.height/pointsPerInch, fmt.Sprintf(format, args...))
	return d.shapes
}

// heading writes a bold line, and returns where it ends.
func (d *dotWriter) heading(x, size float64, text string) (right float64) {
	b := box{point{x, d.y}, textWidth(text, size) * 1.15, size * 1.5}
	d.shape(b, `peripheries=0, fontname="Helvetica-Bold", fontsize=%g, fontcolor=%q, label=%s`, size, black, flushLeft([]string{text}))
	d.y += b.height
	return x + b.width
}

// paragraph writes texts below each other, and returns where the longest ends.
func (d *dotWriter) paragraph(x float64, color string, texts ...string) (right float64) {
	lines, b := d.measure(x, texts)
	if len(lines) > 0 {
		d.shape(b, "peripheries=0, fontcolor=%q, label=%s", color, flushLeft(lines))
	}
	d.y += b.height
	return x + b.width
}

// measure breaks long texts at spaces, and returns the room that they take.
func (d *dotWriter) measure(x float64, texts []string) (lines []string, b box) {
	b.point = point{x, d.y}
	for _, text := range texts {
		if text == "" {
			continue
		}
		for i, line := range wrap(strings.Split(text, " "), " ") {
			if i > 0 {
				line = "      " + line
			}
			lines, b.width, b.height = append(lines, line), max(b.width, textWidth(line, fontSize)), b.height+lineHeight
		}
	}
	return lines, b
}

func flushLeft(lines []string) string {
	var label strings.Builder
	for _, line := range lines {
		quoted := escape.DOT(line)
		label.WriteString(quoted[1:len(quoted)-1] + `\l`)
	}
	return `"` + label.String() + `"`
}

func (d *dotWriter) section(s Section) {
	if s.Title != "" {
		d.heading(0, 14, s.Title)
		d.paragraph(0, black, s.Notation...)
		d.paragraph(0, faint, s.Remark)
		d.paragraph(0, faint, convert(s.Limits, Limit.String)...)
		d.y += padding
	}
	figures := convert(s.Rules, newFigure)
	g := newGrid(figures)
	var frames []box
	var width float64
	for _, f := range figures {
		top := d.y
		width = max(width, g.width(), d.rule(f, g)+padding)
		frames = append(frames, box{point: point{0, top}, height: d.y - top})
		d.y += padding
	}
	for _, frame := range frames {
		frame.width = width
		d.shape(frame, "style=rounded, color=%q", frameColor)
	}
	d.y += padding
}

// rule draws what is inside a rule's frame, and returns where its longest text ends.
func (d *dotWriter) rule(f *figure, g grid) (right float64) {
	d.y += padding / 2
	right = d.heading(padding, fontSize, f.Name)
	d.y += padding / 2
	if f.Obstacle != "" {
		right = max(right, d.paragraph(padding, faint, "no backward form: "+f.Obstacle))
	} else {
		d.graph(f, g)
		right = max(right, d.statements(f.Rule))
	}
	d.y += padding
	return right
}

func (d *dotWriter) graph(f *figure, g grid) {
	d.y = f.place(g, d.y)
	ids := map[*Node]int{}
	for _, domain := range domains {
		for _, n := range f.columns[domain] {
			ids[n] = d.node(n, f.boxes[n], f.hasMulti() && !n.Multi && n.Action != Forbid)
		}
	}
	for i, e := range f.edges {
		d.edge(e, ids[e.From], ids[e.To], f.route(i, d.y))
	}
}

func (d *dotWriter) node(n *Node, b box, inKernel bool) int {
	shape, fill := "box", "white"
	if n.Domain == Correspondence {
		shape = "hexagon"
	}
	if inKernel {
		fill = kernelColor
	}
	if n.Multi {
		shadow := b
		shadow.point = point{b.x + shadowOffset, b.y + shadowOffset}
		d.shape(shadow, "shape=%s, style=filled, color=%q", shape, shadowColor)
	}
	style := "filled"
	if n.Action == Skip || n.Action == Either {
		style = `"filled,dashed", penwidth=2.2`
	}
	return d.shape(b, "shape=%s, style=%s, fillcolor=%q, color=%q, fontcolor=%[4]q, label=%s",
		shape, style, fill, lookOf(n.Action).color, escape.DOT(n.label()))
}

func (d *dotWriter) edge(e Edge, from, to int, r route) {
	// Graphviz wants the curve to end where the arrow begins.
	c, tip := r.curve, r.curve[3]
	c[3] = between(tip, c[2], arrowLength/max(math.Hypot(c[2].x-tip.x, c[2].y-tip.y), arrowLength))
	color := lookOf(e.Action).color
	fmt.Fprintf(d, "  n%d -> n%d [pos=\"e,%s %s %s %s %s\", color=%q, ", from, to, tip, c[0], c[1], c[2], c[3], color)
	if e.From.Domain == Correspondence {
		fmt.Fprintln(d, "style=dashed, penwidth=0.8, arrowhead=vee];")
		return
	}
	pen := "penwidth=1.3"
	if e.Action == Skip || e.Action == Either {
		pen = "style=dashed, penwidth=2.2"
	}
	fmt.Fprintf(d, "%s, fontcolor=%q, lp=\"%s\", label=%s];\n", pen, color, r.label, escape.DOT(e.label()))
}

// statements writes a rule's conditions, and its assignments in a grey box.
func (d *dotWriter) statements(r *Rule) (right float64) {
	var conditions, forbidden []string
	for _, s := range r.Conditions {
		if r.hasMulti() && !s.Multi {
			s.Text = "kernel: " + s.Text
		}
		conditions = append(conditions, s.String())
	}
	for _, nac := range r.NACs {
		forbidden = append(forbidden, convert(nac.Conditions, Statement.String)...)
	}
	if len(conditions)+len(forbidden) > 0 {
		d.y += padding
		right = max(d.paragraph(padding, black, conditions...), d.paragraph(padding, red, forbidden...))
	}
	if len(r.Assignments) > 0 {
		d.y += padding * 0.75
		lines, b := d.measure(padding, convert(r.Assignments, Statement.String))
		b.width, b.height = b.width+padding, b.height+padding
		d.shape(b, `style="rounded,filled", margin="0.1,0", color=%q, fontcolor=%q, label=%s`, boxColor, black, flushLeft(lines))
		d.y, right = d.y+b.height, max(right, b.x+b.width)
	}
	return right
}
