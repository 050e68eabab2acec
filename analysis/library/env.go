package library

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"neojoin/analysis/library/internal/regex"
	"neojoin/analysis/value"
)

// DefaultMaxValueSize is the default of [Env.MaxValueSize].
const DefaultMaxValueSize = 10_000_000

const (
	maxDepth     = 1000 // of collections within collections
	stepsPerSize = 10   // an evaluation may take this many steps through ranges for each element of MaxValueSize
	pollInterval = 1024 // elements between two looks at the context
	maxBits      = value.MaxDigits * 3322 / 1000
)

// An Env is what functions need beyond their arguments. It serves one goroutine. The zero Env is ready to use.
type Env struct {
	Context      context.Context
	MaxValueSize int                   // the limit on [value.Value.Size]; 0 means the default
	Describe     func(value.ID) string // gives the text of an object
	Objects      Objects               // needed only by the functions of objects

	steps    int
	ticks    uint
	args     [2]value.Value
	patterns map[string]*regex.Pattern
}

// Reset renews the budget of steps through ranges. Call it before each outermost evaluation.
func (env *Env) Reset() { env.steps = 0 }

// A LimitError says that an evaluation needs more than it is allowed.
type LimitError struct {
	Raisable bool // a greater MaxValueSize would help
	message  string
}

func (e *LimitError) Error() string { return e.message }

func (env *Env) limit() int { return cmp.Or(env.MaxValueSize, DefaultMaxValueSize) }

// Check returns a [*LimitError] if v is too large or nests too deeply.
func (env *Env) Check(v value.Value) error {
	switch {
	case v.Depth() > maxDepth:
		return &LimitError{message: fmt.Sprintf("the value nests deeper than the limit of %d levels", maxDepth)}
	case v.Kind() == value.KindBigInteger && v.BigInteger().BitLen() > maxBits:
		return errDigits
	case v.Kind() == value.KindBigDecimal:
		if d := v.BigDecimal(); d.Unscaled.BitLen() > maxBits || max(d.Scale, -d.Scale) > value.MaxDigits {
			return errDigits
		}
	}
	return env.reserve(v.Size())
}

var errDigits = &LimitError{message: fmt.Sprintf("the number is longer than the limit of %d digits", value.MaxDigits)}

// reserve fails if a value of that size is too large.
func (env *Env) reserve(size int) error {
	if size > env.limit() {
		return &LimitError{true, fmt.Sprintf("the value is larger than the limit of %d elements (--max-value-size)", env.limit())}
	}
	return nil
}

// reserveText fails if a string of that many bytes is too large.
func (env *Env) reserveText(bytes int) error {
	if bytes/value.BytesPerElement > env.limit() {
		return &LimitError{true, fmt.Sprintf("the text is longer than the limit of %d bytes (%d times --max-value-size)",
			env.limit()*value.BytesPerElement, value.BytesPerElement)}
	}
	return nil
}

// Step accounts for the visit of one element of an iterable. It fails once the context
// is done, or the evaluation has walked too far through ranges, which take no room and so meet no other limit.
func (env *Env) Step(iterable value.Value) error {
	if iterable.Kind() == value.KindRange {
		env.steps++
	}
	if env.ticks++; env.ticks%pollInterval != 0 {
		return nil
	}
	return env.poll()
}

func (env *Env) poll() error {
	if env.steps/stepsPerSize > env.limit() {
		return &LimitError{true, fmt.Sprintf("the expression takes more than the limit of %d steps through ranges (%d times --max-value-size)",
			env.limit()*stepsPerSize, stepsPerSize)}
	}
	if env.Context == nil {
		return nil
	}
	return env.Context.Err()
}

// text is Java's String.valueOf.
func (env *Env) text(v value.Value) string {
	if v.Kind() == value.KindString {
		return v.Text()
	}
	return string(value.Append(nil, v, env.Describe))
}

// quote returns v for a message.
func (env *Env) quote(v value.Value) string {
	if v.Kind() == value.KindString {
		return fmt.Sprintf("%.60q", v.Text())
	}
	return fmt.Sprintf("%.60s", env.text(v))
}

func (env *Env) call(f, x value.Value) (value.Value, error) {
	env.args[0] = x
	return f.Func().Call(env.args[:1])
}

func (env *Env) call2(f, x, y value.Value) (value.Value, error) {
	env.args = [2]value.Value{x, y}
	return f.Func().Call(env.args[:])
}

var errNullCondition = errors.New("the lambda gives null where true or false is needed")

func (env *Env) holds(condition, x value.Value) (bool, error) {
	v, err := env.call(condition, x)
	if err == nil && v.IsNull() {
		err = errNullCondition
	}
	return v.Bool(), err
}

// each visits the elements of xs until one fails.
func (env *Env) each(xs value.Value, visit func(x value.Value) error) error {
	for i := range xs.Len() {
		if err := env.Step(xs); err != nil {
			return err
		}
		if err := visit(xs.At(i)); err != nil {
			return err
		}
	}
	return nil
}

// A collector builds a list, and fails as soon as that is too large.
type collector struct {
	env   *Env
	elems []value.Value
	size  int
}

// grow makes room for n more elements.
func (c *collector) grow(n int) error {
	if err := c.env.reserve(c.size + n); err != nil {
		return err
	}
	if c.elems == nil {
		c.elems = make([]value.Value, 0, n)
	}
	return nil
}

func (c *collector) add(v value.Value) error {
	c.elems = append(c.elems, v)
	c.size += 1 + v.Size()
	return c.env.reserve(c.size)
}

func (c *collector) addAll(xs value.Value) error {
	if err := c.grow(xs.Len()); err != nil {
		return err
	}
	return c.env.each(xs, c.add)
}

// list returns what was collected, unless err is not nil.
func (c *collector) list(err error) (value.Value, error) {
	if err != nil {
		return value.Null, err
	}
	return value.List(c.elems), nil
}

// elements returns a copy of the elements of xs.
func (env *Env) elements(xs value.Value) ([]value.Value, error) {
	c := collector{env: env}
	err := c.addAll(xs)
	return c.elems, err
}

func (f *Func) nullArgument(i int) error {
	switch {
	case f.Form == Operator:
		return fmt.Errorf("an operand of %s is null", f.Name)
	case f.Params[i].Name == "":
		return fmt.Errorf("%s is called on null; write ?.%[1]s to allow that", f.Name)
	}
	return fmt.Errorf("the argument %q of %s is null", f.Params[i].Name, f.Name)
}

// An unsupportedError is about something that Java runs and we do not.
type unsupportedError string

func (e unsupportedError) Error() string { return string(e) }
func (unsupportedError) Unwrap() error   { return errors.ErrUnsupported }
