package engine

import (
	"cmp"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/runtime/internal/eval"
)

// searchPath returns the search of a feature's rule. It finds the matches in the order of the feature's expression.
func (r *rule) searchPath(found step) step {
	f := r.family
	start, row := r.eachRow, f.nodesOf(r.Claim.Selection.Nodes)
	if r.Path.WholeGroup {
		start, row = r.eachGroup, nil
	}
	r.keys = slices.Clone(row)
	var stages []stage // one for each step
	var positions []*int32
	bound := row
	for _, s := range r.steps {
		before := bound
		if s.Node == nil {
			stages = append(stages, stage{then: func(next step) step { return f.require(f.compile([]expr.Expr{s.Condition}), before, next) }})
			continue
		}
		bound = append(slices.Clip(bound), f.node(s.Node))
		position, fitting := r.newKey(), f.fitting(s)
		positions = append(positions, position)
		if s.Edge != nil {
			stages = append(stages, stage{func(next step) step { return r.followStep(s, before, position, fitting(next)) }, f.linkCount(s.Edge)})
		} else {
			stages = append(stages, stage{then: func(next step) step { return r.computeStep(s, before, position, fitting(next)) }})
		}
	}
	search := found
	if end := f.node(r.Path.End); r.Link != nil {
		search = func() error {
			if end.id == value.NoID {
				return nil // a reference holds no null
			}
			return found()
		}
	}
	stages = slices.Insert(r.shortenPath(stages, positions), 0, stage{then: start})
	if !r.Path.WholeGroup {
		r.stages = stages
	}
	return chain(stages, search)
}

// admitted returns the test for the class of a step's objects, or nil if the step can lead to no other, as most cannot.
func admitted(s operator.Step) func(*ecore.Class) bool {
	var reached types.Type
	if s.Edge != nil {
		reached = types.OfIn(s.Edge.From.Class, s.Edge.Feature)
	} else {
		reached = s.Computed.Type()
	}
	if class := types.ClassOf(cmp.Or(types.Elem(reached), reached)); class == nil || s.Node.Subclasses && class.IsSubclassOf(s.Node.Class) {
		return nil
	}
	return s.Node.Admits
}

// fitting returns what keeps objects of other classes from the node of a step.
func (f *family) fitting(s operator.Step) func(next step) step {
	admits, n := admitted(s), f.node(s.Node)
	if admits == nil {
		return func(next step) step { return next }
	}
	return func(next step) step {
		return func() error {
			if n.id != value.NoID && !admits(f.run.model.Class(n.id)) {
				return nil
			}
			return next()
		}
	}
}

// linkCount returns what tells how many links a step of a path has for the match at hand.
func (f *family) linkCount(e *operator.Edge) func() (int, error) {
	from, targetsOf := f.node(e.From), f.run.model.Links(e.Feature)
	return func() (int, error) {
		if from.id == value.NoID {
			return 0, nil
		}
		targets, _ := targetsOf(from.id)
		return len(targets), nil
	}
}

// newKey adds a number to those that tell the rule's matches apart.
func (r *rule) newKey() *int32 {
	key := &node{}
	r.keys, r.family.cells = append(r.keys, key), append(r.family.cells, (*int32)(&key.id))
	return (*int32)(&key.id)
}

// eachRow binds the source objects of each row that the selection's rules have made.
func (r *rule) eachRow(next step) step {
	f, s := r.family, r.family.states[r.Claim.Selection]
	rows, nodes, row := f.table(r.Corrs[0].Correspondence), f.nodesOf(r.Corrs[0].Nodes), f.newCell()
	r.owner = func() int32 { return *row }
	if s.Grouped() {
		r.owner = func() int32 { return s.groupOf[*row] }
	}
	return func() error {
		if err := s.rank(); err != nil {
			return err
		}
		order := rows.sortedOrder()
		for place := range int32(rows.len) {
			if err := f.try(); err != nil {
				return err
			}
			if *row = nth(order, place); !s.ranking.keeps(r.owner()) {
				continue
			}
			f.bindAll(nodes, rows.row(*row))
			f.loop = loop{place, int32(rows.len)}
			if err := next(); err != nil {
				return err
			}
		}
		return nil
	}
}

// eachGroup binds the lists of each group, which must be complete.
func (r *rule) eachGroup(next step) step {
	s, group := r.family.states[r.Claim.Selection], r.newKey()
	r.owner = func() int32 { return *group }
	return func() error {
		if err := s.rank(); err != nil {
			return err
		}
		layout := s.layout()
		for i := range int32(layout.count) {
			if err := r.family.try(); err != nil {
				return err
			}
			*group = nth(layout.order, i)
			s.bindObject(i)
			r.family.loop = loop{i, int32(layout.count)}
			if err := next(); err != nil {
				return err
			}
		}
		return nil
	}
}

// writtenStep returns the expression of an edge, which says best why null has no such feature. Its user has not seen the names of a path's nodes.
func writtenStep(r *compiler.Rule, s operator.Step) expr.Expr {
	if holder := s.Edge.From.Var; !slices.Contains(r.Claim.Selection.Nodes, s.Edge.From) && expr.Equal(s.Get.X, expr.NewRef(holder, s.Get.Span()), nil) {
		return expr.Substitute(s.Get, holder, expr.NewRef(&expr.Var{Name: expr.It, Type: holder.Type}, s.Get.X.Span()))
	}
	return s.Get
}

func (r *rule) followStep(s operator.Step, bound []*node, position *int32, next step) step {
	f := r.family
	from, to, number := f.node(s.Edge.From), f.node(s.Node), f.link(s.Edge)
	targetsOf, many := f.run.model.Links(s.Edge.Feature), s.Edge.Feature.Many()
	written, flaws := f.evaluator.Compile(writtenStep(r.Rule, s)), f.run.model.Flaws(s.Edge.Feature)
	return func() error {
		var targets []ID
		var first int
		if from.id != value.NoID {
			if flaws != nil && flaws(from.id) != nil {
				return f.blame(eval.FlawError(f.run.model, s.Get.Span(), from.id, s.Edge.Feature.Name, flaws(from.id)), nil)
			}
			targets, first = targetsOf(from.id)
		} else if _, err := written.Eval(f.frame); err != nil {
			return f.blame(err, objectsAt(bound))
		}
		if len(targets) == 0 && !many {
			*number, *position = -1, 0
			return f.enter(to, value.NoID, next)
		}
		for i, target := range targets {
			*number, *position = int32(first+i), int32(i)
			if err := f.enter(to, target, next); err != nil {
				return err
			}
		}
		return nil
	}
}

// isOperand reports whether a rule serves one of several lists that + joins.
func isOperand(r *compiler.Rule) bool {
	return slices.ContainsFunc(r.Claim.Selection.References, func(other *operator.Reference) bool {
		return other != r.Link && other.Site == r.Link.Site
	})
}

func evalStep(program eval.Program, frame *eval.Frame, s operator.Step, isOperand bool) (value.Value, error) {
	v, err := program.Eval(frame)
	if err == nil && v.IsNull() && isOperand {
		err = &eval.Error{Span: s.Computed.Span(), Cause: "this list is null, so + cannot join it"}
	}
	return v, err
}

func (r *rule) computeStep(s operator.Step, bound []*node, position *int32, next step) step {
	f, to, program, operand := r.family, r.family.node(s.Node), r.family.evaluator.Compile(s.Computed), isOperand(r.Rule)
	return func() error {
		v, err := evalStep(program, f.frame, s, operand)
		switch {
		case err != nil && r.Path.WholeGroup:
			state := f.states[r.Claim.Selection]
			return f.blame(err, state.layout().sources(state.bound))
		case err != nil:
			return f.blame(err, objectsAt(bound))
		case !v.Kind().IsIterable():
			*position = 0
			return f.enter(to, v.Object(), next)
		}
		for i := range v.Len() {
			*position = int32(i)
			if err := f.enter(to, v.At(i).Object(), next); err != nil {
				return err
			}
		}
		return nil
	}
}
