package compiler_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/compiler"
	"neojoin/internal/testing/operatortest"
	"neojoin/internal/testing/testenv"
)

type graph struct {
	Nodes []struct {
		ID, Domain, Type, Action string
		Multi                    bool
	}
	Edges []struct {
		From, To, Name, Action string
		Multi                  bool
	}
	Conditions []string
}

type rule struct {
	Name, Query string
	graph
	Assignments []string
	NACs        []graph
}

// decode returns the rules as a script gets them.
func decode(t testing.TB, g *compiler.Grammar, kind compiler.Kind) []rule {
	t.Helper()
	var document struct {
		Rules       []rule
		ForwardOnly []struct{ Name, Query, Reason string }
		NotWritable []struct{ Edit, Subject, Reason string }
	}
	text := rules(t, g, compiler.Options{Kind: kind, Format: compiler.JSON})
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&document); err != nil || strings.Contains(text, ": null") {
		t.Fatalf("%v in:\n%s", err, text)
	}
	if got := len(document.Rules) + len(document.ForwardOnly); got > len(g.Rules) || got < len(g.Rules) && kind != compiler.Backward {
		t.Fatalf("wrote %d of %d rules", got, len(g.Rules))
	}
	return document.Rules
}

// sourceSide lists what a rule does in the source models beyond its context.
func (r rule) sourceSide() string {
	var parts, ids []string
	for _, n := range r.Nodes {
		if n.Domain == "source" {
			ids, parts = append(ids, n.ID), append(parts, n.Action+" "+n.Type)
		}
	}
	for _, e := range r.Edges {
		if slices.Contains(ids, e.From) {
			parts = append(parts, e.Action+" "+e.Name)
		}
	}
	for range r.NACs {
		parts = append(parts, "NAC")
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return strings.HasPrefix(part, "context") }), ", ")
}

func TestOverlappingQueriesOfThePaper(t *testing.T) {
	want := map[string]string{
		"InternalBlock":            "skip Block, NAC",
		"SensorBlock":              "skip Block, NAC",
		"SensorBlock.out":          "skip outPorts, NAC",
		"ModelDiagnostics":         "create Model",
		"ModelDiagnostics.types#1": "skip Block, skip InPort, skip blocks, create inPorts, skip type",
		"ModelDiagnostics.types#2": "skip Block, skip OutPort, skip blocks, skip outPorts, skip type, NAC",
	}
	check := func(t *testing.T, path string) {
		got := map[string]string{}
		for _, r := range decode(t, compiler.Compile(operatortest.PlanOfFile(t, path)), compiler.TGG) {
			if want[r.Name] != "" {
				got[r.Name] = r.sourceSide()
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	}
	t.Run("rover", func(t *testing.T) { check(t, testenv.Root("examples/rover/overlap.nj")) })
	t.Run("corpus", func(t *testing.T) { check(t, testenv.Shared(t, "corpus/paper/overlap.nj")) })
}

func TestOverlapsAddNoRules(t *testing.T) {
	for _, n := range []int{1, 2, 6, 12} {
		var queries strings.Builder
		for i := range n {
			fmt.Fprintf(&queries, "from Station s where s.zone > %d create Q%[1]d { edges := s.platforms.size }\n", i)
		}
		plan := operatortest.Plan(t, queries.String())
		if got := len(decode(t, compiler.Compile(plan), compiler.Forward)); got != 2*n {
			t.Errorf("%d queries have %d rules, want %d", n, got, 2*n)
		}
		if got, want := len(plan.Overlaps()), n*(n-1); got != want {
			t.Errorf("%d queries have %d overlaps, want two for each pair: %d", n, got, want)
		}
	}
}

// Each rule is a triple graph, and has something that makes its forward form end.
func TestRulesAreWellFormed(t *testing.T) {
	for _, query := range operatortest.Fixtures(t) {
		g := compiler.Compile(operatortest.Plan(t, query))
		for kind, side := range map[compiler.Kind]string{compiler.TGG: "", compiler.Forward: "source", compiler.Backward: "target"} {
			for _, r := range decode(t, g, kind) {
				if fault := r.fault(side); fault != "" {
					t.Errorf("rule %s %s in:\n%s", r.Name, fault, query)
				}
			}
		}
	}
}

// fault returns what is wrong with a rule that reads the given side, or "".
func (r rule) fault(side string) string {
	domains, actions := map[string]string{}, map[string]string{}
	isReading := func(action string) bool { return strings.HasPrefix(action, "translate") || action == "either" }
	var ends bool
	for _, g := range append([]graph{r.graph}, r.NACs...) {
		for _, n := range g.Nodes {
			if domains[n.ID] != "" {
				return "has two nodes " + n.ID
			}
			if n.Action != "forbid" && isReading(n.Action) != (n.Domain == side) {
				return fmt.Sprintf("has %s on the %s side", n.Action, n.Domain)
			}
			domains[n.ID], actions[n.ID] = n.Domain, n.Action
			ends = ends || n.Action == "translate" || n.Action == "forbid" && n.Domain == "correspondence"
		}
		for _, e := range g.Edges {
			switch from, to := domains[e.From], domains[e.To]; {
			case from == "" || to == "" || to == "correspondence" || (from == "correspondence") != (e.Name == ""):
				return fmt.Sprintf("has the edge %+v", e)
			case e.Action == "context" && (actions[e.From] == "create" || actions[e.To] == "create"):
				return fmt.Sprintf("needs the edge %+v before its end is there", e)
			}
			ends = ends || e.Action == "translate"
		}
	}
	if side == "source" && !ends {
		return "can be applied for ever"
	}
	return ""
}
