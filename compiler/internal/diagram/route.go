package diagram

import (
	"math"
	"slices"
)

// A route is a Bézier curve, and the middle of its label.
type route struct {
	curve [4]point
	label point
}

func straight(from, to point) [4]point {
	return [4]point{from, between(from, to, 1.0/3), between(from, to, 2.0/3), to}
}

func between(a, b point, share float64) point {
	return point{a.x + (b.x-a.x)*share, a.y + (b.y-a.y)*share}
}

// leavesView reports whether e is a link from the view to a source object.
func (e Edge) leavesView() bool { return e.From.Domain == Target && e.To.Domain == Source }

// swing returns how far the i-th edge swings out of its column. That is 0
// for the first link between two neighbours, and for an edge between columns.
func (f *figure) swing(i int) float64 {
	isArc := func(i int) bool {
		e := f.edges[i]
		column := f.columns[e.From.Domain]
		distance := slices.Index(column, e.From) - slices.Index(column, e.To)
		parallel := func(o Edge) bool { return o.From == e.From && o.To == e.To || o.From == e.To && o.To == e.From }
		return e.From.Domain == e.To.Domain && (distance*distance != 1 || slices.ContainsFunc(f.edges[:i], parallel))
	}
	if !isArc(i) {
		return 0
	}
	// Each arc passes outside the labels of those before it.
	swing := float64(arcStep)
	for j, e := range f.edges[:i] {
		if e.From.Domain == f.edges[i].From.Domain && isArc(j) {
			swing += textWidth(e.label(), linkFont) + padding
		}
	}
	return swing
}

// route lays the i-th edge between the boxes of a figure that ends at bottom.
func (f *figure) route(i int, bottom float64) route {
	e := f.edges[i]
	from, to := f.boxes[e.From], f.boxes[e.To]
	a, b := from.middle(), to.middle()
	halfLabel := textWidth(e.label(), linkFont)/2 + 3
	switch swing := f.swing(i); {
	case e.From.Domain == Correspondence:
		// It meets the object's side nearer to the corner the steeper it comes, which keeps arrows apart.
		side := math.Copysign(1, b.x-a.x)
		b.y += (nodeHeight/2 - 3) * math.Tanh((a.y-b.y)/90)
		return route{curve: straight(point{a.x + side*from.width/2, a.y}, point{b.x - side*to.width/2, b.y})}
	case e.leavesView():
		a.y, b.y = a.y+nodeHeight/2, b.y+nodeHeight/2
		// The middle of such a curve lies at 1/8 of each end and 3/4 of the two handles.
		low := bottom - lineHeight
		handle := (8*low - a.y - b.y) / 6
		return route{[4]point{a, {a.x, handle}, {b.x, handle}, b}, point{(a.x + b.x) / 2, low + lineHeight*0.7}}
	case swing > 0:
		side := 1.0
		if e.From.Domain == Source {
			side = -1
		}
		inset := math.Copysign(nodeHeight/4, b.y-a.y)
		a.y, b.y = a.y+inset, b.y-inset
		x := a.x + side*from.width/2
		handle := x + side*swing*4/3
		return route{[4]point{{x, a.y}, {handle, a.y}, {handle, b.y}, {x, b.y}}, point{x + side*(swing+halfLabel), (a.y + b.y) / 2}}
	}
	// A link between neighbours runs near their left edges, with its label on the right.
	x, half := from.x+padding*1.5, math.Copysign(nodeHeight/2, b.y-a.y)
	return route{straight(point{x, a.y + half}, point{x, b.y - half}), point{x + halfLabel, (a.y + b.y) / 2}}
}
