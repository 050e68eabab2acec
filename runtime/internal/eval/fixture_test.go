package eval_test

import (
	"context"
	"strconv"
	"sync"
	"testing"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/value"
	"neojoin/grammar"
	"neojoin/internal/source"
	"neojoin/runtime/internal/eval"
	"neojoin/runtime/model"
)

var rack = sync.OnceValue(func() *ecore.Package {
	kind := &ecore.DataType{Name: "Kind"}
	kind.Add(&ecore.Literal{Name: "ANALOG", Literal: "analog"}, &ecore.Literal{Name: "DIGITAL", Literal: "digital", Value: 1})
	part, unit := &ecore.Class{Name: "Part"}, &ecore.Class{Name: "Unit"}
	lamp := &ecore.Class{Name: "Lamp", Supers: []*ecore.Class{part}}
	parts := ecore.NewFeature("parts", part)
	parts.Upper, parts.Containment = ecore.Unbounded, true
	part.Add(ecore.NewFeature("name", ecore.EString), ecore.NewFeature("size", ecore.EInt))
	lamp.Add(ecore.NewFeature("watts", ecore.EDouble))
	unit.Add(ecore.NewFeature("name", ecore.EString), ecore.NewFeature("slots", ecore.EInt), ecore.NewFeature("rank", ecore.EIntegerObject),
		ecore.NewFeature("kind", kind), ecore.NewFeature("spare", unit), parts)
	p := &ecore.Package{Name: "rack", NsURI: "rack"}
	p.Add(kind, part, lamp, unit)
	p.Seal()
	return p
})

// newModel returns n Units from "u0" on, with no rank and no spare, and as many slots as their
// number modulo 100. The first one holds the Parts "fan" and "psu", and the Lamp "led".
func newModel(n int) *model.Model {
	b := model.NewBuilder(nil)
	set := func(class *ecore.Class, feature string, values ...value.Value) {
		column := model.NewColumn(class.Feature(feature))
		for _, v := range values {
			column.Append(v)
		}
		b.SetColumn(class, class.Feature(feature), column)
	}
	unit, part, lamp := rack().Class("Unit"), rack().Class("Part"), rack().Class("Lamp")
	root, fan, led := b.Add(unit, n), b.Add(part, 2), b.Add(lamp, 1)
	names, slots, offsets := make([]value.Value, n), make([]value.Value, n), make([]int32, n+1)
	for i := range n {
		names[i], slots[i], offsets[i+1] = value.String("u"+strconv.Itoa(i)), value.Int(int32(i%100)), 3
	}
	set(unit, "name", names...)
	set(unit, "slots", slots...)
	set(part, "name", value.String("fan"), value.String("psu"))
	set(part, "size", value.Int(2), value.Int(5))
	set(lamp, "name", value.String("led"))
	set(lamp, "watts", value.Double(0.5))
	b.SetLinks(unit, unit.Feature("parts"), offsets, []value.ID{fan, fan + 1, led})
	return b.Finish(root)
}

// A subject is an expression over the Unit u, ready to run.
type subject struct {
	file     *source.File
	expr     expr.Expr
	model    *model.Model
	compiler *eval.Compiler
	program  eval.Program
	slot     int
}

func prepare(t testing.TB, m *model.Model, text string, limits eval.Limits) subject {
	t.Helper()
	s, diagnostics := tryPrepare(m, text, limits)
	if source.HasErrors(diagnostics) {
		t.Fatalf("%s: %v", text, diagnostics)
	}
	return s
}

func tryPrepare(m *model.Model, text string, limits eval.Limits) (subject, []source.Diagnostic) {
	// A key is the one place that takes an expression of any type.
	file := source.NewFile("test.nj", `export v to "v" import "rack" from Unit u group by `+text+"\ncreate { n := 1 }")
	tree, diagnostics := grammar.Parse(file)
	result := analysis.Check(file, tree, analysis.Config{Metamodels: ecore.NewRegistry(rack())})
	if diagnostics = append(diagnostics, result.Diagnostics...); source.HasErrors(diagnostics) {
		return subject{}, diagnostics
	}
	query, compiler := result.Queries[tree.Queries[0]], eval.NewCompiler(m, limits)
	e := query.GroupBy[0]
	return subject{file, e, m, compiler, compiler.Compile(e), compiler.Slot(query.Sources[0].Var)}, diagnostics
}

// frame returns one in which u is the first Unit.
func (s subject) frame(ctx context.Context) *eval.Frame {
	f := s.compiler.NewFrame(ctx)
	f.Vars[s.slot] = value.Object(0)
	return f
}
