package library

import (
	"cmp"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// Objects is what functions need to know of a model.
type Objects interface {
	Class(value.ID) *ecore.Class
	Contents(value.ID) ([]value.ID, error)
}

func defineNavigation(b *builder) {
	b.section = "Objects of models"
	first := len(b.funcs)
	b.def("EObject.eClass(): eClass", "The class of the object. Two are equal if they are one class.",
		func(env *Env, a []value.Value) (value.Value, error) {
			class := env.Objects.Class(a[0].Object())
			return opaque(class.Package.NsURI + "#//" + class.Name), nil
		})
	b.pure("eClass.getName(): String", "The name of the class.", func(a []value.Value) value.Value {
		return value.String(a[0].Text()[strings.LastIndexByte(a[0].Text(), '/')+1:])
	})
	b.def("EObject.eContents(): List<EObject>", "The objects that it contains, feature by feature.",
		func(env *Env, a []value.Value) (value.Value, error) { return contents(env, a[0]) }).Navigates = true
	b.def("EObject.eAllContents(): List<EObject>", "The objects that it contains at any depth, each before its own contents.",
		func(env *Env, a []value.Value) (value.Value, error) {
			return reach(env, a[0], func(x value.Value) (value.Value, error) { return contents(env, x) })
		}).Navigates = true
	for _, start := range []string{"E", "Iterable<E>"} {
		b.def(start+".closure(next: (E) => Object): List<E>",
			"The objects that next leads to in one step or more, each once, depth first. next gives an object, several or null. "+
				"An object at the start is among them only if a step leads to it.",
			func(env *Env, a []value.Value) (value.Value, error) {
				return reach(env, a[0], func(x value.Value) (value.Value, error) { return env.call(a[1], x) })
			})
	}
	for _, f := range b.funcs[first:] {
		f.Extension = f.Params[0].Type != types.Metaclass // eClass has been noted then
	}
}

func contents(env *Env, of value.Value) (value.Value, error) {
	ids, err := env.Objects.Contents(of.Object())
	return value.Objects(ids), err
}

// reach returns what next leads to from one object or several. It asks next once for each object.
func reach(env *Env, start value.Value, next func(value.Value) (value.Value, error)) (value.Value, error) {
	var reached, pending []value.ID
	listed, left := map[value.ID]bool{}, map[value.ID]bool{}
	for _, id := range appendObjects(nil, start) {
		for {
			if !left[id] {
				left[id] = true
				targets, err := next(value.Object(id))
				if err = cmp.Or(err, env.Step(value.Null), env.reserve(len(reached))); err != nil {
					return value.Null, err
				}
				old := len(pending)
				pending = appendObjects(pending, targets)
				slices.Reverse(pending[old:])
			}
			if len(pending) == 0 {
				break
			}
			if id, pending = pending[len(pending)-1], pending[:len(pending)-1]; !listed[id] {
				listed[id], reached = true, append(reached, id)
			}
		}
	}
	return value.Objects(reached), nil
}

// appendObjects appends v or its elements, without null.
func appendObjects(ids []value.ID, v value.Value) []value.ID {
	if v.Kind() == value.KindObject {
		return append(ids, v.Object())
	}
	if v.Kind() == value.KindRange { // it may be huge, and holds none
		return ids
	}
	for x := range v.All() {
		if x.Kind() == value.KindObject {
			ids = append(ids, x.Object())
		}
	}
	return ids
}
