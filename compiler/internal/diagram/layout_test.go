package diagram

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func randomRule(random *rand.Rand) *Rule {
	r := &Rule{}
	nodes := map[Domain][]*Node{}
	for _, domain := range domains {
		for i := range 1 + random.IntN(4) {
			n := &Node{ID: fmt.Sprint(domain, i), Type: strings.Repeat("Type", 1+random.IntN(4)), Domain: domain, Action: Either}
			nodes[domain], r.Nodes = append(nodes[domain], n), append(r.Nodes, n)
		}
	}
	pick := func(domain Domain) *Node { return nodes[domain][random.IntN(len(nodes[domain]))] }
	for _, side := range []Domain{Source, Target} {
		for range random.IntN(6) {
			r.Edges = append(r.Edges,
				Edge{From: pick(side), To: pick(side), Name: strings.Repeat("link", 1+random.IntN(6)), Action: Either},
				Edge{From: pick(Correspondence), To: pick(side), Action: Create})
		}
	}
	return r
}

func (b box) meets(o box) bool {
	return b.x < o.x+o.width && o.x < b.x+b.width && b.y < o.y+o.height && o.y < b.y+b.height
}

func TestNothingCoversAnything(t *testing.T) {
	for seed := range uint64(500) {
		f := newFigure(randomRule(rand.New(rand.NewPCG(seed, 0))))
		g := newGrid([]*figure{f})
		bottom := f.place(g, 0)
		var boxes []box
		for _, n := range f.Nodes {
			boxes = append(boxes, f.boxes[n])
		}
		for i, e := range f.edges {
			if e.Name != "" {
				at, width := f.route(i, bottom).label, textWidth(e.label(), linkFont)
				boxes = append(boxes, box{point{at.x - width/2, at.y - linkFont/2}, width, linkFont})
			}
		}
		for i, b := range boxes {
			if b.x < 0 || b.y < 0 || b.x+b.width > g.width() || b.y+b.height > bottom {
				t.Fatalf("seed %d: %v leaves the frame", seed, b)
			}
			for _, other := range boxes[:i] {
				if b.meets(other) {
					t.Fatalf("seed %d: %v covers %v", seed, b, other)
				}
			}
		}
	}
}

func TestAPathRunsStraightDown(t *testing.T) {
	node := func(id string) *Node { return &Node{ID: id, Domain: Source, Action: Context} }
	first, alone, last, middle := node("first"), node("alone"), node("last"), node("middle")
	f := newFigure(&Rule{Graph: Graph{
		Nodes: []*Node{first, alone, last, middle},
		Edges: []Edge{{From: first, To: middle}, {From: middle, To: last}},
	}})
	got := strings.Join(convert(f.columns[Source], func(n *Node) string { return n.ID }), " ")
	if want := "alone first middle last"; got != want || f.swing(0)+f.swing(1) > 0 {
		t.Errorf("got %q, want %q without arcs", got, want)
	}
}
