package engine_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"neojoin/analysis/value"
	"neojoin/internal/testing/rovertest"
	"neojoin/internal/testing/testenv"
	"neojoin/runtime/internal/engine"
	"neojoin/runtime/model"
)

func TestTheManualsChange(t *testing.T) {
	r := loadRover(t, rovertest.New(t), "overlap.nj")
	m, blocks := engine.Maintain(r.run()), r.model.Instances(r.block, false)
	m.Prepare(t.Context())
	var log strings.Builder
	m.Applied = func(name string, objects []value.ID, sign int) {
		var names []string
		for _, id := range objects {
			names = append(names, r.model.Name(id))
		}
		fmt.Fprintf(&log, "%-8s%s(%s)\n", map[int]string{-1: "revoke", +1: "add"}[sign], name, strings.Join(names, ", "))
	}
	group := r.block.Feature("sensorGroup")
	m.Apply(t.Context(), []model.Change{{Object: blocks[1], Feature: group, Value: value.Int(-1)}, {Object: blocks[4], Feature: group, Value: value.Int(10)}})
	if manual, _ := os.ReadFile(testenv.Root("docs", "rules.md")); !strings.Contains(string(manual), "```\n"+log.String()+"```") {
		t.Errorf("docs/rules.md lacks\n%s", &log)
	}
}

// The matches of this path are the square of the blocks, which a run never lists.
func TestWideFamilyIsRunAgain(t *testing.T) {
	r := loadRover(t, rovertest.NewPlant(t, 3000), rovertest.Header+`
		from Model m join Block b on m.blocks.contains(b) create Peer { b.name  peers := m.blocks.filter[ sensorGroup == b.sensorGroup ].size }`)
	m, block := engine.Maintain(r.run()), r.model.Instances(r.block, false)[0]
	for _, step := range []struct {
		feature  string
		value    value.Value
		outdated int
	}{{"sensorGroup", value.Int(-5), 1}, {"name", value.String("x"), 0}, {"sensorGroup", value.Int(-6), 1}} {
		m.Apply(t.Context(), []model.Change{{Object: block, Feature: r.block.Feature(step.feature), Value: step.value}})
		if got := m.Outdated(); len(got) != step.outdated {
			t.Errorf("after a change to %s, the causes are %v", step.feature, got)
		}
		result, _ := m.Run(t.Context(), r.grammar)
		peer := r.grammar.Plan.Definition.ViewType.Class("Peer")
		if got := result.View.Model.Get(result.View.Model.Instances(peer, false)[0], peer.Feature("peers")).Int(); got != 1 {
			t.Errorf("the block has %d peers, want itself alone", got)
		}
	}
}
