package eval

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// get compiles the read of a feature.
func (c *Compiler) get(e *expr.Get) valueFunc {
	stored := c.model.Getter(e.Feature)
	if flaws := c.model.Flaws(e.Feature); flaws != nil {
		sound := stored
		stored = func(id value.ID) value.Value {
			if flaw := flaws(id); flaw != nil {
				panic(failure{FlawError(c.model, e.Span(), id, e.Feature.Name, flaw)})
			}
			return sound(id)
		}
	}
	if len(c.Derivations[e.Feature]) == 0 {
		return c.member(e, e.X, e.NullSafe, e.Feature.Name, stored)
	}
	derived, x := c.derivedFeature(e.Feature), c.value(e.X)
	return func(f *Frame) value.Value {
		id := x(f).Object()
		if id == value.NoID {
			if !e.NullSafe {
				failOnNull(e, e.X, e.Feature.Name)
			}
			return types.Default(e.Type())
		}
		if d := derived.definitionFor(c.model.Class(id)); d != nil {
			return c.derive(f, e, d, id)
		}
		return stored(id)
	}
}

// FlawError returns the failure of the expression at span, which has read a member of an object that has a flaw.
func FlawError(m Model, span source.Span, id value.ID, member string, flaw *model.Flaw) *Error {
	return &Error{Span: span, Cause: fmt.Sprintf("cannot read %s of %s: %s", member, m.Describe(id), flaw.Cause), Flaw: flaw}
}

// objects shows a model to the library.
type objects struct{ Model }

func (o objects) Contents(id value.ID) ([]value.ID, error) {
	children, flaw := o.Model.Contents(id)
	if flaw != nil {
		return nil, FlawError(o.Model, source.Span{}, id, "eContents", flaw)
	}
	return children, nil
}

// A derivedFeature has the compiled definitions of one feature, those that override others first.
type derivedFeature struct{ definitions []*definition }

type definition struct {
	*viewdef.Derivation
	run     valueFunc
	it      int
	written []int // the slots that it changes, which a recursion sets aside
}

func (c *Compiler) derivedFeature(f *ecore.Feature) *derivedFeature {
	if c.derived[f] == nil {
		compiled := &derivedFeature{}
		c.derived[f] = compiled // before its definitions, which may read it
		for _, d := range c.Derivations[f] {
			compiled.definitions = append(compiled.definitions,
				&definition{d, c.value(d.Value), c.Slot(d.It), c.slotsOf(append(expr.BoundVars(d.Value), d.It))})
		}
	}
	return c.derived[f]
}

func (f *derivedFeature) definitionFor(class *ecore.Class) *definition {
	for _, d := range f.definitions {
		if class.IsSubclassOf(d.Class) {
			return d
		}
	}
	return nil
}

// A derivedKey is one feature of one object.
type derivedKey struct {
	feature *ecore.Feature
	object  value.ID
}

// A derivedValue is kept until [Frame.Forget], so that a recursion takes linear time.
type derivedValue struct {
	value.Value
	done bool
}

// maxDerivedDepth bounds the derived values that wait for one another.
const maxDerivedDepth = 100_000

// derive returns the value that a definition gives an object.
func (c *Compiler) derive(f *Frame, at *expr.Get, d *definition, id value.ID) value.Value {
	key := derivedKey{d.Feature, id}
	switch known, started := f.derived[key]; {
	case known.done:
		return known.Value
	case started:
		panic(failure{c.cycleError(at, f.deriving[slices.Index(f.deriving, key):])})
	case len(f.deriving) == maxDerivedDepth:
		fail(at, "%s depends on a chain of more than the limit of %d derived values", d.Feature, maxDerivedDepth)
	}
	if d.Shipped() && !f.inShipped {
		f.inShipped = true
		defer f.leaveShipped(at)
	}
	f.derived[key], f.deriving = derivedValue{}, append(f.deriving, key)
	base := f.setAside(d.written)
	f.Vars[d.it] = value.Object(id)
	v := d.run(f)
	f.putBack(base, d.written)
	if d.Feature.Many() && v.Kind() != value.KindList {
		v = f.asList(d.Value, v)
	}
	f.derived[key], f.deriving = derivedValue{v, true}, f.deriving[:len(f.deriving)-1]
	return v
}

func (f *Frame) asList(e expr.Expr, v value.Value) value.Value {
	if v.IsNull() {
		return value.List(nil)
	}
	if v.Len() > f.env.MaxValueSize { // a range takes no room until now
		fail(e, "this list would have more than %d elements, which is the limit; raise it with --max-value-size", f.env.MaxValueSize)
	}
	return value.List(slices.Collect(v.All()))
}

// leaveShipped moves a failure inside a shipped definition to the place where the user reads the feature. It must be deferred.
func (f *Frame) leaveShipped(at *expr.Get) {
	f.inShipped = false
	cause := recover()
	if cause == nil {
		return
	}
	if failed, ok := cause.(failure); ok {
		if e, ok := errors.AsType[*Error](failed.err); ok {
			e.Span = at.Span()
		}
	}
	panic(cause)
}

func (c *Compiler) cycleError(at *expr.Get, cycle []derivedKey) *Error {
	const shown = 6
	e := &Error{Span: at.Span()}
	var steps []string
	for _, key := range cycle[:min(len(cycle), shown)] {
		steps, e.Objects = append(steps, key.feature.Name+" of "+c.model.Describe(key.object)), append(e.Objects, key.object)
	}
	if len(cycle) > shown {
		steps = append(steps, fmt.Sprintf("%d more", len(cycle)-shown))
	}
	e.Cause = "derived values form a cycle, in which each needs the next and the last the first: " + strings.Join(steps, ", ")
	return e
}
