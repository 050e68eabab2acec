package engine

import (
	"math/rand/v2"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
)

// sampleSize is the number of objects from which the planner guesses what conditions and keys leave of a class.
const sampleSize = 200

// narrowest returns the domain that is likely to add the fewest rows to each match so far.
func (p *planner) narrowest() *domain {
	best, least := p.domains[0], 0.0
	for i := 0; i < len(p.domains) && len(p.domains) > 1; i++ {
		if n := p.estimate(p.domains[i]); i == 0 || n < least {
			best, least = p.domains[i], n
		}
	}
	return best
}

// instances returns the objects of the first node of a domain. Its own table may be empty until other rules have run.
func (p *planner) instances(n *operator.Node) []ID {
	return p.family.run.model.Instances(n.Class, n.Subclasses)
}

// estimate guesses how many rows of a domain fit one match of the bound nodes.
func (p *planner) estimate(d *domain) float64 {
	size := float64(len(p.instances(d.pattern[0])))
	fewest := size + 0.5 // without models, any edge or key is better than none
	for _, e := range p.edgesTo(d) {
		from := e.From
		if !p.isBound(from) {
			from = e.To
		}
		fewest = min(fewest, float64(p.family.run.model.LinkCount(e.Feature))/float64(max(1, len(p.instances(from)))))
	}
	for _, a := range p.accessesTo(d) {
		share := 0.0
		for _, b := range a.branches {
			share += p.share(d, b)
		}
		fewest = min(fewest, size*share)
	}
	return fewest * p.selectivity(d)
}

// sample binds the first node of a domain to some of its objects, the same in each run. It returns how many.
func (p *planner) sample(d *domain, visit func()) int {
	instances, random := p.instances(d.pattern[0]), rand.New(rand.NewPCG(1, 1))
	if len(d.pattern) > 1 {
		return 0
	}
	count := min(len(instances), sampleSize)
	for i := range count { // one from each stretch, so that none comes twice
		start, end := i*len(instances)/count, (i+1)*len(instances)/count
		p.family.bind(d.nodes[0], instances[start+random.IntN(end-start)])
		visit()
	}
	return count
}

// selectivity guesses the share of a domain that its own conditions leave.
func (p *planner) selectivity(d *domain) float64 {
	if d.selectivity == 0 {
		d.selectivity = 1
		if own, passed := p.family.compile(p.within(d.pattern)), 0.0; len(own) > 0 {
			count := p.sample(d, func() {
				if possible, _ := p.family.consider(own); possible {
					passed++
				}
			})
			d.selectivity = (passed + 0.5) / (float64(count) + 0.5)
		}
	}
	return d.selectivity
}

// share guesses the part of a domain that one search in an index finds. For keys, that is the chance that two rows have one in common.
func (p *planner) share(d *domain, b branch) float64 {
	const ofOneBound, ofBand = 1.0 / 3, 1.0 / 100
	share := 1.0
	if len(b.bounds) > 1 || len(b.bounds) == 1 && b.bounds[0].affix != asItIs {
		share = ofBand
	} else if len(b.bounds) == 1 {
		share = ofOneBound
	}
	if b.inner.parts == nil && b.inner.list == nil {
		return share
	}
	var seen value.Index
	var counts []int
	keysOf, alike := p.family.keyFunc(b.inner), 0
	count := p.sample(d, func() {
		keys, _ := keysOf(nil)
		for _, key := range keys[:min(len(keys), sampleSize)] {
			number, added := seen.Add(key)
			if added {
				counts = append(counts, 0)
			}
			alike += counts[number]
			counts[number]++
		}
	})
	return share * min(1, 2*float64(alike)/float64(max(1, count*(count-1)))+1/float64(max(1, len(p.instances(d.pattern[0])))))
}
