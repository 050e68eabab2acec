package engine

import (
	"slices"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/runtime/model"
)

// A maintainedStage keeps the rows of one stage, by the applications of its rules.
type maintainedStage struct {
	rows *relation

	kernels []*maintainedPattern // of a join's sides
	matched *maintainedPattern   // the plain rule, or the multi-rule over the kernels

	// The rule for a missing partner applies to the matches of lone for which its NAC, partnered, has none.
	lone, partnered *maintainedPattern
	partners        []int32 // by row of lone
	unmatched       *relation

	rules []appliedRule
}

// An appliedRule is a rule with the matches at which it is applied.
type appliedRule struct {
	*compiler.Rule
	pattern *maintainedPattern // whose nodes are the columns
	matches *relation
}

// newStages plans the rules that make the rows of a selection. The last stage fills the given rows.
func (f *maintainedFamily) newStages(s *operator.Selection, rows *relation) (stages []*maintainedStage) {
	for i, stage := range s.Stages {
		nodes := s.Nodes[:len(stage.Earlier)+len(stage.Matched().Nodes)]
		m := &maintainedStage{rows: rows}
		if i < len(s.Stages)-1 {
			m.rows = newRelation(table{width: len(nodes)})
		}
		context := func() []*input {
			if i == 0 {
				return nil
			}
			return []*input{{relation: stages[i-1].rows, nodes: stage.Earlier}}
		}
		rules := slices.DeleteFunc(slices.Clone(f.grammar), func(r *compiler.Rule) bool { return r.Claim.Stage != stage })
		var sides []*input
		for _, r := range rules {
			switch r.Claim.Role {
			case operator.Side:
				kernel := f.newPattern(s, &r.Part, r.Claim.Nodes)
				m.kernels, sides, m.rules = append(m.kernels, kernel), append(sides, kernel.output()), append(m.rules, appliedRule{r, kernel, kernel.matches})
			case operator.Whole:
				if m.matched = f.newPattern(s, &r.Part, nodes, context()...); stage.Left == nil {
					m.matched.matches = m.rows
				}
				m.rules = append(m.rules, appliedRule{r, m.matched, m.matched.matches})
			default:
				m.addUnmatched(f, r, nodes, context())
			}
		}
		if sides != nil {
			if m.matched = f.newPattern(s, rules[0].Multi, nodes, sides...); stage.Left == nil {
				m.matched.matches = m.rows
			}
		}
		stages = append(stages, m)
	}
	return stages
}

func (m *maintainedStage) addUnmatched(f *maintainedFamily, r *compiler.Rule, nodes []*operator.Node, context []*input) {
	s := r.Claim.Selection
	m.lone = f.newPattern(s, &r.Part, nodes[:len(nodes)-1], context...)
	m.lone.missing, m.lone.doubtful = r.Missing, map[int32]error{}
	nac := r.NACs[slices.IndexFunc(r.NACs, func(nac compiler.NAC) bool { return nac.Partner != nil })]
	m.partnered, m.unmatched = f.newPattern(s, forbidden(nac.Partner), nodes, m.lone.output()), newRelation(table{width: len(nodes)})
	m.rules = append(m.rules, appliedRule{r, m.lone, m.unmatched})
}

// patterns returns each after those that it has as inputs.
func (m *maintainedStage) patterns() []*maintainedPattern {
	patterns := append(slices.Clip(m.kernels), m.matched)
	if m.lone != nil {
		patterns = append(patterns, m.lone, m.partnered)
	}
	return patterns
}

// update brings the rows up to date, by a function that does so for a pattern.
func (m *maintainedStage) update(update func(*maintainedPattern) error) error {
	for _, p := range m.patterns() {
		if p.matches != m.rows {
			p.matches.begin()
		}
		if err := update(p); err != nil {
			return err
		}
		p.matches.commit()
	}
	if m.lone == nil {
		return nil
	}
	if err := m.checkNAC(); err != nil {
		return err
	}
	for _, part := range []*relation{m.matched.matches, m.unmatched} {
		part.eachChange(func(tuple []ID, sign int32) { m.rows.hold(tuple, sign) })
	}
	m.rows.commit()
	return nil
}

func (m *maintainedStage) checkNAC() error {
	lone := m.lone.matches
	stale := slices.Clone(lone.touched)
	m.partners = extended(m.partners, lone.len, 0)
	m.partnered.matches.eachChange(func(tuple []ID, sign int32) {
		row := lone.find(tuple[:lone.width])
		m.partners[row], stale = m.partners[row]+sign, append(stale, row)
	})
	m.unmatched.begin()
	var tuple []ID
	for _, row := range stale {
		tuple = append(append(tuple[:0], lone.row(row)...), value.NoID)
		if lone.has(row) && m.partners[row] == 0 {
			if err := m.lone.doubtful[row]; err != nil {
				return err
			}
			m.unmatched.setHolds(m.unmatched.rowOf(tuple), 1)
		} else if known := m.unmatched.find(tuple); known >= 0 {
			m.unmatched.setHolds(known, 0)
		}
	}
	m.unmatched.commit()
	return nil
}

// marks returns the elements that the applications hold. Objects have their IDs in the draft, and links their numbers in the snapshot.
func (r appliedRule) marks(d *model.Draft, snapshot *model.Model) marks {
	taken, column := marks{}, func(n *operator.Node) int { return slices.Index(r.pattern.nodes, n) }
	for _, n := range r.Nodes {
		if n.Action != compiler.Context {
			objects, at := taken.objects(d.Len()), column(n.Node)
			for row := range r.matches.present() {
				objects.set(int32(r.matches.row(row)[at]))
			}
		}
	}
	for _, e := range r.Edges {
		if e.Action == compiler.Context {
			continue
		}
		var links table
		for row := range r.matches.present() {
			links.cells, links.len = append(links.cells, r.matches.row(row)[column(e.From)], r.matches.row(row)[column(e.To)]), links.len+1
		}
		links.width, links.unsorted, links.cells = 2, links.len > 0, d.Order().ToSnapshot(links.cells)
		markLinks(taken.of(snapshot, e.Feature), links.reordered(links.sortedOrder()), snapshot.Links(e.Feature), snapshot.Len())
	}
	return taken
}

// markLinks marks the first link from a holder to a target, for each of some sorted pairs.
func markLinks(taken bitset, pairs table, linksOf func(ID) ([]ID, int), objects int) {
	wantedBy := make([]ID, objects) // the holder, counted from 1
	for row := range int32(pairs.len) {
		holder := pairs.row(row)[0]
		if wantedBy[pairs.row(row)[1]] = holder + 1; int(row)+1 < pairs.len && pairs.row(row + 1)[0] == holder {
			continue
		}
		targets, first := linksOf(holder)
		for i, target := range targets {
			if wantedBy[target] == holder+1 {
				wantedBy[target] = 0
				taken.set(int32(first + i))
			}
		}
	}
}
