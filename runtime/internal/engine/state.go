package engine

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/runtime/internal/eval"
)

// A state holds what the rules of one selection have made so far.
// Rows and groups are numbered in the order in which they were made.
type state struct {
	*operator.Selection
	family *family
	rules  []*rule

	rows    *table
	owned   bitset      // the source objects that have a row, if a ρc rule makes the rows
	keys    value.Index // of the groups
	groupOf []int32     // by row

	groupKeys []expr.Expr

	assignments map[*viewdef.Feature]assignment
	folds       map[*operator.Aggregate]*fold
	links       map[*viewdef.Feature][]*links // one for each operand of +

	nodes      []*node
	groupSlots []int
	settled    *layout
	ranking    ranking
	bound      int32 // the object that bindObject was last called for
}

type assignment struct {
	program eval.Program
	isCopy  bool
}

// A fold holds the helper attributes of one aggregate.
type fold struct {
	library.Fold
	states []library.FoldState // by row or group
	shared []*sharedFold       // by row, what its state was last taken from; nil for most folds
}

func (f *fold) state(owner int32) *library.FoldState {
	if missing := int(owner) + 1 - len(f.states); missing > 0 {
		f.states = grow(f.states, missing)[:owner+1]
	}
	return &f.states[owner]
}

// links holds what one ρ rule has added to a reference.
type links struct {
	owners []int32 // rows or groups
	ends   []ID
	steps  *table // the matches behind them, if they are kept
}

func (f *family) newState(s *operator.Selection) *state {
	state := &state{
		Selection: s, family: f, rows: &table{width: len(s.Nodes)}, nodes: f.nodesOf(s.Nodes),
		assignments: map[*viewdef.Feature]assignment{},
		folds:       map[*operator.Aggregate]*fold{},
		links:       map[*viewdef.Feature][]*links{},
	}
	state.ranking = state.newRanking()
	if s.Grouped() {
		for _, source := range s.Query.Sources {
			state.groupSlots = append(state.groupSlots, f.evaluator.Slot(source.GroupVar))
		}
	}
	return state
}

// fill takes note of a correspondence type that a rule makes nodes of.
func (s *state) fill(t *compiler.Correspondence) {
	if t.Role == compiler.Row && t.Width == len(s.Nodes) {
		s.rows = s.family.table(t)
	}
	if t.Role == compiler.Group {
		s.groupKeys = t.Keys
	}
	for _, a := range t.Assignments {
		if _, known := s.assignments[a.Feature]; !known {
			s.assignments[a.Feature] = assignment{s.family.evaluator.Compile(a.Feature.Value), s.IsCopy(a)}
		}
	}
	for _, a := range t.Aggregates {
		values := types.Elem(a.Call.Args[0].Type())
		if lambda := operator.LambdaArg(a.Call); lambda != nil {
			values = lambda.Body.Type()
		}
		if s.folds[a] == nil {
			s.folds[a] = &fold{Fold: library.NewFold(a.Func, types.KindOf(values))}
		}
	}
}

func (s *state) newLinks(r *rule) *links {
	l := &links{steps: &table{}}
	if i := slices.IndexFunc(r.Corrs, func(c compiler.Corr) bool { return c.Role == compiler.Step }); i >= 0 {
		l.steps = s.family.table(r.Corrs[i].Correspondence)
	}
	s.links[r.Link.Feature] = append(s.links[r.Link.Feature], l)
	return l
}

// A layout puts the rows of a selection and its objects into the order of the view.
type layout struct {
	rows  table // in the order of nested loops
	count int   // of the objects of each target
	made  int   // of the rows or groups, those past a limit included

	// The rows of object i are those of members from offsets[i] up to offsets[i+1].
	// Without groups, offsets is nil and each object has one row.
	members table
	offsets []int32

	order   []int32 // of the rows or groups as they were made
	columns [][]ID  // of members, for the lists of a group
}

// sources returns the source objects of the i-th object, row by row.
func (l *layout) sources(i int32) []ID {
	if l.offsets == nil {
		return l.members.row(i)
	}
	start, end := int(l.offsets[i])*l.members.width, int(l.offsets[i+1])*l.members.width
	return l.members.cells[start:end:end]
}

// layout must not be called before all rows are made.
func (s *state) layout() *layout {
	if s.settled != nil {
		return s.settled
	}
	order := s.rows.sortedOrder()
	l := &layout{rows: s.rows.reordered(order), count: s.rows.len, made: s.rows.len, order: order}
	l.members, s.settled = l.rows, l
	if s.Grouped() {
		l.group(permuted(s.groupOf, order), s.keys.Len())
	}
	return l
}

// group orders the groups by their first rows.
func (l *layout) group(groupOf []int32, groups int) {
	l.count, l.made, l.order = groups, groups, make([]int32, 0, groups)
	places, keys := make([]int32, groups), make([]int32, len(groupOf)) // places count from 1
	for row, group := range groupOf {
		if places[group] == 0 {
			l.order = append(l.order, group)
			places[group] = int32(len(l.order))
		}
		keys[row] = places[group] - 1
	}
	offsets, order := buckets(keys, groups)
	l.members, l.offsets = l.rows.reordered(order), offsets
	l.splitColumns()
}

func (l *layout) splitColumns() {
	if l.members.width == 1 {
		l.columns = [][]ID{l.members.cells}
		return
	}
	for c := range l.members.width {
		column := make([]ID, l.members.len)
		for row := range column {
			column[row] = l.members.cells[row*l.members.width+c]
		}
		l.columns = append(l.columns, column)
	}
}

// bindObject gives the aliases the values that the features of the i-th object see.
func (s *state) bindObject(i int32) {
	l := s.settled
	if s.bound = i; l.offsets == nil {
		s.family.bindAll(s.nodes, l.members.row(i))
	}
	for c, slot := range s.groupSlots {
		s.family.frame.Vars[slot] = value.Objects(l.columns[c][l.offsets[i]:l.offsets[i+1]:l.offsets[i+1]])
	}
}
