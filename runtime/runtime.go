// Package runtime computes views, by applying the forward rules of a grammar to instance models.
package runtime

import (
	"cmp"
	"context"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/internal/base/escape"
	"neojoin/internal/source"
	"neojoin/runtime/internal/engine"
	"neojoin/runtime/model"
)

// The default limits.
const (
	DefaultMaxObjects   = engine.DefaultMaxObjects
	DefaultMaxValueSize = engine.DefaultMaxValueSize
)

// Options are the settings of one run. A zero limit means its default.
type Options struct {
	Params       map[string]value.Value
	MaxObjects   int
	MaxValueSize int

	// Previous, unless nil, is an earlier view of the same model, or of one that change sets have made this from.
	// A query is run again only if it has changed since. The others follow the change sets.
	Previous *View

	// Progress, unless nil, is told how many rules are finished: from any goroutine, one call at a time.
	Progress func(done, total int)

	// Warn, unless nil, is told in the same way of a warning that explains a wait. The result has it too.
	Warn func(source.Diagnostic)
}

// A Result is the outcome of a run.
type Result struct {
	View     *View // nil if the run has failed, or a join that must be 1-on-1 is not
	Observed *operator.Observed

	// Diagnostics has the failures. Those about joins come from [operator.Plan.Diagnostics], given Observed.
	Diagnostics []source.Diagnostic
}

// A View is a model of the view type, with its correspondences to the source models.
// It never changes, and is safe for concurrent use.
type View struct {
	Model      *model.Model
	Root       model.ID
	Definition *viewdef.Definition

	computed *engine.View
}

// Run computes the view of m. It returns an error only if ctx ends.
func Run(ctx context.Context, g *compiler.Grammar, m *model.Model, options Options) (*Result, error) {
	settings := engine.Options{Params: options.Params, Progress: options.Progress, Warn: options.Warn, Limits: engine.Limits{
		MaxObjects:   cmp.Or(options.MaxObjects, DefaultMaxObjects),
		MaxValueSize: cmp.Or(options.MaxValueSize, DefaultMaxValueSize),
	}}
	if options.Previous != nil {
		settings.Previous = options.Previous.computed
	}
	outcome, err := engine.Run(ctx, g, m, settings)
	if err != nil {
		return nil, err
	}
	result := &Result{Observed: outcome.Observed, Diagnostics: outcome.Diagnostics}
	if v := outcome.View; v != nil {
		result.View = &View{v.Model, v.Root, v.Definition, v}
	}
	return result, nil
}

// Objects returns the objects that q has made, in the order of their rows. The caller must not change them.
func (v *View) Objects(q *viewdef.Query) []model.ID { return v.Model.Instances(q.Class, false) }

// Sources returns the source objects that a view object is made from, row by row,
// with [value.NoID] for the missing side of a left join. The caller must not change them.
func (v *View) Sources(id model.ID) []model.ID { return v.computed.Sources(id) }

// Query returns the query that has made an object, or nil for an object of the source models.
func (v *View) Query(id model.ID) *viewdef.Query { return v.computed.Query(id) }

// Constant returns the value of an expression that reads nothing but parameters.
func (v *View) Constant(ctx context.Context, e expr.Expr) (value.Value, error) {
	return v.computed.Constant(ctx, e)
}

// Explain tells how a run finds the matches of the rules of q, or of all queries if q is nil. Each rule gets a line with its name, and
// indented ones with its steps. The models, which may be nil, decide the order of joins and give the estimates.
func Explain(ctx context.Context, g *compiler.Grammar, m *model.Model, params map[string]value.Value, q *viewdef.Query) string {
	var text strings.Builder
	for _, plan := range engine.Explain(ctx, g, m, engine.Options{Params: params}, q) {
		if len(plan.Steps) > 0 {
			text.WriteString(escape.Terminal(plan.Rule.Name) + "\n")
		}
		for _, step := range plan.Steps {
			text.WriteString("  " + escape.Terminal(step) + "\n")
		}
	}
	return text.String()
}
