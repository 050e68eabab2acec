package operator

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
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
			later := func(other *Claim) bool { return other.index > c.index }
			p.overlaps = append(p.overlaps, p.overlapsOf(c, later, len(p.Claims))...)
		}
	})
	return p.overlaps
}

// overlapsOf returns the overlaps of c with the wanted claims, and at most limit for each of its elements.
func (p *Plan) overlapsOf(c *Claim, wanted func(*Claim) bool, limit int) []Overlap {
	var overlaps []Overlap
	var at map[*Claim]int
	for _, e := range c.Elements() {
		if !c.Skips(e) {
			continue
		}
		var found int
		var last *Claim
		for rival := range p.rivals.of(claimed{c, e}) {
			if rival.claim.Operator() == c.Operator() || !wanted(rival.claim) {
				continue
			}
			if rival.claim != last {
				if found, last = found+1, rival.claim; found > limit {
					break
				}
			}
			if at == nil {
				at = map[*Claim]int{}
			}
			if _, known := at[rival.claim]; !known {
				at[rival.claim] = len(overlaps)
				overlaps = append(overlaps, Overlap{Claims: [2]*Claim{c, rival.claim}})
			}
			o := &overlaps[at[rival.claim]]
			o.Elements = appendNew(o.Elements, sharedName(e, rival.element))
		}
	}
	slices.SortFunc(overlaps, func(a, b Overlap) int { return cmp.Compare(a.Claims[1].index, b.Claims[1].index) })
	return overlaps
}

// sharedName names what two elements have in common: for nodes, the narrower class.
func sharedName(a, b Element) string {
	if m, ok := a.(*Node); ok && b.(*Node).Class.IsSubclassOf(m.Class) {
		return b.String()
	}
	return a.String()
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// Title names the query or the feature that the claim comes from.
func (c *Claim) Title() string {
	if site := c.Site(); site.Feature != nil {
		return site.String()
	}
	return c.Selection.Query.Class.Name
}

// maxRivals bounds the others that one diagnostic points at, so that all diagnostics take linear time.
const maxRivals = 12

// overlapDiagnostics reports once for each query or feature. Those that are
// not written, as in a query without a body, share the report of what causes them.
func (p *Plan) overlapDiagnostics(observed *Observed) []source.Diagnostic {
	var spans []source.Span
	claimsAt := map[source.Span][]*Claim{}
	for _, c := range p.Claims {
		if claimsAt[c.Span()] == nil {
			spans = append(spans, c.Span())
		}
		claimsAt[c.Span()] = append(claimsAt[c.Span()], c)
	}
	var diagnostics []source.Diagnostic
	for _, span := range spans {
		var overlaps []Overlap
		for _, c := range claimsAt[span] {
			if len(overlaps) <= maxRivals {
				overlaps = append(overlaps, p.overlapsOf(c, func(*Claim) bool { return true }, maxRivals+1)...)
			}
		}
		if len(overlaps) > 0 {
			d := p.overlapDiagnostic(overlaps)
			if observed != nil && observed.Marks != nil {
				d.Message += "; " + observed.Marks.SharedBy(claimsAt[span]).sentence()
			}
			diagnostics = append(diagnostics, d)
		}
	}
	return diagnostics
}

func (p *Plan) overlapDiagnostic(overlaps []Overlap) source.Diagnostic {
	file, first := p.Definition.File, overlaps[0].Claims[0]
	var own, others, elements []string
	var related []source.Related
	for _, o := range overlaps[:min(len(overlaps), maxRivals)] {
		other := o.Claims[1]
		name := other.Title()
		if other.Site() == o.Claims[0].Site() {
			name = "itself"
		}
		own, elements = appendNew(own, o.Claims[0].Title()), appendNew(elements, o.Elements...)
		if !slices.Contains(others, name) {
			others = append(others, name)
			message := fmt.Sprintf("%s also takes %s", other.Name, Enumerate(o.Elements))
			related = append(related, source.Related{Location: file.Location(other.Span()), Message: message})
		}
	}
	if len(overlaps) > maxRivals {
		others = append(others, "more")
	}
	verb, noun := "overlaps", "element"
	if len(own) > 1 {
		verb = "overlap"
	}
	if len(elements) > 1 {
		noun += "s"
	}
	d := file.Location(first.Span()).Diagnosticf(source.Information, codeOverlap,
		"%s %s with %s in the skip %s %s", Enumerate(own), verb, Enumerate(others), noun, Enumerate(elements))
	d.Related = related
	return d
}

// Enumerate joins names as a sentence does: "a, b and c".
func Enumerate(names []string) string {
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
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
