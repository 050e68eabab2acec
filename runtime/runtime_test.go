package runtime_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"neojoin/analysis/value"
	"neojoin/internal/source"
	"neojoin/runtime"
)

var update = flag.Bool("update", false, "rewrite the expected results in testdata")

// eachCase compares what a query gives with the file after it in an archive.
func eachCase(t *testing.T, path string, open func(testing.TB) shop, result func(s shop, queries string) string) {
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for pair := range slices.Chunk(archive.Files, 2) {
		t.Run(strings.TrimSuffix(pair[0].Name, ".nj"), func(t *testing.T) {
			if got := result(open(t), string(pair[0].Data)); *update {
				pair[1].Data = []byte(got)
			} else if got != string(pair[1].Data) {
				t.Errorf("got:\n%swant:\n%s", got, pair[1].Data)
			}
		})
	}
	if *update {
		if err := os.WriteFile(path, txtar.Format(archive), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestViews(t *testing.T) {
	eachCase(t, "testdata/views.txtar", openShop, func(s shop, queries string) string {
		view, diagnostics := s.run(queries, runtime.Options{})
		if len(diagnostics) > 0 {
			s.Fatal(diagnostics)
		}
		return s.tree(view)
	})
}

func TestFailures(t *testing.T) {
	eachCase(t, "testdata/failures.txtar", openShop, func(s shop, queries string) string {
		_, diagnostics := s.run(queries, runtime.Options{})
		return withRelated(diagnostics)
	})
}

func withRelated(diagnostics []source.Diagnostic) string {
	var text strings.Builder
	for _, d := range diagnostics {
		fmt.Fprintln(&text, d)
		for _, related := range d.Related {
			fmt.Fprintf(&text, "  %s:%d: %s\n", filepath.Base(related.Location.Path), related.Location.Start.Line, related.Message)
		}
	}
	return text.String()
}

func TestDerivedFeaturesAndFlaws(t *testing.T) {
	eachCase(t, "testdata/derived.txtar", openBoxes, func(s shop, queries string) string {
		view, diagnostics := s.run(queries, runtime.Options{})
		if view == nil {
			return strings.ReplaceAll(withRelated(diagnostics), "The system cannot find the file specified.", "no such file or directory")
		}
		return s.tree(view)
	})
}

func TestDerivedPathIsPartOfThePattern(t *testing.T) {
	g := openBoxes(t).compile(`derive Box.crates := boxes.filter(Crate)
		from Box b join Crate c on b.crates.contains(c) create Pair { count := b.crates.size }`)
	for _, rule := range g.Rules {
		if len(rule.Edges) != 1 || rule.Edges[0].Feature.Name != "boxes" {
			t.Errorf("%s has the edges %v", rule.Name, rule.Edges)
		}
	}
}

func TestNewDefinitionOutdatesThePreviousView(t *testing.T) {
	const queries = "derive Box.total := %d from Crate c create { sum := c.total }"
	s := openBoxes(t)
	previous, _ := s.run(fmt.Sprintf(queries, 1), runtime.Options{})
	if view, _ := s.run(fmt.Sprintf(queries, 2), runtime.Options{Previous: previous}); !strings.Contains(s.tree(view), "sum = 2") {
		t.Error(s.tree(view))
	}
}

func TestObjectLimitIsExact(t *testing.T) {
	const ninePairs = `from Item a join Item b create Pair { n := 1 }`
	s := openShop(t)
	if view, diagnostics := s.run(ninePairs, runtime.Options{MaxObjects: 9}); view == nil {
		t.Error(diagnostics)
	}
	if _, diagnostics := s.run(ninePairs, runtime.Options{MaxObjects: 8}); len(diagnostics) != 1 || !strings.Contains(diagnostics[0].Message, "more than 8 objects") {
		t.Errorf("got %v", diagnostics)
	}
}

func TestCorrespondences(t *testing.T) {
	s := openShop(t)
	view, _ := s.run(`from Order o left join Item i using shelf group by o create { n := i.size }`, runtime.Options{})
	q := view.Definition.Queries[0]
	var got []string
	for _, object := range view.Objects(q) {
		if view.Query(object) != q {
			t.Errorf("%d is of the query %v", object, view.Query(object))
		}
		for _, id := range view.Sources(object) {
			if id == value.NoID {
				got = append(got, "null")
			} else {
				got = append(got, s.model.Name(id))
			}
		}
		got = append(got, "|")
	}
	if want := "first pan | second cup second mug | empty null |"; strings.Join(got, " ") != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if view.Query(s.model.Roots()[0]) != nil || len(view.Sources(view.Root)) != 0 {
		t.Error("a source object has a query, or the implicit root a source")
	}
}

func TestUnchangedQueriesAreNotRunAgain(t *testing.T) {
	const queries = `param least: EInt  from extends Item i where i.shelf >= least create { i.name  i.size }  from Order o create { n := %s }`
	s := openShop(t)
	run := func(feature string, least int32, previous *runtime.View) *runtime.View {
		options := runtime.Options{Params: map[string]value.Value{"least": value.Int(least)}}
		fresh, _ := s.run(fmt.Sprintf(queries, feature), options)
		options.Previous = previous
		view, _ := s.run(fmt.Sprintf(queries, feature), options)
		if got, want := s.tree(view), s.tree(fresh); got != want {
			t.Errorf("got:\n%swant:\n%s", got, want)
		}
		return view
	}
	shareNames := func(a, b *runtime.View) bool {
		x, y := a.Definition.ViewType.Class("Item"), b.Definition.ViewType.Class("Item")
		return a.Model.Column(x, x.Feature("name")) == b.Model.Column(y, y.Feature("name"))
	}
	first := run("o.shelf", 1, nil)
	if !shareNames(first, run("o.items", 1, first)) {
		t.Error("the unchanged query was run again")
	}
	if shareNames(first, run("o.shelf", 2, first)) {
		t.Error("a query was reused though its parameter has changed")
	}
}

func TestCancellation(t *testing.T) {
	s := openShop(t)
	ctx, cancel := context.WithCancel(t.Context())
	g := s.compile(`from Item i create { n := (1..2000000000).map[ 1 ].size  i.spare }`)
	if _, err := runtime.Run(ctx, g, s.model, runtime.Options{Progress: func(int, int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// openLargeShop has n items, each with an order of its own.
func openLargeShop(t *testing.T, n int) shop {
	var text strings.Builder
	text.WriteString(`<shop:Shop xmlns:shop="shop">`)
	for i := range n {
		fmt.Fprintf(&text, `<items name="i%d" shelf="%[1]d" weight="%[1]d"/><orders shelf="%[1]d" wishes="i%[1]d" items="i%[1]d"/>`, i)
	}
	path := filepath.Join(t.TempDir(), "large.xmi")
	if err := os.WriteFile(path, []byte(text.String()+"</shop:Shop>"), 0o600); err != nil {
		t.Fatal(err)
	}
	return openModel(t, path)
}

// Trying all pairs of 50,000 objects would pass the limit on combinations, so a view shows that an index found them.
func TestJoinsUseIndexes(t *testing.T) {
	const n = 50_000
	s := openLargeShop(t, n)
	for _, join := range []string{
		`join Order o using shelf`,
		`left join Order o using shelf`,
		`unique join Order o using shelf`,
		`join Order o where o.shelf == i.weight`,
		`join Order o on o.shelf.equals(i.shelf)`,
		`join Order o on o.items.contains(i)`,
		`join Order o on o.wishes.contains(i.name)`,
		`join Order o on o.items.exists[ name == i.name ]`,
		`join Order o on o.wishes.contains(i.name) || o.shelf < 0 || o.shelf == i.shelf && o.name != i.name`,
		`join Order o on i.shelf > o.shelf - 1 && i.shelf <= o.shelf`,
		`join Order o on Math.abs(i.weight - o.shelf) < 0.5`,
		`join Order o on o.shelf / 25000 == i.shelf / 25000 && o.shelf >= i.shelf && o.shelf < i.shelf + 1`,
		`join Item j on i.name.toUpperCase.equalsIgnoreCase(j.name)`,
		`join Item j on (i.name + ".x").startsWith(j.name + ".")`,
		`join Item j on ("x." + j.name).endsWith("." + i.name)`,
		`join Shop s where !s.orders.exists[ shelf == -1 - i.shelf ] && s.orders.forall[ o | o.shelf != i.shelf + 50000 ]`,
		`join Shop s where s.orders.findFirst[ shelf >= i.shelf ].shelf == i.shelf`,
		`join Shop s where s.orders.filter[ shelf < i.shelf ].size == i.shelf`,
		`join Shop s where s.orders.filter[ shelf % 2 == i.shelf % 2 ].map[ shelf ].max >= i.shelf`,
		`where (i.eContainer as Shop).items.map[ name ].contains(i.name)`,
		`join Item j join Order o on o.shelf == i.shelf && o.wishes.contains(j.name)`,
		`join Shop s on s.items.contains(i) join Order o on s.orders.contains(o) && o.items.contains(i)`,
		`join Shop s on s.items.contains(i) join Order o on s.orders.contains(o) && o.shelf == i.shelf`,
	} {
		view, diagnostics := s.run("from Item i "+join+" create Pick { n := 1 }", runtime.Options{})
		if view == nil || len(view.Objects(view.Definition.Queries[0])) != n || slices.ContainsFunc(diagnostics, isEveryPair) {
			t.Errorf("%s: want %d rows, got %v", join, n, diagnostics)
		}
	}
}

func isEveryPair(d source.Diagnostic) bool { return d.Code == "every-pair" }

func TestAggregatesOfOneListAreShared(t *testing.T) {
	const n = 50_000
	s := openLargeShop(t, n)
	for aggregate, last := range map[string]string{
		`s.orders.size`:                                                   "50000",
		`(s.orders + s.orders).median[ shelf ]`:                           "24999.5",
		`s.orders.filter[ shelf % 2 == i.shelf % 2 ].size`:                "25000",
		`s.orders.filter[ shelf < i.shelf ].size`:                         "49999",
		`s.orders.flatMap[ items ].filter[ name == i.name ].sum[ shelf ]`: "49999",
	} {
		view, diagnostics := s.run("from Item i join Shop s create Pick { n := "+aggregate+" }", runtime.Options{})
		if view == nil || slices.ContainsFunc(diagnostics, isEveryPair) {
			t.Fatalf("%s: %v", aggregate, diagnostics)
		}
		q := view.Definition.Queries[0]
		if got := view.Model.Get(view.Objects(q)[n-1], q.Class.Feature("n")).String(); got != last {
			t.Errorf("%s is %s in the last row, want %s", aggregate, got, last)
		}
	}
}

func TestEveryPairIsToldBeforeTheWait(t *testing.T) {
	s := openLargeShop(t, 20_000)
	for query, want := range map[string]string{
		`join Order o on i.shelf + o.shelf < 0 create Pick {}`:                         "i.shelf + o.shelf < 0",
		`join Shop s where s.orders.exists[ shelf + i.shelf < 0 ] create Pick {}`:      "[ shelf + i.shelf < 0 ]",
		`join Shop s create Pick { n := s.orders.filter[ shelf + i.shelf < 0 ].size }`: "shelf + i.shelf < 0",
	} {
		ctx, cancel := context.WithCancel(t.Context())
		g, got := s.compile("from Item i "+query), ""
		file := g.Plan.Definition.File
		_, err := runtime.Run(ctx, g, s.model, runtime.Options{Warn: func(d source.Diagnostic) {
			got = file.Slice(file.Span(d.Location)) + ": " + d.Message
			cancel()
		}})
		if cancel(); err == nil || !strings.HasPrefix(got, want) || !regexp.MustCompile(`: this is tried on about (3[89]\d|400),000,000 pairs`).MatchString(got) {
			t.Errorf("%s: got %q, %v", query, got, err)
		}
	}
}

// By the order of the text, each item would meet half of all orders before the shelf rules out all but one.
func TestJoinsAreOrderedByEstimates(t *testing.T) {
	s := openLargeShop(t, 1000)
	g := s.compile(`from Item i join Order o on o.shelf % 2 == i.shelf % 2 join Item j on j.name == i.name && j.shelf == o.shelf create Pick {}`)
	const want = `Pick/i
  scan Item i (1,000)
  join Item j (1,000) by a hash index on j.name == i.name, about 1 for each row
  join Order o (1,000) by a hash index on o.shelf % 2 == i.shelf % 2 && j.shelf == o.shelf, about 1 for each row
`
	if got := runtime.Explain(t.Context(), g, s.model, nil, nil); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// A query that reaches the limit says "has tried" instead.
func TestTooManyCombinationsAreForeseen(t *testing.T) {
	s := openLargeShop(t, 50_000)
	for _, query := range []string{
		`join Order o on i.shelf + o.shelf < 0 create Pick {}`,
		`left join Order o on i.shelf + o.shelf < 0 create Pick {}`,
		`join Order o on i.shelf / 30000 == o.shelf / 30000 && i.shelf + o.shelf < 0 create Pick {}`,
		`join Order o on o.shelf < 100 join Item j on j.shelf < 300 && i.shelf + o.shelf + j.shelf < 0 create Pick {}`,
		`join Shop s on s.items.contains(i) join Order o on s.orders.contains(o) && i.shelf + o.shelf < 0 create Pick {}`,
		`join Shop s create Pick { n := s.orders.sum[ shelf * i.name.length + (if (it == i) 1 else 0) ] }`,
	} {
		_, diagnostics := s.run("from Item i "+query, runtime.Options{})
		diagnostics = slices.DeleteFunc(diagnostics, isEveryPair)
		if len(diagnostics) != 1 || !strings.Contains(diagnostics[0].Message, "would try more than 1000000000 combinations") {
			t.Errorf("%s: got %v", query, diagnostics)
		}
	}
}

// The filter leaves 10 million of 2.5 billion pairs, which is enough to set off a forecast.
func TestForecastMindsFilters(t *testing.T) {
	s := openLargeShop(t, 50_000)
	view, diagnostics := s.run(`from Item i join Order o on i.shelf + o.shelf == 199 where i.shelf < 200 create Pick { n := 1 }`, runtime.Options{})
	if view == nil || len(view.Objects(view.Definition.Queries[0])) != 200 {
		t.Errorf("want 200 rows, got %v", diagnostics)
	}
}
