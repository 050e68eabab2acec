package engine

import (
	"math/rand/v2"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
)

// A Shuffle makes a run apply rules and matches in a random order, with every mark,
// context and NAC looked up. It takes cubic time, and is for tests on small models.
type Shuffle struct {
	Random          *rand.Rand
	MaxApplications int // past this, the run fails as one that does not end
}

// A Tracer is told what each application does. Families call it from their own goroutines.
type Tracer interface {
	// Took tells of an object, or of a link of a reference, that a rule has translated or skipped.
	Took(rule *compiler.Rule, reference *ecore.Feature, number int, mandatory bool)
	// Made tells of a new correspondence node, by what sets it apart from others of its type.
	Made(t *compiler.Correspondence, key []ID)
}

// A phase admits the matches of the phases before it, and some more.
type phase int

const (
	plain phase = iota
	// The two kinds of matches that no rule applies to are what the user gets an error about.
	refutedJoins // a side of a unique join meets a second partner
	wholeGroups  // a rule reads a group as a whole, or rows in their order, so all must be made
	lostImages   // a referenced object has no image
)

// A match is a copy of a family's match at hand.
type match struct {
	rule    *rule
	objects map[*node]ID
	cells   []int32
}

func (r *rule) save() match {
	m := match{rule: r, objects: map[*node]ID{}}
	for _, n := range r.family.nodes {
		m.objects[n] = n.id
	}
	for _, cell := range r.family.cells {
		m.cells = append(m.cells, *cell)
	}
	return m
}

func (m match) restore() {
	f := m.rule.family
	for n, id := range m.objects {
		f.bind(n, id)
	}
	for i, number := range m.cells {
		*f.cells[i] = number
	}
	f.span = m.rule.Claim.Span()
}

func (r *run) applyShuffled() {
	for _, f := range r.families {
		f.guard(f.prepareChecked)
	}
	applications := 0
	for phase := plain; phase <= lostImages; phase++ {
		for matches := r.applicable(phase); len(matches) > 0; matches = r.applicable(phase) {
			// Applying only some lets the matches that they enable come before the rest.
			r.Shuffle.Random.Shuffle(len(matches), func(i, j int) { matches[i], matches[j] = matches[j], matches[i] })
			for _, m := range matches[:1+r.Shuffle.Random.IntN(len(matches))] {
				m.rule.family.guard(func() error {
					if m.restore(); !m.rule.applies(phase) {
						return nil
					}
					if applications++; applications > r.Shuffle.MaxApplications {
						return m.rule.family.internalError("the rules do not end")
					}
					return m.rule.apply(m.rule.multi != nil)
				})
			}
		}
	}
	for _, f := range r.families {
		f.guard(f.finish)
	}
}

func (r *run) applicable(phase phase) []match {
	var matches []match
	for _, f := range r.families {
		for _, rule := range f.rules {
			if rule.Path != nil && (rule.Path.WholeGroup || rule.Claim.Selection.Ranked()) && phase < wholeGroups {
				continue
			}
			rule.found = func() error {
				if rule.applies(phase) {
					matches = append(matches, rule.save())
				}
				return nil
			}
			f.span = rule.Claim.Span()
			f.guard(rule.search)
		}
	}
	return slices.DeleteFunc(matches, func(m match) bool { return m.rule.family.err != nil })
}

// applies checks what the search leaves open: marks, the NAC on a correspondence, and images.
func (r *rule) applies(phase phase) bool {
	exists := func(corr compiler.Corr) bool {
		table, nodes := r.tuple(corr)
		return table.has(objectsAt(nodes))
	}
	if r.blocked() {
		isMade := func(corr compiler.Corr) bool { return corr.Action == compiler.Create && exists(corr) }
		if !r.Claim.OneOnOne || phase < refutedJoins || slices.ContainsFunc(r.Corrs, isMade) {
			return false
		}
	}
	if slices.ContainsFunc(r.NACs, func(nac compiler.NAC) bool { return nac.Corr != nil && exists(*nac.Corr) }) {
		return false
	}
	return phase == lostImages || !slices.ContainsFunc(r.Corrs, func(corr compiler.Corr) bool {
		return corr.Role == compiler.Image && !r.family.run.hasImage(r.family.node(corr.Nodes[0]), corr.Class)
	})
}

func (r *run) hasImage(source *node, class *ecore.Class) bool {
	fits := func(q *viewdef.Query) bool { return q.Class.IsSubclassOf(class) }
	return slices.ContainsFunc(r.families, func(f *family) bool {
		return slices.ContainsFunc(f.selections, func(s *operator.Selection) bool {
			return f.states[s] != nil && slices.ContainsFunc(s.Targets, fits) && slices.Contains(f.states[s].rows.cells, source.id)
		})
	})
}
