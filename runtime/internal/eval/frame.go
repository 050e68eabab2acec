package eval

import (
	"errors"

	"neojoin/analysis/library"
	"neojoin/analysis/value"
	"neojoin/internal/source"
)

// A Frame holds the variables of one goroutine's evaluations.
type Frame struct {
	Vars []value.Value

	env       library.Env
	stack     []value.Value     // the arguments of the calls under way, and the variables that they have set aside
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
	for _, slot := range slots {
		f.stack = append(f.stack, f.Vars[slot])
	}
	return base
}

func (f *Frame) putBack(base int, slots []int) {
	for i, slot := range slots {
		f.Vars[slot] = f.stack[base+i]
	}
	f.stack = f.stack[:base]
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

// catch turns a failure into an error, and makes the frame fit for the next evaluation. It must be deferred.
func (f *Frame) catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		for _, key := range f.deriving {
			delete(f.derived, key)
		}
		f.stack, f.depth, f.deriving, *err = f.stack[:0], 0, f.deriving[:0], r.err
	default:
		panic(r)
	}
}
