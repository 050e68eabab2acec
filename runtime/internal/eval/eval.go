// Package eval compiles checked expressions to closures over a model.
//
// An expression of a primitive type compiles to a closure that gives a bool, an
// int64 or a float64; variables are slots of a [Frame]; features and functions
// are resolved once. A failure unwinds to [Program.Eval] as a panic, so that no
// closure pays for an error result.
package eval

import (
	"cmp"
	"context"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/runtime/model"
)

// A Model is what expressions read, with the methods of a [model.Model].
type Model interface {
	Class(value.ID) *ecore.Class
	Getter(*ecore.Feature) func(value.ID) value.Value
	Flaws(*ecore.Feature) func(value.ID) *model.Flaw
	Container(value.ID) value.ID
	Contents(value.ID) ([]value.ID, *model.Flaw)
	Describe(value.ID) string
}

// Limits bound what one evaluation may use. A zero field means its default.
type Limits struct {
	// MaxValueSize is the limit on [value.Value.Size].
	MaxValueSize int

	// MaxSteps is the limit on the work of one for(;;) loop or one call of a
	// function value. By default it is ten times MaxValueSize.
	MaxSteps int
}

const stepsPerSize = 10

// A Compiler turns expressions into programs. It is not safe for concurrent use.
type Compiler struct {
	// Derivations defines derived features. It must not change once an expression is compiled.
	Derivations viewdef.Derivations

	// Planner, unless nil, finds quicker ways to the results of calls.
	Planner Planner

	derived map[*ecore.Feature]*derivedFeature
	model   Model
	limits  Limits
	slots   map[*expr.Var]int
	frames  []*Frame
	printed bool
	lambdas int // how many each frame keeps a function value for
}

// A Planner makes calls quicker. It must not change their results, or which of them fail.
type Planner interface {
	// Rewrite returns an expression to evaluate in place of a call, or nil.
	Rewrite(*expr.Call) expr.Expr
	// Wrap returns what to call in place of impl. It may evaluate other programs on the frame.
	Wrap(call *expr.Call, impl library.Impl) library.Impl
}

// NewCompiler returns a compiler for expressions over m.
func NewCompiler(m Model, limits Limits) *Compiler {
	limits.MaxValueSize = cmp.Or(limits.MaxValueSize, library.DefaultMaxValueSize)
	limits.MaxSteps = cmp.Or(limits.MaxSteps, max(limits.MaxValueSize, stepsPerSize*limits.MaxValueSize))
	return &Compiler{model: m, limits: limits, slots: map[*expr.Var]int{}, derived: map[*ecore.Feature]*derivedFeature{}}
}

// HasPrinted reports whether a program has made a text of an object, which may depend on anything in the model.
func (c *Compiler) HasPrinted() bool { return c.printed }

func (c *Compiler) printObject(id value.ID) string {
	c.printed = true
	return c.model.Describe(id)
}

// Slot returns the index of v in [Frame.Vars].
func (c *Compiler) Slot(v *expr.Var) int {
	slot, ok := c.slots[v]
	if !ok {
		slot = len(c.slots)
		c.slots[v] = slot
		for _, f := range c.frames {
			f.Vars = append(f.Vars, value.Null)
		}
	}
	return slot
}

// Compile returns the program for e.
func (c *Compiler) Compile(e expr.Expr) Program {
	if e.Type() == types.Boolean {
		test := c.boolean(e)
		return Program{func(f *Frame) value.Value { return value.Bool(test(f)) }, test}
	}
	run := c.value(e)
	return Program{run, func(f *Frame) bool { return run(f).Bool() }}
}

// NewFrame returns a frame for the programs of c, those that it compiles later included.
func (c *Compiler) NewFrame(ctx context.Context) *Frame {
	f := &Frame{
		Vars:      make([]value.Value, len(c.slots)),
		env:       library.Env{Context: ctx, MaxValueSize: c.limits.MaxValueSize, Describe: c.printObject, Objects: objects{c.model}},
		functions: make([]*value.Function, c.lambdas),
		derived:   map[derivedKey]derivedValue{},
		maxSteps:  c.limits.MaxSteps,
	}
	c.frames = append(c.frames, f)
	return f
}

// A Program is a compiled expression. The programs of one compiler serve one goroutine.
type Program struct {
	run  valueFunc
	test boolFunc
}

// Eval returns the value. The error is an [*Error], or that of the frame's context.
func (p Program) Eval(f *Frame) (v value.Value, err error) {
	defer f.catch(&err, f.begin())
	return p.run(f), nil
}

// Test is Eval for an expression of the type boolean.
func (p Program) Test(f *Frame) (holds bool, err error) {
	defer f.catch(&err, f.begin())
	return p.test(f), nil
}
