package proof

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/fstest"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/grammar"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

const defaultCases = 1500

var (
	caseCount = flag.Int("cases", defaultCases, "how many cases to generate")
	firstSeed = flag.Uint64("seed", 1, "the seed of the first case; the others follow it")
)

// oneIn returns the number of cases for a costlier test. It rounds up, so that "-cases 1" repeats a failure.
func oneIn(n int) int { return (*caseCount + n - 1) / n }

func TestMain(m *testing.M) {
	debug.SetGCPercent(800) // the cases are tiny, and all garbage
	m.Run()
}

// The streams of a seed.
const (
	generating uint64 = iota
	editing
	mutating
	shuffling // and all after it
)

// A testCase is a definition with a model, and what the oracle makes of them.
type testCase struct {
	seed                                uint64
	metamodelText, queryText, modelText string

	registry *ecore.Registry
	model    *model.Model
	valid    bool // all objects have their IDs
	params   map[string]value.Value

	definition *viewdef.Definition
	grammar    *compiler.Grammar
	oracle     *oracle
}

func (c *testCase) String() string {
	return fmt.Sprintf("%s\n%s\nparameters: %v\n\n%s", c.queryText, c.modelText, c.params, c.metamodelText)
}

func generateCase(seed uint64) (*testCase, error) {
	d, c := newDice(seed, generating), &testCase{seed: seed}
	text, err := generateMetamodel(d, seed%5 == 4)
	if err == nil {
		err = c.loadMetamodel(text)
	}
	if err != nil {
		return c, err
	}
	// A failure hides the rest of a view, so most cases get a few tries at avoiding one.
	g, definitions, models := newGenerator(d, c.metamodel(), d.percent(25)), 2, 3
	if g.reckless {
		definitions, models = 1, 1
	}
	for range definitions {
		if err := c.generateDefinition(g); err != nil {
			return c, err
		}
		for range models {
			if err := c.generateModel(d); err != nil || c.oracle.err == nil && len(c.oracle.view) > 1 {
				return c, err
			}
		}
	}
	return c, nil
}

func (c *testCase) generateModel(d dice) error {
	for size := d.between(3, 12); ; size = size * 2 / 3 {
		c.valid = d.percent(90)
		if err := c.loadModel(generateModel(d, c.metamodel(), size, c.valid)); err != nil {
			return err
		}
		c.params["limit"], c.params["word"] = value.Int(d.Int32N(3)), value.String(d.word("a", "b"))
		if c.oracle = consultOracle(c.definition, c.model, c.params); !errors.Is(c.oracle.err, errTooLarge) {
			return nil
		}
		if size == 0 {
			return errTooLarge
		}
	}
}

func (c *testCase) metamodel() *ecore.Package { return c.registry.Package(nsURI) }

func (c *testCase) loadMetamodel(text string) error {
	registry, diagnostics := ecoretest.LoadFS(fstest.MapFS{"source.ecore": {Data: []byte(text)}})
	if c.metamodelText, c.registry = text, registry; len(diagnostics) > 0 {
		return fmt.Errorf("the metamodel: %v", diagnostics)
	}
	return nil
}

func (c *testCase) loadModel(text string) error {
	c.modelText = text
	config := xmi.Config{Metamodels: c.registry, ReadFile: func(string) ([]byte, error) { return []byte(text), nil }}
	m, diagnostics, err := xmi.Read(context.Background(), config, "source.xmi")
	if m == nil {
		return errors.Join(fmt.Errorf("the model: %v", diagnostics), err)
	}
	c.model, c.params = m, map[string]value.Value{
		"origin": value.Object(m.Roots()[0]),
		"chosen": value.Objects(m.Instances(c.metamodel().Class("A"), true)),
	}
	return nil
}

// define checks and compiles a definition, or returns its errors.
func (c *testCase) define(text string) []source.Diagnostic {
	file := source.NewFile("view.nj", text)
	tree, syntaxErrors := grammar.Parse(file)
	result := analysis.Check(file, tree, analysis.Config{Metamodels: c.registry})
	errs := those(slices.Concat(syntaxErrors, result.Diagnostics), isError)
	if c.queryText = text; len(errs) == 0 {
		c.definition, c.grammar = result.Definition, compiler.Compile(operator.Derive(result.Definition, c.registry))
	}
	return errs
}

func isError(d source.Diagnostic) bool { return d.Severity == source.Error }

// generateDefinition drops the features that the checker refuses, such as references
// whose class is ambiguous, and starts again if that does not help.
func (c *testCase) generateDefinition(g *generator) error {
	var errs []source.Diagnostic
	for range 50 {
		text := g.definition()
		for errs = c.define(text); len(errs) > 0; errs = c.define(text) {
			lines := strings.SplitAfter(text, "\n")
			for _, d := range errs {
				if line := &lines[d.Location.Start.Line-1]; isFeature(*line) {
					*line = ""
				}
			}
			if text = strings.Join(lines, ""); text == c.queryText {
				break
			}
		}
		if len(errs) == 0 {
			return nil
		}
	}
	return fmt.Errorf("found no valid definition: %v", errs)
}

func isFeature(line string) bool { return strings.HasPrefix(line, "  f") }

// redefined returns the case with another definition, or nil if that is invalid or too large.
func (c *testCase) redefined(text string) *testCase {
	other := *c
	if len(other.define(text)) > 0 {
		return nil
	}
	if other.oracle = consultOracle(other.definition, c.model, c.params); errors.Is(other.oracle.err, errTooLarge) {
		return nil
	}
	return &other
}

// forCases calls check on n generated cases, side by side, and stops after a few failures.
func forCases(t *testing.T, n int, check func(*testCase) error) {
	t.Helper()
	const maxFailures = 3
	var next, failures atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := next.Add(1); i <= int64(n) && failures.Load() < maxFailures; i = next.Add(1) {
				seed := *firstSeed + uint64(i-1)
				if c, err := tryCase(seed, check); err != nil {
					failures.Add(1)
					t.Errorf("-seed %d -cases 1: %v\n\n%v", seed, err, c)
				}
			}
		})
	}
	workers.Wait()
}

func tryCase(seed uint64, check func(*testCase) error) (c *testCase, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("panic: %v\n%s", r, debug.Stack())
		}
	}()
	if c, err = generateCase(seed); err != nil {
		return c, err
	}
	return c, check(c)
}

// A tally counts events by name. It is safe for concurrent use.
type tally struct {
	mutex  sync.Mutex
	counts map[string]int
}

func (t *tally) add(names ...string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.counts == nil {
		t.counts = map[string]int{}
	}
	for _, name := range names {
		t.counts[name]++
	}
}
