package library

import (
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/types"
)

// The type variables of all signatures.
var (
	numberVar = &types.Var{Name: "N", Bound: types.Number}
	eObject   = types.OfClassifier(ecore.EObject)
	variables = map[string]types.Type{
		"T": &types.Var{Name: "T"}, "R": &types.Var{Name: "R"}, "K": &types.Var{Name: "K"}, "V": &types.Var{Name: "V"},
		"N": numberVar, "C": &types.Var{Name: "C", Bound: types.Comparable},
		"E": &types.Var{Name: "E", Bound: eObject},
	}
)

// parseSignature reads the notation of the table:
//
//	Iterable<T>.map(f: (T) => R): List<R>
//	static Math.abs(x: int): int
//	static Math.PI: double
//	new Date(millis: long): Date
//	operator +(x: String?, y: Object): String
//
// "?" lets an argument be null, as one of the type Object or T always may; a receiver needs the mark in any case.
// "..." after the last type makes a function variadic. The result N is the primitive form of N.
// A parameter named regex or format is vetted as such. A mistake is a bug in the table, and panics.
func parseSignature(signature string) *Func {
	s := &signatureScanner{signature}
	f := new(Func)
	switch {
	case s.skip("static "):
		f.Form, f.Owner = Static, s.until(".")
		s.skip(".")
	case s.skip("new "):
		f.Form, f.Owner = Constructor, s.until("(")
		s.rest = "new" + s.rest
	case s.skip("operator "):
		f.Form = Operator
	default:
		f.Params = append(f.Params, Param{Type: s.typ(), nullable: s.skip("?")})
		s.skip(".")
	}
	f.Name = s.until("(:")
	if !s.skip("(") {
		f.Form = Constant
	}
	for f.Form != Constant && !s.skip(")") {
		f.Params = append(f.Params, s.param())
		f.Variadic = s.skip("...")
		s.skip(", ")
	}
	s.skip(": ")
	if f.Result = s.typ(); f.Result == numberVar {
		f.Result = &types.Var{Name: numberVar.Name, Unboxes: numberVar}
	}
	if s.rest != "" {
		panic("library: malformed signature " + signature)
	}
	return f
}

type signatureScanner struct{ rest string }

func (s *signatureScanner) skip(prefix string) (found bool) {
	s.rest, found = strings.CutPrefix(s.rest, prefix)
	return found
}

func (s *signatureScanner) until(stops string) string {
	end := strings.IndexAny(s.rest, stops)
	if end < 0 {
		end = len(s.rest)
	}
	word := s.rest[:end]
	s.rest = s.rest[end:]
	return word
}

func (s *signatureScanner) param() Param {
	p := Param{Name: s.until(":")}
	s.skip(": ")
	p.Type = s.typ()
	v, isVar := p.Type.(*types.Var)
	p.nullable = s.skip("?") || p.Type == types.Object || isVar && v.Bound == nil
	return p
}

func (s *signatureScanner) typ() types.Type {
	if s.skip("(") {
		return &types.Func{Params: s.types(") => "), Result: s.typ()}
	}
	name := s.until("<>(),.?")
	if s.skip("<") {
		if shape, ok := types.ShapeNamed(name); ok {
			return shape.Of(s.types(">")...)
		}
	}
	if t := variables[name]; t != nil {
		return t
	}
	if t := types.Named(name); t != nil {
		return t
	}
	for _, t := range []types.Type{types.Bytes, types.Range, types.Enumerator, roundingMode, eObject,
		types.Instant, types.Locale, types.MathContext, types.Metaclass} {
		if t.String() == name {
			return t
		}
	}
	if elem, ok := strings.CutSuffix(name, "[]"); ok {
		return types.ArrayOf(types.Named(elem))
	}
	panic("library: unknown type " + name)
}

func (s *signatureScanner) types(end string) []types.Type {
	var list []types.Type
	for !s.skip(end) {
		list = append(list, s.typ())
		s.skip(", ")
	}
	return list
}

// String returns the signature, as in "Iterable<T>.take(n: int): List<T>", "Math.PI: double" or "String + Object: String".
func (f *Func) String() string {
	result := ": " + f.Result.String()
	switch {
	case f.Form == Constant:
		return f.Owner + "." + f.Name + result
	case f.Form == Constructor:
		return "new " + f.Owner + "(" + strings.Join(f.Labels(), ", ") + ")"
	case f.Form == Operator && len(f.Params) == 1:
		return f.Name + f.Params[0].Type.String() + result
	case f.Form == Operator:
		return f.Params[0].Type.String() + " " + f.Name + " " + f.Params[1].Type.String() + result
	}
	owner := f.Owner
	if f.Form == Method {
		owner = f.Params[0].Type.String()
	}
	return owner + "." + f.Name + "(" + strings.Join(f.Labels(), ", ") + ")" + result
}

// Labels returns the parameters between the parentheses, as [Func.String] spells them.
func (f *Func) Labels() []string {
	var labels []string
	for _, p := range f.Params {
		if p.Name != "" {
			labels = append(labels, p.Name+": "+p.Type.String())
		}
	}
	if f.Variadic {
		labels[len(labels)-1] += "..."
	}
	return labels
}
