package engine

import (
	"cmp"
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/internal/source"
	"neojoin/runtime/internal/eval"
)

// An outcome is what a family has made. It never changes, and may serve several views.
type outcome struct {
	selections []*operator.Selection // owners before what they own
	products   []*product            // one for each selection; nil after a failure
	cost       cost
	warnings   []source.Diagnostic

	compiled *compiler.Grammar // which has the selections
	effort   int               // the candidates and steps that its run has taken
	printed  bool              // an expression has made a text of an object
}

func (o *outcome) hasSelections(selections []*operator.Selection) bool {
	return slices.EqualFunc(o.selections, selections, operator.Same)
}

// A family applies the rules of one query and its owned subqueries, on one goroutine.
type family struct {
	outcome
	run     *run
	grammar []*compiler.Rule
	err     error

	rules     []*rule
	evaluator *eval.Compiler
	frame     *eval.Frame

	// The match at hand.
	nodes map[*operator.Node]*node
	links map[*operator.Edge]*int32 // the numbers of the links that edges stand for
	cells []*int32                  // all of its parts that are not nodes
	doubt error                     // of a join condition that failed, unless another turns out false

	// What the rules have made so far.
	tables map[*compiler.Correspondence]*table
	states map[*operator.Selection]*state

	unpaid cost // not yet added to the run's
	work   int  // the candidates tried
	loop   loop
	span   source.Span // of the query or feature at work

	unforeseen *rule // the rule at work, until its search has been forecast
	workBefore int   // the candidates tried before that rule
	rehearsing bool  // the family only counts candidates, for the forecast of another

	maintained *maintainedFamily // nil unless the family follows changes
	epoch      int               // counts how often what calls have remembered was dropped

	explaining  bool // the family only plans, and describes that
	explanation []string
}

// A node is the place of a source object in the match at hand.
type node struct {
	id   ID
	slot int // of its variable
}

func (f *family) node(n *operator.Node) *node {
	if f.nodes[n] == nil {
		f.nodes[n] = &node{value.NoID, f.evaluator.Slot(n.Var)}
	}
	return f.nodes[n]
}

func (f *family) nodesOf(nodes []*operator.Node) []*node {
	places := make([]*node, len(nodes))
	for i, n := range nodes {
		places[i] = f.node(n)
	}
	return places
}

func (f *family) bind(n *node, id ID) {
	n.id, f.frame.Vars[n.slot] = id, value.Object(id)
}

func (f *family) bindAll(nodes []*node, ids []ID) {
	for i, n := range nodes {
		f.bind(n, ids[i])
	}
}

func (f *family) newCell() *int32 {
	f.cells = append(f.cells, new(int32))
	return f.cells[len(f.cells)-1]
}

func (f *family) link(e *operator.Edge) *int32 {
	if f.links[e] == nil {
		f.links[e] = f.newCell()
	}
	return f.links[e]
}

func (f *family) table(t *compiler.Correspondence) *table {
	if f.tables[t] == nil {
		f.tables[t] = &table{width: t.Width}
	}
	return f.tables[t]
}

func (f *family) compile(expressions []expr.Expr) []eval.Program {
	programs := make([]eval.Program, len(expressions))
	for i, e := range expressions {
		programs[i] = f.evaluator.Compile(e)
	}
	return programs
}

// prepare plans the search for each rule, and compiles all expressions.
func (f *family) prepare() {
	f.prepareOn(f.run.model)
	for _, r := range f.grammar {
		f.rules = append(f.rules, f.newRule(r))
	}
}

// prepareOn compiles the expressions of the selections.
func (f *family) prepareOn(source eval.Model) {
	f.evaluator = eval.NewCompiler(source, eval.Limits{MaxValueSize: f.run.Limits.MaxValueSize})
	f.evaluator.Derivations = f.run.grammar.Plan.Definition.Derivations
	f.evaluator.Planner = callPlanner{f}
	f.frame = f.evaluator.NewFrame(f.run.ctx)
	for _, p := range f.run.grammar.Plan.Definition.Params {
		slot := f.evaluator.Slot(p.Var)
		f.frame.Vars[slot] = f.run.Params[p.Var.Name]
	}
	f.nodes, f.links = map[*operator.Node]*node{}, map[*operator.Edge]*int32{}
	f.states = map[*operator.Selection]*state{}
	for _, s := range f.selections {
		f.states[s] = f.newState(s)
	}
	// The rule that makes the rows of an owned subquery may come after those that fill them.
	for _, r := range f.grammar {
		for _, corr := range slices.Concat(r.Corrs, cmp.Or(r.Multi, &compiler.Part{}).Corrs) {
			if corr.Action != compiler.Context {
				f.states[corr.Selection].fill(corr.Correspondence)
			}
		}
	}
}

func (f *family) prepareChecked() error {
	for _, r := range f.grammar {
		if err := r.Check(); err != nil {
			f.span = r.Claim.Span()
			return f.internalError("the rule %s is malformed: %v", r.Name, err)
		}
	}
	f.prepare()
	return nil
}

// applyScheduled applies each rule at all its matches, after the rules that make its context.
func (f *family) applyScheduled() error {
	if err := f.prepareChecked(); err != nil {
		return err
	}
	// The first side of a join goes last. Its multi-rule then makes all rows, in the order of nested loops.
	schedule, sides := slices.Clone(f.rules), 0
	for sides < len(schedule) && schedule[sides].Claim.Role == operator.Side {
		sides++
	}
	slices.Reverse(schedule[:sides])
	for _, r := range schedule {
		if err := r.applyEverywhere(); err != nil {
			return err
		}
		f.run.advance(1)
	}
	return f.finish()
}

func (f *family) finish() error {
	var products []*product
	for _, s := range f.selections {
		p, err := f.states[s].finish()
		if err != nil {
			return err
		}
		products = append(products, p)
	}
	if err := f.pay(); err != nil {
		return err
	}
	f.products, f.effort, f.printed = products, f.work+f.frame.Steps(), f.evaluator.HasPrinted()
	*f = family{outcome: f.outcome, run: f.run}
	return nil
}

// adopt takes what the same rules have made before.
func (f *family) adopt(old *outcome) error {
	f.unpaid, f.span = old.cost, f.selections[0].Query.NameSpan
	if err := f.pay(); err != nil {
		return err
	}
	f.products, f.effort, f.printed = old.products, old.effort, old.printed
	f.run.advance(len(f.grammar))
	return nil
}

// guard runs a part of the family's work, unless an earlier one has failed.
// No caller could catch a panic on the family's goroutine, so it becomes the family's error.
func (f *family) guard(work func() error) {
	defer func() {
		if cause := recover(); cause != nil {
			f.err = f.internalError("%v", cause)
		}
	}()
	if f.err = cmp.Or(f.err, f.run.ctx.Err()); f.err == nil {
		f.err = work()
	}
}
