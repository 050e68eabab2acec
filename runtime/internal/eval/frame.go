package eval

import (
	"errors"
	"slices"

	"neojoin/analysis/library"
	"neojoin/analysis/value"
	"neojoin/internal/source"
)

// A Frame holds the variables of one goroutine's evaluations.
type Frame struct {
	Vars []value.Value

	env       library.Env
	stack     []value.Value     // the arguments of the calls under way, and the variables that they have set aside
	asides    []aside           // which parts of the stack are such variables
	active    bool              // an evaluation is under way
	functions []*value.Function // of the lambdas that are passed straight to the library, each made on first use

	// steps counts the work so far: rounds of loops, calls of lambdas, and the elements that functions fold or produce.
	steps, maxSteps int
	polled          int // steps at the last look at the context
	depth           int // of calls of function values
	outermost       int // steps at the start of the outermost of these calls

	derived   map[derivedKey]derivedValue
	deriving  []derivedKey // the values under way, the outermost first
	inShipped bool         // one of them has a shipped definition
}

type aside struct {
	base  int
	slots []int
}

// Active reports whether an evaluation is under way.
func (f *Frame) Active() bool { return f.active }

// Forget drops the derived values that the frame has kept, so that the model is read again.
func (f *Frame) Forget() {
	if len(f.derived) > 0 {
		f.derived = map[derivedKey]derivedValue{}
	}
}

// Steps returns a count of the work so far, to which each call of a lambda adds one.
func (f *Frame) Steps() int { return f.steps }

const pollInterval = 1024

// step counts a unit of work, and reports whether the work since start is within the limit.
func (f *Frame) step(start int) bool {
	if f.steps++; f.steps-f.polled >= pollInterval {
		f.polled = f.steps
		if err := f.env.Context.Err(); err != nil {
			panic(failure{err})
		}
	}
	return f.steps-start <= f.maxSteps
}

// push evaluates operands onto the stack.
func (f *Frame) push(operands []valueFunc) {
	for _, operand := range operands {
		v := operand(f) // may use the stack itself
		f.stack = append(f.stack, v)
	}
}

// setAside saves the values of slots on the stack, for putBack.
func (f *Frame) setAside(slots []int) (base int) {
	base = len(f.stack)
	f.asides = append(f.asides, aside{base, slots})
	for _, slot := range slots {
		f.stack = append(f.stack, f.Vars[slot])
	}
	return base
}

func (f *Frame) putBack(base int, slots []int) {
	for i, slot := range slots {
		f.Vars[slot] = f.stack[base+i]
	}
	f.stack, f.asides = f.stack[:base], f.asides[:len(f.asides)-1]
}

// check ends the evaluation if the library has failed on the expression at span.
func (f *Frame) check(span source.Span, err error) {
	switch {
	case err == nil:
	case f.env.Context.Err() != nil:
		panic(failure{f.env.Context.Err()})
	default:
		if flawed, ok := errors.AsType[*Error](err); ok {
			panic(failure{&Error{Span: span, Cause: flawed.Cause, Flaw: flawed.Flaw}})
		}
		panic(failure{&Error{Span: span, Cause: err.Error()}})
	}
}

// A checkpoint is the state of a frame before an evaluation, which may lie within another.
type checkpoint struct {
	stack, asides, depth, deriving int32
	active                         bool
}

func (f *Frame) begin() checkpoint {
	if !f.active {
		f.active = true
		f.env.Reset()
		return checkpoint{}
	}
	return checkpoint{int32(len(f.stack)), int32(len(f.asides)), int32(f.depth), int32(len(f.deriving)), true}
}

// catch turns a failure into an error, and takes the frame back to the checkpoint. It must be deferred.
func (f *Frame) catch(err *error, at checkpoint) {
	f.active = at.active
	switch r := recover().(type) {
	case nil:
	case failure:
		for _, key := range f.deriving[at.deriving:] {
			delete(f.derived, key)
		}
		for _, a := range slices.Backward(f.asides[at.asides:]) {
			f.putBack(a.base, a.slots)
		}
		f.stack, f.depth, f.deriving, *err = f.stack[:at.stack], int(at.depth), f.deriving[:at.deriving], r.err
	default:
		panic(r)
	}
}
