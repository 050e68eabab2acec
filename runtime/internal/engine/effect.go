package engine

import (
	"neojoin/analysis/library"
	"neojoin/analysis/value"
	"neojoin/compiler"
)

// effectsOf returns what applying a part does to the correspondences and the view.
func (r *rule) effectsOf(part *compiler.Part) []step {
	var effects []step
	for _, corr := range part.Corrs {
		if corr.Action == compiler.Context {
			continue
		}
		state := r.family.states[corr.Selection]
		switch {
		case corr.Role == compiler.Group:
			effects = append(effects, r.findOrMakeGroup(corr, state))
		case corr.Action == compiler.Skip:
			effects = append(effects, r.findOrMake(corr))
		case corr.Role != compiler.Step || r.family.keepsSteps():
			effects = append(effects, r.make(corr))
		}
	}
	switch {
	case r.Link != nil:
		effects = append(effects, r.addLink())
	case r.Fold != nil:
		effects = append(effects, r.addValue())
	}
	return effects
}

// keepsSteps reports whether the matches of paths are stored. Nothing but their NACs reads them.
func (f *family) keepsSteps() bool { return f.run.Shuffle != nil || f.run.Tracer != nil }

// tuple returns the table of a correspondence's type, and the nodes that a row of it is made from.
func (r *rule) tuple(corr compiler.Corr) (*table, []*node) {
	t := r.family.table(corr.Correspondence)
	if corr.Role == compiler.Step {
		t.width = len(r.keys)
		return t, r.keys
	}
	return t, r.family.nodesOf(corr.Nodes)
}

func (r *rule) make(corr compiler.Corr) step {
	f := r.family
	table, nodes := r.tuple(corr)
	price := cost{objects: len(corr.Targets)}
	if price.objects == 0 {
		price.elements = len(nodes)
	}
	return func() error {
		table.add(nodes)
		f.unpaid.objects += price.objects
		f.unpaid.elements += price.elements
		if f.run.Tracer != nil {
			f.run.Tracer.Made(corr.Correspondence, objectsAt(nodes))
		}
		return nil
	}
}

// findOrMake is the skip of an owned object's correspondence, which has one source object.
func (r *rule) findOrMake(corr compiler.Corr) step {
	create, source, s := r.make(corr), r.family.node(corr.Nodes[0]), r.family.states[corr.Selection]
	if s.owned == nil {
		s.owned = newBitset(r.family.run.model.Len())
	}
	return func() error {
		if s.owned.has(int32(source.id)) {
			return nil
		}
		s.owned.set(int32(source.id))
		return create()
	}
}

func (r *rule) findOrMakeGroup(corr compiler.Corr, s *state) step {
	f := r.family
	programs, row := f.compile(corr.Keys), f.nodesOf(corr.Selection.Nodes)
	return func() error {
		key, err := f.compositeKey(programs)
		if err != nil {
			return f.blame(err, objectsAt(row))
		}
		group, added := s.keys.Add(key)
		s.groupOf = append(grow(s.groupOf, 1), int32(group))
		if !added {
			if corr.Action != compiler.Skip {
				return f.internalError("the rule %s makes a group twice", r.Name)
			}
			return nil
		}
		f.unpaid.objects += len(corr.Targets)
		if f.run.Tracer != nil {
			f.run.Tracer.Made(corr.Correspondence, []ID{ID(group)})
		}
		return f.spend(key.Size())
	}
}

// addLink records the source object at the path's end. Its image is looked up when the view is assembled.
func (r *rule) addLink() step {
	f, end := r.family, r.family.node(r.Path.End)
	links := f.states[r.Claim.Selection].newLinks(r)
	return func() error {
		links.owners = append(grow(links.owners, 1), r.owner())
		links.ends = append(grow(links.ends, 1), end.id)
		f.unpaid.elements++
		return nil
	}
}

func (r *rule) addValue() step {
	f, read := r.family, r.family.evaluator.Compile(r.Path.Value)
	fold := f.states[r.Claim.Selection].folds[r.Fold]
	keepsValues := r.Fold.Func.Aggregate == library.Median || r.Fold.Func.Aggregate == library.Mode
	return func() error {
		v, err := read.Eval(f.frame)
		if err != nil {
			return f.blame(err, objectsAt(r.nodes))
		}
		if keepsValues || v.Kind() >= value.KindBigInteger && v.Kind().IsNumeric() {
			f.unpaid.elements++
		}
		fold.Add(fold.state(r.owner()), v)
		return nil
	}
}
