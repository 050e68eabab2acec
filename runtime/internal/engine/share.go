package engine

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/runtime/internal/eval"
)

// A foldSharing lets rows take an aggregate from an earlier row, where the rest of a long path reads the same of both.
type foldSharing struct {
	rule    *rule
	fold    *fold
	holder  *node
	inputs  []expr.Expr // all that the rest reads of the row and the steps before, the holder of its first list first
	compute []eval.Program
	before  []element // those of the steps before

	long  map[ID]bool // the holders from which the path has been long
	known map[foldKey]*sharedFold
}

type foldKey struct {
	from   *sharedFold // the state before this path; nil if that has seen nothing
	inputs int
}

// A sharedFold is a state that several rows have.
type sharedFold struct {
	state  library.FoldState
	result *value.Value
}

// newFoldSharing returns nil where rows cannot share, or where each application must be seen.
func (r *rule) newFoldSharing(before []*operator.Node, rest []operator.Step) *foldSharing {
	f, selection := r.family, r.Claim.Selection
	if r.Fold == nil || selection.Grouped() || f.keepsSteps() {
		return nil
	}
	s := &foldSharing{rule: r, fold: f.states[selection].folds[r.Fold], holder: f.node(rest[0].Edge.From), long: map[ID]bool{}, known: map[foldKey]*sharedFold{}}
	bound := variablesOf(before)
	var own []*int32
	for _, step := range rest {
		if step.Node == nil {
			s.addInputs(step.Condition, bound)
			continue
		}
		s.addInputs(expr.NewRef(step.Edge.From.Var, step.Get.Span()), bound)
		own = append(own, (*int32)(&f.node(step.Node).id), f.link(step.Edge))
	}
	s.addInputs(r.Path.Value, bound)
	unread := func(n *operator.Node) bool {
		return !slices.ContainsFunc(s.inputs, func(e expr.Expr) bool { ref, ok := e.(*expr.Ref); return ok && ref.Var == n.Var })
	}
	if !slices.ContainsFunc(selection.Nodes, unread) {
		return nil
	}
	s.compute = f.compile(s.inputs)
	s.before = slices.DeleteFunc(slices.Clone(r.elements), func(e element) bool { return slices.Contains(own, e.number) })
	return s
}

// addInputs adds the greatest parts of e that read just bound variables, and whose equal values nothing can tell apart.
func (s *foldSharing) addInputs(e expr.Expr, bound []*expr.Var) {
	isBound := func(v *expr.Var) bool { return slices.Contains(bound, v) }
	expr.Walk(e, func(e expr.Expr) bool {
		read, kind := slices.DeleteFunc(expr.FreeVars(e), s.rule.family.isParam), types.KindOf(e.Type())
		switch e.(type) {
		case *expr.Ref, *expr.Get, *expr.Container, *expr.Convert, *expr.Call, *expr.Binary, *expr.Unary:
		default:
			return true
		}
		isInput := len(read) > 0 && !slices.ContainsFunc(read, func(v *expr.Var) bool { return !isBound(v) }) &&
			value.KindNull < kind && kind <= value.KindObject && kind != value.KindOpaque && !returns(e)
		if isInput && !slices.ContainsFunc(s.inputs, func(other expr.Expr) bool { return expr.Equal(e, other, nil) }) {
			s.inputs = append(s.inputs, e)
		}
		return !isInput
	})
}

// returns reports whether e has a "return", which cannot be evaluated apart from its body.
func returns(e expr.Expr) (found bool) {
	expr.Walk(e, func(e expr.Expr) bool {
		_, isReturn := e.(*expr.Return)
		found = found || isReturn
		return !found
	})
	return found
}

func (s *foldSharing) then(next step) step {
	f := s.rule.family
	var inputs value.Index
	return func() error {
		owner, holder, work := s.rule.owner(), s.holder.id, f.work
		from, known := s.fold.source(owner)
		if known = known && s.long[holder]; !known {
			err := next()
			if f.work-work >= f.run.longList() {
				s.long[holder] = true
			}
			return err
		}
		values, err := f.compositeKey(s.compute)
		if err != nil {
			return next() // the path may not get that far
		}
		number, _ := inputs.Add(values)
		key, seen := foldKey{from, number}, s.fold.state(owner).Len()
		if s.known[key] == nil {
			if err := next(); err != nil {
				return err
			}
			s.known[key] = &sharedFold{state: s.fold.state(owner).Clone()}
		}
		if s.fold.share(owner, s.known[key]); s.known[key].state.Len() > seen {
			s.rule.take(s.before)
		}
		return nil
	}
}

// source returns the shared state that the state of a row is, or nil for the empty one. It reports whether it is either.
func (f *fold) source(owner int32) (*sharedFold, bool) {
	seen := f.state(owner).Len()
	if int(owner) < len(f.shared) && f.shared[owner] != nil && f.shared[owner].state.Len() == seen {
		return f.shared[owner], true
	}
	return nil, seen == 0
}

func (f *fold) share(owner int32, from *sharedFold) {
	if missing := int(owner) + 1 - len(f.shared); missing > 0 {
		f.shared = grow(f.shared, missing)[:owner+1]
	}
	f.shared[owner], *f.state(owner) = from, from.state.Clone()
}

// result returns the aggregate of a row or group. That of a shared state is computed once, since it may sort.
func (f *fold) result(owner int32) (value.Value, error) {
	from, _ := f.source(owner)
	if from != nil && from.result != nil {
		return *from.result, nil
	}
	v, err := f.Result(f.state(owner))
	if from != nil && err == nil {
		from.result = new(v)
	}
	return v, err
}
