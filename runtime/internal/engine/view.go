package engine

import (
	"context"
	"sort"
	"sync/atomic"

	"neojoin/analysis/expr"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/runtime/internal/eval"
	"neojoin/runtime/model"
)

// A View is a model with its correspondences. It never changes.
type View struct {
	Model      *model.Model
	Root       ID
	Definition *viewdef.Definition

	extents []*extent // in the order of their IDs

	// What a later run needs in order to reuse parts of this one.
	outcomes    []*outcome
	options     Options
	warned      bool                         // its assembly has given warnings
	maintenance *atomic.Pointer[Maintenance] // shared with the views before and after it; empty until a model changes
}

// An extent holds the objects of one query, which have consecutive IDs.
type extent struct {
	*product
	query    *viewdef.Query
	first    ID
	contents []content // by feature
}

func (v *View) extentOf(id ID) *extent {
	i := sort.Search(len(v.extents), func(i int) bool { return v.extents[i].first > id })
	if i == 0 {
		return nil
	}
	return v.extents[i-1]
}

// Sources returns the source objects that a view object is made from, row by row,
// with [value.NoID] for the missing side of a left join. The caller must not change them.
func (v *View) Sources(id ID) []ID {
	if e := v.extentOf(id); e != nil {
		return e.sources(int32(id - e.first))
	}
	return nil
}

// Query returns the query that has made an object, or nil for an object of the source models.
func (v *View) Query(id ID) *viewdef.Query {
	if e := v.extentOf(id); e != nil {
		return e.query
	}
	return nil
}

// Constant returns the value of an expression that reads nothing but parameters.
func (v *View) Constant(ctx context.Context, e expr.Expr) (value.Value, error) {
	evaluator := eval.NewCompiler(v.Model.Base(), eval.Limits{MaxValueSize: v.options.Limits.MaxValueSize})
	program, frame := evaluator.Compile(e), evaluator.NewFrame(ctx)
	for _, p := range v.Definition.Params {
		slot := evaluator.Slot(p.Var)
		frame.Vars[slot] = v.options.Params[p.Var.Name]
	}
	return program.Eval(frame)
}
