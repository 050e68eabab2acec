package engine

import (
	"context"
	"maps"
	"slices"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/runtime/model"
)

// A Maintenance keeps the rule applications of a view in step with changes to its models. It serves one goroutine at a time.
//
// It starts from the products of a run and builds nothing in advance. The first change that concerns a rule applies that rule everywhere
// again, and keeps its matches and what they have read; later changes cost what they touch. A family that it cannot follow is outdated:
// one that fails, prints an object, or would cost much more than its run. The next run computes that family anew, with its diagnostics.
type Maintenance struct {
	// Applied, unless nil, is told of each application that is added (+1) or revoked (-1).
	Applied func(name string, objects []ID, sign int)

	draft    *model.Draft
	snapshot *model.Model // of the draft; nil after a change that has come without one
	options  Options      // with the parameters in the IDs of the draft
	ctx      *contextSlot
	families []*maintainedFamily
	tooWide  [][]*operator.Selection // the families whose matches are too many to keep
}

// A contextSlot lets programs that were compiled once heed the context of each call.
type contextSlot struct{ context.Context }

// Maintain starts from a view, in time that does not depend on its size. The IDs of changes are those of [Maintenance.Draft].
func Maintain(v *View) *Maintenance {
	base := v.Model.Base()
	m := &Maintenance{draft: model.NewDraft(base), snapshot: base, options: v.options, ctx: &contextSlot{context.Background()}}
	m.attach(v)
	return m
}

// Draft returns the models as the changes so far have left them. Only Apply may change it.
func (m *Maintenance) Draft() *model.Draft { return m.draft }

// attach makes the families those of a view of the snapshot. Those that it has made keep their state.
func (m *Maintenance) attach(v *View) {
	known := map[*product]*maintainedFamily{}
	for _, f := range m.families {
		if f.err == nil && !f.isWorn() {
			known[f.products[0]] = f
		}
	}
	m.families = nil
	attached := map[*product]bool{} // families that are the same share their products
	for _, o := range v.outcomes {
		switch first := o.products[0]; {
		case attached[first]:
		case known[first] != nil:
			m.families, attached[first] = append(m.families, known[first]), true
		case o.warnings == nil && !o.printed:
			m.families, attached[first] = append(m.families, m.newFamily(o)), true
		}
	}
}

// Apply follows one change set. If ctx ends, it outdates the families that it has not finished.
func (m *Maintenance) Apply(ctx context.Context, changes []model.Change) {
	m.update(ctx, changes, false)
}

// Prepare builds all that any change would, so that the first one is as quick as the rest.
func (m *Maintenance) Prepare(ctx context.Context) { m.update(ctx, nil, true) }

func (m *Maintenance) update(ctx context.Context, changes []model.Change, everything bool) {
	m.ctx.Context = ctx
	c := newChangeSet(changes, ID(m.draft.Len()))
	c.everything = everything
	for _, f := range m.families {
		f.guard(func() error { return f.withdraw(c) })
	}
	m.draft.Apply(changes...)
	m.snapshot = nil
	for _, f := range m.families {
		f.guard(func() error { return f.update(c) })
	}
}

// Outdated returns why each family could not be followed.
func (m *Maintenance) Outdated() (causes []error) {
	for _, f := range m.families {
		if f.err != nil {
			causes = append(causes, f.err)
		}
	}
	return causes
}

// Run lays out the view of a snapshot of the draft. That copies the columns in which objects or links have changed.
func (m *Maintenance) Run(ctx context.Context, g *compiler.Grammar) (*Result, error) {
	m.snapshot = m.draft.Snapshot(nil)
	options := m.options
	options.Params = renumberedParams(options.Params, m.draft.Order().ToSnapshot)
	r := &run{Options: options, ctx: ctx, grammar: g, model: m.snapshot}
	result, err := r.compute(m.outcomes())
	if err == nil && result.View != nil {
		m.attach(result.View)
	}
	return result, err
}

// follow applies the change sets that lead to a model, and reports whether there are such.
func (m *Maintenance) follow(ctx context.Context, next *model.Model) bool {
	if !m.draft.Follow(m.snapshot, next, func(changes []model.Change) { m.Apply(ctx, changes) }) {
		return false
	}
	m.snapshot = next
	return true
}

// outcomes returns those of the families that are not outdated, for the snapshot.
func (m *Maintenance) outcomes() (outcomes []*outcome) {
	for _, f := range m.families {
		if f.guard(f.publish); f.err == nil {
			outcomes = append(outcomes, new(f.outcome))
		}
	}
	return outcomes
}

// maxChanges bounds the changes that one draft takes, since what they have revoked stays in memory.
const maxChanges = 50_000

// maintained returns the outcomes that a view has for a later model, or nil if that was not made from the view's.
func (r *run) maintained(old *View) []*outcome {
	m := old.maintenance.Swap(nil) // a run beside this one starts its own
	if m != nil && m.snapshot == old.Model.Base() {
		m.attach(old)
	}
	if m == nil || len(m.draft.Changes()) > maxChanges || !m.follow(r.ctx, r.model) {
		if m = Maintain(old); !m.follow(r.ctx, r.model) {
			return nil
		}
	}
	if !maps.EqualFunc(renumberedParams(m.options.Params, m.draft.Order().ToSnapshot), r.Params, value.Equal) {
		return nil
	}
	outcomes := m.outcomes()
	r.maintenance = old.maintenance
	r.maintenance.Store(m)
	return outcomes
}

func renumberedParams(params map[string]value.Value, renumber func([]ID) []ID) map[string]value.Value {
	var convert func(value.Value) value.Value
	convert = func(v value.Value) value.Value {
		switch v.Kind() {
		case value.KindObject:
			return value.Object(renumber([]ID{v.Object()})[0])
		case value.KindList:
			elements := slices.Collect(v.All())
			for i, element := range elements {
				elements[i] = convert(element)
			}
			return value.List(elements)
		}
		return v
	}
	converted := map[string]value.Value{}
	for name, v := range params {
		converted[name] = convert(v)
	}
	return converted
}
