// Package library is the table of the functions that expressions can call. Each
// row holds a signature, documentation and the evaluation, so that the type
// checker, the editor, the evaluator and the manual cannot disagree.
//
// Overloads are listed most specific first: of those a lookup returns, the first that fits is meant.
package library

import (
	"slices"
	"strings"
	"sync"

	"neojoin/analysis/library/internal/format"
	"neojoin/analysis/library/internal/regex"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// A Form tells how a function is written.
type Form int

// The forms.
const (
	Method      Form = iota // x.name(..); the receiver is the first parameter
	Static                  // Owner.name(..)
	Constant                // Owner.NAME
	Operator                // x + y or -x, where the name is the symbol
	Constructor             // new Owner(..), whose name is "new"
)

// A Func is one overload of a function. The pointer is its identity.
type Func struct {
	Name     string
	Form     Form
	Owner    string // the plain name of the class of a Static, Constant or Constructor
	Params   []Param
	Variadic bool // the last parameter stands for any number of arguments, which are passed one by one
	Result   types.Type

	Doc       string
	Section   string    // its heading in the manual
	Extension bool      // the Java implementation lacks it
	Navigates bool      // it follows the links of a model by itself
	Aggregate Aggregate // the fold that computes it, if any; a second parameter is a lambda over the elements

	impl Impl
}

// A Param is a parameter of a function.
type Param struct {
	Name string // empty for a receiver
	Type types.Type

	nullable bool
}

// An Impl evaluates a function. An argument for a primitive parameter must have
// exactly that kind. args must not change during the call, and is not kept.
// The error of a lambda or of the context is returned as it is.
type Impl func(env *Env, args []value.Value) (value.Value, error)

// Bind returns the evaluation of a call whose static type is result, which tells the sum of no
// ints from that of no doubles. It checks the arguments for null and the value against the limits.
func (f *Func) Bind(result types.Type) Impl {
	impl := f.impl
	if f.Aggregate != 0 {
		impl = aggregation(f, types.KindOf(result))
	}
	var required []int
	for i, p := range f.Params {
		if !p.nullable && (!f.Variadic || i < len(f.Params)-1) {
			required = append(required, i)
		}
	}
	return func(env *Env, args []value.Value) (value.Value, error) {
		for _, i := range required {
			if args[i].IsNull() {
				return value.Null, f.nullArgument(i)
			}
		}
		v, err := impl(env, args)
		if err == nil && v.Kind() >= value.KindBigInteger {
			err = env.Check(v)
		}
		return v, err
	}
}

// Value returns the value of a Constant.
func (f *Func) Value() value.Value {
	v, _ := f.impl(nil, nil) // a constant cannot fail
	return v
}

// Accepts reports whether f takes n arguments, a receiver included.
func (f *Func) Accepts(n int) bool {
	return n == len(f.Params) || f.Variadic && n >= len(f.Params)-1
}

// Param returns the parameter for argument number i, a receiver included.
func (f *Func) Param(i int) Param { return f.Params[min(i, len(f.Params)-1)] }

// AppliesTo reports whether f is a method of values of type t.
func (f *Func) AppliesTo(t types.Type) bool {
	return f.Form == Method && new(types.Inference).Match(f.Params[0].Type, t)
}

// Property returns the short name of a getter, such as "empty" for isEmpty, and else "".
func (f *Func) Property() string {
	if f.Form != Method || len(f.Params) != 1 {
		return ""
	}
	for _, prefix := range []string{"get", "is"} {
		if rest, ok := strings.CutPrefix(f.Name, prefix); ok && rest != "" {
			return strings.ToLower(rest[:1]) + rest[1:]
		}
	}
	return ""
}

// Vet reports what is wrong with a constant as argument number i, a receiver included.
// For a regular expression or a format that Java would run, the error wraps [errors.ErrUnsupported].
func (f *Func) Vet(i int, constant value.Value) error {
	if constant.Kind() != value.KindString {
		return nil
	}
	var err error
	switch f.Param(i).Name {
	case "regex":
		_, err = regex.Compile(constant.Text())
	case "format":
		_, err = format.Parse(constant.Text())
	}
	return err
}

// All returns every function, in the order of the manual. Callers must not change what lookups return.
func All() []*Func { return table().all }

// Methods returns the methods of that name for all receivers, getters found by their [Func.Property] included.
func Methods(name string) []*Func { return table().byName[key{form: Method, name: name}] }

// Operators returns the overloads of an operator. A unary one has one parameter.
// Arithmetic and comparison of primitives and their boxes, equality and logic are not in the library.
func Operators(symbol string) []*Func { return table().byName[key{form: Operator, name: symbol}] }

// Statics returns the static functions or the constant of that name in a class, named as for [Owner].
func Statics(owner, name string) []*Func { return table().byName[key{Static, Owner(owner), name}] }

// Constructors returns the overloads of "new" for a class, named as for [Owner].
func Constructors(owner string) []*Func { return table().byName[key{Constructor, Owner(owner), "new"}] }

// Owner returns the plain name of a class with static members, given that or its qualified name, and else "".
func Owner(name string) string {
	for _, qualified := range owners {
		if plain := qualified[strings.LastIndexByte(qualified, '.')+1:]; name == plain || name == qualified {
			return plain
		}
	}
	return ""
}

// Owners returns the qualified names of the classes with static members.
func Owners() []string { return slices.Clone(owners) }

var owners = []string{
	"java.lang.Boolean", "java.lang.Byte", "java.lang.Character", "java.lang.Double", "java.lang.Float",
	"java.lang.Integer", "java.lang.Long", "java.lang.Math", "java.lang.Short", "java.lang.String",
	"java.math.BigDecimal", "java.math.BigInteger", "java.math.MathContext", "java.math.RoundingMode",
	"java.util.Date", "java.util.List", "java.util.Locale", "java.util.Map", "java.util.Objects", "java.util.Set",
	"org.eclipse.xtext.xbase.lib.Pair",
}

type key struct {
	form        Form
	owner, name string
}

type index struct {
	all    []*Func
	byName map[key][]*Func
}

// table is built on first use, since a query without calls needs none of it.
var table = sync.OnceValue(newIndex)

func newIndex() *index {
	var b builder
	for _, define := range []func(*builder){
		defineAggregates, defineIterables, defineOrdering, defineLists, defineMaps, defineStrings, defineLocales,
		defineCharacters, defineNumbers, defineMath, defineBigIntegers, defineBigDecimals, defineDates, defineObjects, defineNavigation,
	} {
		define(&b)
	}
	byName := make(map[key][]*Func, len(b.funcs))
	for _, f := range b.funcs {
		k := key{f.Form, f.Owner, f.Name}
		if f.Form == Constant {
			k.form = Static
		}
		byName[k] = append(byName[k], f)
		if k.name = f.Property(); k.name != "" {
			byName[k] = append(byName[k], f)
		}
	}
	return &index{b.funcs, byName}
}

// A builder collects the rows of the table.
type builder struct {
	section string
	funcs   []*Func
}

// def adds a row. See parseSignature for the notation.
func (b *builder) def(signature, doc string, impl Impl) *Func {
	f := parseSignature(signature)
	f.Doc, f.Section, f.impl = doc, b.section, impl
	b.funcs = append(b.funcs, f)
	return f
}

// pure adds a function that neither fails nor needs an Env.
func (b *builder) pure(signature, doc string, compute func(args []value.Value) value.Value) *Func {
	return b.def(signature, doc, func(_ *Env, args []value.Value) (value.Value, error) { return compute(args), nil })
}

// test adds a pure function that gives a boolean.
func (b *builder) test(signature, doc string, holds func(args []value.Value) bool) *Func {
	return b.def(signature, doc, func(_ *Env, args []value.Value) (value.Value, error) { return value.Bool(holds(args)), nil })
}

func (b *builder) constant(signature, doc string, v value.Value) {
	b.pure(signature, doc, func([]value.Value) value.Value { return v })
}

func intOf(n int) value.Value { return value.Int(int32(n)) }

// opaque returns a value that is carried as its text.
func opaque(text string) value.Value {
	v, _ := value.Parse(value.KindOpaque, text) // any text will do
	return v
}
