package engine_test

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/grammar"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/rovertest"
	"neojoin/runtime/internal/engine"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

// totals feeds each block and each sensor into aggregates over the whole model.
const totals = rovertest.Header + `
from Model m create Totals {
    blocks := m.blocks.size
    ports := m.blocks.flatMap[ inPorts ].size
    mean := m.blocks.avg[ sensorGroup ]
    middle := m.blocks.median[ sensorGroup ]
    greatest := m.blocks.max[ sensorGroup ]
    letters := m.blocks.sum[ name.length ]
}`

// A rover is the example's models, and a query on them.
type rover struct {
	testing.TB
	model   *model.Model
	grammar *compiler.Grammar
	block   *ecore.Class
}

func loadRover(t testing.TB, dir, query string) rover {
	t.Helper()
	in := func(name string) string { return filepath.Join(dir, "models", name) }
	registry, _ := ecoretest.Load(in("simulation.ecore"), in("hardware.ecore"))
	m, diagnostics, _ := xmi.Read(t.Context(), xmi.Config{Metamodels: registry}, in("simulation.xmi"), in("hardware.xmi"))
	if text, err := os.ReadFile(filepath.Join(dir, query)); err == nil {
		query = string(text)
	}
	file := source.NewFile("view.nj", query)
	tree, _ := grammar.Parse(file)
	checked := analysis.Check(file, tree, analysis.Config{Metamodels: registry})
	if m == nil || source.HasErrors(checked.Diagnostics) {
		t.Fatal(diagnostics, checked.Diagnostics)
	}
	return rover{t, m, compiler.Compile(operator.Derive(checked.Definition, registry)), registry.Package("http://example.org/rover/simulation").Class("Block")}
}

func (r rover) run() *engine.View {
	limits := engine.Limits{MaxObjects: engine.DefaultMaxObjects, MaxValueSize: engine.DefaultMaxValueSize}
	result, err := engine.Run(r.Context(), r.grammar, r.model, engine.Options{Limits: limits})
	if err != nil || result.View == nil {
		r.Fatal(result, err)
	}
	return result.View
}

func timed(do func()) time.Duration {
	start := time.Now()
	do()
	return time.Since(start)
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

var changeKinds = []string{"set a name", "set a sensor group", "create a block", "delete a block"}

// changeTimes returns the median time of a run, of each kind of change to a random block, and of laying out the view after one.
func (r rover) changeTimes(rounds int) (run time.Duration, changes []time.Duration, layout time.Duration) {
	var runs, layouts []time.Duration
	var view *engine.View
	for range 5 {
		runs = append(runs, timed(func() { view = r.run() }))
	}
	m, ctx, random := engine.Maintain(view), context.Background(), rand.New(rand.NewPCG(1, 1))
	root, blocks := r.model.Roots()[0], r.model.Instances(r.block, false)
	list, name, group := r.model.Class(root).Feature("blocks"), r.block.Feature("name"), r.block.Feature("sensorGroup")
	times := make([][]time.Duration, len(changeKinds))
	for round := range rounds {
		place, created := random.IntN(len(blocks)-1), value.ID(m.Draft().Len())
		text, number := value.String(fmt.Sprint([]string{"_", ""}[round%2], "new", round)), value.Int(random.Int32N(int32(len(blocks)/2)))
		for kind, set := range [][]model.Change{
			{{Object: blocks[place], Feature: name, Value: text}},
			{{Object: blocks[place], Feature: group, Value: number}},
			{
				{Kind: model.CreateObject, Object: created, Class: r.block, After: blocks[place+1] - 1},
				{Kind: model.AddLink, Object: root, Feature: list, Index: place + 1, Target: created},
				{Object: created, Feature: name, Value: text}, {Object: created, Feature: group, Value: number},
			},
			{{Kind: model.RemoveLink, Object: root, Feature: list, Index: place + 1, Target: created}, {Kind: model.DeleteObject, Object: created}},
		} {
			times[kind] = append(times[kind], timed(func() { m.Apply(ctx, set) }))
		}
		if causes := m.Outdated(); causes != nil {
			r.Fatal(causes)
		}
		if round >= rounds-3 {
			layouts = append(layouts, timed(func() { _, _ = m.Run(ctx, r.grammar) }))
		}
	}
	for _, each := range times {
		changes = append(changes, median(each))
	}
	return median(runs), changes, median(layouts)
}

func writeChangeTable(t testing.TB, out io.Writer, blocks, rounds int) {
	t.Helper()
	tenth, whole := rovertest.NewPlant(t, blocks/10), rovertest.NewPlant(t, blocks)
	fmt.Fprint(out, "\n| Query | Change | Time | Against a run | Against a tenth of the model |\n| --- | --- | ---: | ---: | ---: |\n")
	for _, query := range [][2]string{{"`join.nj`", "join.nj"}, {"`overlap.nj`", "overlap.nj"}, {"six aggregates", totals}} {
		_, few, _ := loadRover(t, tenth, query[1]).changeTimes(rounds)
		run, many, layout := loadRover(t, whole, query[1]).changeTimes(rounds)
		for i, kind := range changeKinds {
			fmt.Fprintf(out, "| %s | %s | %.1f µs | 1/%d | %.2f × |\n", query[0], kind, many[i].Seconds()*1e6, run/max(1, many[i]), many[i].Seconds()/few[i].Seconds())
		}
		fmt.Fprintf(out, "| %s | snapshots after these | %d ms | %.2f × | |\n", query[0], layout.Milliseconds(), layout.Seconds()/run.Seconds())
	}
}

func BenchmarkChanges(b *testing.B) {
	for b.Loop() {
		writeChangeTable(b, os.Stdout, 167_000, 1000)
	}
}

// The benchmark must keep working, with no family outdated. No time is judged here.
func TestChangeTableIsComplete(t *testing.T) {
	var table strings.Builder
	if writeChangeTable(t, &table, 3000, 20); strings.Count(table.String(), " µs |") != 3*len(changeKinds) {
		t.Error(table.String())
	}
}
