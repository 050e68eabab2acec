package operator

import (
	"cmp"
	"iter"
	"math/big"
	"slices"

	"neojoin/analysis/viewdef"
)

// An Overlap is the intersection of what the rules of two operators create.
type Overlap struct {
	Claims   [2]*Claim
	Elements []string // as in "Block" and "Model.blocks"
}

// Queries returns the two queries, which are equal if two features of one query overlap.
func (o Overlap) Queries() [2]*viewdef.Query {
	return [2]*viewdef.Query{o.Claims[0].Site().Target, o.Claims[1].Site().Target}
}

// Involves reports whether one of the two rules belongs to q.
func (o Overlap) Involves(q *viewdef.Query) bool {
	queries := o.Queries()
	return slices.Contains(queries[:], q)
}

// Overlaps returns every overlap, in the order of the rules. There can be
// quadratically many, so they are found on the first call. The caller must not change them.
func (p *Plan) Overlaps() []Overlap {
	p.overlapsOnce.Do(func() {
		for _, c := range p.Claims {
			p.overlaps = append(p.overlaps, p.laterOverlaps(c)...)
		}
	})
	return p.overlaps
}

// Partners returns the queries that each query overlaps with, in their order. To take linear time, it finds no more than limit for each.
func (p *Plan) Partners(limit int) map[*viewdef.Query][]*viewdef.Query {
	others := map[*viewdef.Query][]*Claim{}
	for _, c := range p.Claims {
		q := c.Site().Target
		for _, e := range c.Elements() {
			for other := range p.sharers(c, e) {
				if len(others[q]) == limit {
					break
				}
				if !slices.ContainsFunc(others[q], func(known *Claim) bool { return known.Site().Target == other.Site().Target }) {
					others[q] = append(others[q], other)
				}
			}
		}
	}
	partners := map[*viewdef.Query][]*viewdef.Query{}
	for q, claims := range others {
		slices.SortFunc(claims, func(a, b *Claim) int { return cmp.Compare(a.index, b.index) })
		for _, c := range claims {
			partners[q] = append(partners[q], c.Site().Target)
		}
	}
	return partners
}

// laterOverlaps returns the overlaps of c with the claims after it.
func (p *Plan) laterOverlaps(c *Claim) []Overlap {
	var overlaps []Overlap
	at := map[*Claim]int{}
	for _, e := range c.Elements() {
		for other, names := range p.sharers(c, e) {
			if other.index < c.index {
				continue
			}
			if _, known := at[other]; !known {
				at[other] = len(overlaps)
				overlaps = append(overlaps, Overlap{Claims: [2]*Claim{c, other}})
			}
			o := &overlaps[at[other]]
			o.Elements = appendNew(o.Elements, names...)
		}
	}
	slices.SortFunc(overlaps, func(a, b Overlap) int { return cmp.Compare(a.Claims[1].index, b.Claims[1].index) })
	return overlaps
}

// sharers yields the claims of other operators that can take the element e of c, each with the names of what they share.
func (p *Plan) sharers(c *Claim, e Element) iter.Seq2[*Claim, []string] {
	return func(yield func(*Claim, []string) bool) {
		if !c.Skips(e) {
			return
		}
		for rival := range p.rivals.of(claimed{c, e}) {
			if rival.claim.Operator() != c.Operator() && !yield(rival.claim, p.rivals.common(claimed{c, e}, rival)) {
				return
			}
		}
	}
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// RulesWithoutSkips returns how many rules the same queries would need if each
// skip element had to be either context or created.
func (p *Plan) RulesWithoutSkips() *big.Int {
	total := new(big.Int)
	for _, c := range p.Claims {
		total.Add(total, c.variants())
	}
	return total
}

// variants counts the choices for the skip elements, of which an edge can be
// context only where its ends are. Past a dozen nodes it counts their choices alone.
func (c *Claim) variants() *big.Int {
	nodes := slices.DeleteFunc(slices.Clone(c.Nodes), func(n *Node) bool { return !c.Skips(n) })
	one := big.NewInt(1)
	if len(nodes) > 12 {
		return one.Lsh(one, uint(len(nodes)))
	}
	count := new(big.Int)
	for choice := range uint(1) << len(nodes) {
		isContext := func(n *Node) bool {
			i := slices.Index(nodes, n)
			return i >= 0 && choice>>i&1 == 1 || slices.Contains(c.Context, n)
		}
		var free uint
		for _, e := range c.Edges {
			if c.Skips(e) && isContext(e.From) && isContext(e.To) {
				free++
			}
		}
		count.Add(count, new(big.Int).Lsh(one, free))
	}
	return count
}
