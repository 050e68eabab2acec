package engine

import (
	"slices"
	"sync"

	"neojoin/analysis/operator"
)

// An edge matches a reference between two nodes of a join. An object that a list holds twice counts once.
type edge struct {
	*operator.Edge
	family   *family
	from, to *node
	number   *int32
	targets  func(ID) ([]ID, int)
	incoming func() *incoming
	fitting  func() bitset
}

// incoming lists the links of a reference by their targets.
type incoming struct {
	offsets []int32 // by target
	links   []link
}

type link struct {
	holder ID
	number int32
}

func (f *family) newEdge(e *operator.Edge) *edge {
	m := &edge{Edge: e, family: f, from: f.node(e.From), to: f.node(e.To), number: f.link(e), targets: f.run.model.Links(e.Feature)}
	m.incoming, m.fitting = sync.OnceValue(m.findIncoming), sync.OnceValue(m.findFitting)
	return m
}

// eachLink visits the first link from each possible holder to each of its targets.
func (e *edge) eachLink(visit func(l link, target ID)) {
	source := e.family.run.model
	lastHolder := make([]ID, source.Len()) // counted from 1
	for _, holder := range source.Instances(e.From.Class, e.From.Subclasses) {
		targets, first := e.targets(holder)
		for i, target := range targets {
			if lastHolder[target] != holder+1 {
				lastHolder[target] = holder + 1
				visit(link{holder, int32(first + i)}, target)
			}
		}
	}
}

func (e *edge) findIncoming() *incoming {
	var targets []int32
	var links []link
	e.eachLink(func(l link, target ID) {
		targets, links = append(grow(targets, 1), int32(target)), append(grow(links, 1), l)
	})
	offsets, order := buckets(targets, e.family.run.model.Len())
	return &incoming{offsets, permuted(links, order)}
}

func (e *edge) linksTo(target ID) []link {
	in := e.incoming()
	return in.links[in.offsets[target]:in.offsets[target+1]]
}

// A route leads from the bound end of an edge to the other.
type route struct {
	stage
	size func() int // at most this many objects lie there
}

func (e *edge) route(forward bool) route {
	if !forward {
		size := func() int { return len(e.linksTo(e.to.id)) }
		return route{stage{e.backward, func() (int, error) { return size(), nil }}, size}
	}
	tries := func() (int, error) {
		targets, first := e.targets(e.from.id)
		return e.fitting().count(first, first+len(targets)), nil
	}
	return route{stage{e.forward, tries}, func() int {
		targets, _ := e.targets(e.from.id)
		return len(targets)
	}}
}

// findFitting returns the links whose targets the edge's end admits.
func (e *edge) findFitting() bitset {
	source := e.family.run.model
	fitting := newBitset(source.LinkCount(e.Feature))
	e.eachLink(func(l link, target ID) {
		if source.Owns(target) && e.To.Admits(source.Class(target)) {
			fitting.set(l.number)
		}
	})
	return fitting
}

// forward binds each target of the bound holder.
func (e *edge) forward(next step) step {
	return func() error {
		targets, first := e.targets(e.from.id)
		fits := e.fitting()
		for i, target := range targets {
			if *e.number = int32(first + i); fits.has(*e.number) {
				if err := e.family.enter(e.to, target, next); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

// backward binds each holder of the bound target.
func (e *edge) backward(next step) step {
	return func() error {
		for _, l := range e.linksTo(e.to.id) {
			*e.number = l.number
			if err := e.family.enter(e.from, l.holder, next); err != nil {
				return err
			}
		}
		return nil
	}
}

// maxScanned is the length of a list up to which scanning it beats an index.
const maxScanned = 32

// check goes on if the two bound objects are linked.
func (e *edge) check(next step) step {
	return func() error {
		targets, first := e.targets(e.from.id)
		if len(targets) <= maxScanned {
			i := slices.Index(targets, e.to.id)
			if i < 0 {
				return nil
			}
			*e.number = int32(first + i)
			return next()
		}
		links := e.linksTo(e.to.id)
		i, linked := slices.BinarySearchFunc(links, e.from.id, func(l link, holder ID) int { return int(l.holder - holder) })
		if !linked {
			return nil
		}
		*e.number = links[i].number
		return next()
	}
}

// enter goes on with one candidate for a node.
func (f *family) enter(n *node, id ID, next step) error {
	if err := f.try(); err != nil {
		return err
	}
	f.bind(n, id)
	return next()
}
