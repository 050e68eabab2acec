package ecore

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"neojoin/internal/base/escape"
)

// The colours of a diagram. Its boxes are filled, so that it reads on any background.
const (
	inkColor      = "#24292f"
	lineColor     = "#57606a"
	faintColor    = "#6e7781"
	classColor    = "#dbeafe"
	abstractColor = "#e5e7eb"
	enumColor     = "#dcfce7"
	foreignColor  = "#f6f8fa"
)

// WriteDOT draws p and the packages below it as a class diagram for Graphviz.
// Classes of other packages appear by name alone.
func WriteDOT(w io.Writer, p *Package) error { return writeDOT(w, p, nil) }

// WriteNeighboursDOT draws a class with the classifiers that it extends or refers to, and those that extend or refer to it.
func WriteNeighboursDOT(w io.Writer, c *Class) error { return writeDOT(w, c.Package, c) }

func writeDOT(w io.Writer, p *Package, centre *Class) error {
	d := &diagram{Writer: bufio.NewWriter(w), ids: map[Classifier]int{}, drawn: map[*Feature]bool{}, centre: centre}
	fmt.Fprintf(d, "digraph %s {\n", escape.DOT(p.Name))
	fmt.Fprintln(d, `  graph [fontname="Helvetica", fontsize=12, nodesep=0.6, ranksep=0.6, pad=0.2];`)
	fmt.Fprintf(d, "  node [shape=plain, fontname=\"Helvetica\", fontsize=11, fontcolor=%q];\n", inkColor)
	fmt.Fprintf(d, "  edge [fontname=\"Helvetica\", fontsize=10, color=%q, fontcolor=%q, arrowsize=0.9];\n", lineColor, inkColor)
	d.nodes(p)
	for pkg := range p.All() {
		for _, c := range pkg.Classes() {
			d.edges(c)
		}
	}
	fmt.Fprintln(d, "}")
	return d.Flush()
}

type diagram struct {
	*bufio.Writer
	ids      map[Classifier]int
	drawn    map[*Feature]bool // one edge shows both opposites
	clusters int
	centre   *Class // nil for the whole package
}

func (d *diagram) shows(c Classifier) bool {
	names := func(from *Class, to Classifier) bool {
		return slices.ContainsFunc(from.Supers, func(super *Class) bool { return super == to }) || slices.ContainsFunc(from.Features, func(f *Feature) bool { return f.Type == to })
	}
	class, isClass := c.(*Class)
	return d.centre == nil || c == d.centre || names(d.centre, c) || isClass && names(class, d.centre)
}

// joins reports whether an edge between two classes is drawn.
func (d *diagram) joins(a, b *Class) bool { return d.centre == nil || a == d.centre || b == d.centre }

func (d *diagram) nodes(p *Package) {
	for _, classifier := range p.Classifiers {
		if !d.shows(classifier) {
			continue
		}
		switch c := classifier.(type) {
		case *Class:
			d.class(c)
		case *DataType:
			d.dataType(c)
		}
	}
	for _, sub := range p.Subpackages {
		d.clusters++
		fmt.Fprintf(d, "  subgraph cluster_%d {\n  label=%s; labeljust=l; style=rounded; color=%q;\n", d.clusters, escape.DOT(sub.Name), faintColor)
		d.nodes(sub)
		fmt.Fprintln(d, "  }")
	}
}

func (d *diagram) class(c *Class) {
	var rows []string
	for _, f := range c.Features {
		if !f.IsReference() {
			rows = append(rows, attributeRow(f))
		}
	}
	switch {
	case c.Interface:
		d.box(c, "«interface»", abstractColor, rows)
	case c.Abstract:
		d.box(c, "«abstract»", abstractColor, rows)
	default:
		d.box(c, "", classColor, rows)
	}
}

func attributeRow(f *Feature) string {
	detail := " : " + f.Type.String()
	if f.Lower != 0 || f.Upper != 1 {
		detail += " [" + f.Bounds() + "]"
	}
	if f.ID {
		detail += " {id}"
	}
	return escape.DOTHTML(featureName(f)) + faint(detail)
}

func featureName(f *Feature) string {
	if f.Derived {
		return "/" + f.Name
	}
	return f.Name
}

func faint(text string) string {
	return fmt.Sprintf("<font color=%q>%s</font>", faintColor, escape.DOTHTML(text))
}

func (d *diagram) dataType(t *DataType) {
	var rows []string
	if t.InstanceClass != "" {
		rows = append(rows, faint(t.InstanceClass))
	}
	for _, l := range t.Literals {
		row := escape.DOTHTML(l.Name)
		if l.Literal != l.Name {
			row += faint(" = " + escape.Quote(l.Literal))
		}
		rows = append(rows, row)
	}
	if t.IsEnum() {
		d.box(t, "«enum»", enumColor, rows)
	} else {
		d.box(t, "«data type»", enumColor, rows)
	}
}

// box draws a classifier. The rows are markup, and the stereotype is text.
func (d *diagram) box(c Classifier, stereotype, color string, rows []string) {
	d.ids[c] = len(d.ids) + 1
	title := "<b>" + escape.DOTHTML(c.String()) + "</b>"
	if c.String() == "" { // Graphviz refuses an empty element
		title = " "
	}
	if stereotype != "" {
		title = `<font point-size="9">` + escape.DOTHTML(stereotype) + "</font><br/>" + title
	}
	fmt.Fprintf(d, `  c%d [tooltip=%s, label=<<table border="0" cellborder="1" cellspacing="0" cellpadding="6" color=%q>`,
		d.ids[c], escape.DOT(c.String()), lineColor)
	fmt.Fprintf(d, `<tr><td bgcolor=%q width="80">%s</td></tr>`, color, title)
	if len(rows) > 0 {
		fmt.Fprint(d, `<tr><td bgcolor="white" align="left" cellpadding="4"><table border="0" cellspacing="0" cellpadding="2">`)
		for _, row := range rows {
			fmt.Fprintf(d, `<tr><td align="left">%s</td></tr>`, row)
		}
		fmt.Fprint(d, "</table></td></tr>")
	}
	fmt.Fprintln(d, "</table>>];")
}

// id returns the number of a class's node, first drawing one from another package.
func (d *diagram) id(c *Class) int {
	if d.ids[c] == 0 {
		origin := "not found"
		if c.Package != nil {
			origin = "from " + c.Package.Name
		}
		d.box(c, origin, foreignColor, nil)
	}
	return d.ids[c]
}

// edges draws supertypes and containers above what they hold.
func (d *diagram) edges(c *Class) {
	for _, super := range c.Supers {
		if d.joins(super, c) {
			fmt.Fprintf(d, "  c%d -> c%d [dir=back, arrowtail=empty, arrowsize=1.3, weight=4];\n", d.id(super), d.id(c))
		}
	}
	for _, f := range c.Features {
		if f.IsReference() && d.joins(c, f.Class()) && !d.drawn[f] && (!f.IsContainer() || !d.holds(f.Opposite.Owner)) {
			d.reference(f)
		}
	}
}

func (d *diagram) holds(c *Class) bool { return d.ids[c] != 0 }

func (d *diagram) reference(f *Feature) {
	sides, tail := []*Feature{f}, "none"
	if f.Opposite != nil {
		d.drawn[f.Opposite] = true
		sides = slices.Compact(append(sides, f.Opposite))
	}
	if f.Containment {
		tail = "diamond"
	}
	var lines []string
	for i, side := range sides {
		arrow := ""
		if i > 0 {
			arrow = "back: "
		}
		lines = append(lines, fmt.Sprintf("  %s%s [%s]  ", arrow, featureName(side), side.Bounds()))
	}
	fmt.Fprintf(d, "  c%d -> c%d [dir=both, arrowtail=%s, arrowhead=vee, label=%s];\n",
		d.id(f.Owner), d.id(f.Class()), tail, escape.DOT(lines...))
}
