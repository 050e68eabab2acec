package diagram

import (
	"cmp"
	"slices"
	"unicode"
)

// Lengths are in points, and y grows downwards.
const (
	fontSize   = 11
	linkFont   = 10
	lineHeight = 14
	padding    = 12
	nodeHeight = 28
	linkPitch  = 64 // between the middles of two objects
	corrPitch  = 42
	columnGap  = 66
	arcStep    = 22 // how much further out each arc swings
)

type point struct{ x, y float64 }

// A box is a rectangle by its top left corner.
type box struct {
	point
	width, height float64
}

func (b box) middle() point { return point{b.x + b.width/2, b.y + b.height/2} }

// textWidth errs on the wide side, since the font is the reader's.
func textWidth(text string, size float64) float64 {
	var width float64
	for _, r := range text {
		switch {
		case r > unicode.MaxLatin1 || r == 'm' || r == 'w' || r == 'M' || r == 'W' || r == '+' || r == '=':
			width += 0.95
		case unicode.IsUpper(r):
			width += 0.72
		case slices.Contains([]rune(" .,:'()[]ijlft"), r):
			width += 0.37
		default:
			width += 0.63
		}
	}
	return width * size
}

// A figure is a rule and its NACs in three columns, each from top to bottom.
type figure struct {
	*Rule
	columns map[Domain][]*Node
	edges   []Edge
	boxes   map[*Node]box
}

func newFigure(r *Rule) *figure {
	f := &figure{Rule: r, columns: map[Domain][]*Node{}, boxes: map[*Node]box{}}
	for _, g := range append([]Graph{r.Graph}, r.NACs...) {
		for _, n := range g.Nodes {
			f.columns[n.Domain] = append(f.columns[n.Domain], n)
		}
		f.edges = append(f.edges, g.Edges...)
	}
	f.columns[Source], f.columns[Target] = f.alongLinks(f.columns[Source]), f.alongLinks(f.columns[Target])
	slices.SortStableFunc(f.columns[Correspondence], func(a, b *Node) int { return cmp.Compare(f.gravity(a), f.gravity(b)) })
	return f
}

// alongLinks orders objects so that most links join neighbours. Those without links come first.
func (f *figure) alongLinks(nodes []*Node) []*Node {
	neighbours := map[*Node][]*Node{}
	for _, e := range f.edges {
		if e.From.Domain == e.To.Domain {
			neighbours[e.From], neighbours[e.To] = append(neighbours[e.From], e.To), append(neighbours[e.To], e.From)
		}
	}
	placed := map[*Node]bool{}
	var chain func(n *Node) []*Node
	chain = func(n *Node) []*Node {
		if placed[n] {
			return nil
		}
		placed[n] = true
		reached := []*Node{n}
		for _, next := range neighbours[n] {
			reached = append(reached, chain(next)...)
		}
		return reached
	}
	order := slices.DeleteFunc(slices.Clone(nodes), func(n *Node) bool { return neighbours[n] != nil })
	for _, n := range nodes {
		if neighbours[n] == nil || placed[n] {
			continue
		}
		// A node with several branches has the first above it.
		var above []*Node
		if first := neighbours[n][0]; slices.ContainsFunc(neighbours[n], func(other *Node) bool { return other != first }) {
			placed[n] = true
			above = chain(first)
			slices.Reverse(above)
			placed[n] = false
		}
		order = slices.Concat(order, above, chain(n))
	}
	return order
}

// level returns how far down its column an object is, from 0 to 1.
func (f *figure) level(n *Node) float64 {
	column := f.columns[n.Domain]
	if len(column) == 1 {
		return 0.5
	}
	return float64(slices.Index(column, n)) / float64(len(column)-1)
}

// gravity returns the mean level of what a correspondence joins.
func (f *figure) gravity(corr *Node) float64 {
	var sum, count float64
	for _, e := range f.edges {
		if e.From == corr {
			sum, count = sum+f.level(e.To), count+1
		}
	}
	return sum / max(count, 1)
}

func (n *Node) label() string { return lookOf(n.Action).before(n.declaration()) }

func (e Edge) label() string { return lookOf(e.Action).before(e.Name) }

// A grid has the widths that the figures of one section share.
type grid struct {
	column, outside map[Domain]float64 // outside is the room for arcs
}

func newGrid(figures []*figure) grid {
	g := grid{map[Domain]float64{}, map[Domain]float64{}}
	for _, f := range figures {
		for domain, column := range f.columns {
			for _, n := range column {
				width := textWidth(n.label(), fontSize) + padding
				if domain == Correspondence {
					width *= 1.2 // for the slopes of the hexagon
				}
				g.column[domain] = max(g.column[domain], width, 60)
			}
		}
		for i, e := range f.edges {
			domain, label := e.From.Domain, textWidth(e.label(), linkFont)
			switch swing := f.swing(i); {
			case swing > 0:
				g.outside[domain] = max(g.outside[domain], swing+label)
			case domain == e.To.Domain:
				g.column[domain] = max(g.column[domain], label+2*padding)
			}
		}
	}
	return g
}

// left returns where a column starts.
func (g grid) left(domain Domain) float64 {
	x := padding + g.outside[Source]
	for _, before := range domains[:slices.Index(domains, domain)] {
		if g.column[before] > 0 {
			x += g.column[before] + columnGap
		}
	}
	return x
}

func (g grid) width() float64 { return g.left(Target) + g.column[Target] + g.outside[Target] + padding }

// place gives each node its box below top, and returns where the figure ends.
func (f *figure) place(g grid, top float64) (bottom float64) {
	if len(f.Nodes) == 0 {
		return top
	}
	var span float64
	for domain, column := range f.columns {
		pitch := linkPitch
		if domain == Correspondence {
			pitch = corrPitch
		}
		span = max(span, float64(pitch*(len(column)-1)))
	}
	for domain, column := range f.columns {
		for _, n := range column {
			f.boxes[n] = box{point{g.left(domain), top + span*f.level(n)}, g.column[domain], nodeHeight}
		}
	}
	bottom = top + span + nodeHeight
	if slices.ContainsFunc(f.edges, Edge.leavesView) {
		bottom += 2 * arcStep
	}
	return bottom
}
