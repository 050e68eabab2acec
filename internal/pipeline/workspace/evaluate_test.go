package workspace

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"weak"

	"neojoin/internal/pipeline/config"
	"neojoin/internal/source"
)

func TestInstanceDiscovery(t *testing.T) {
	p := newProject(t, "shop.ecore", shopMetamodel, "data/spring.shop", shop("tea"), "data/old/a.xmi", shop("old"),
		"queries/q.view.xmi", shop("export"), "queries/a.xmi~", shop("backup"), "queries/a.xmi.bak", shop("backup"), "build/a.xmi", shop("built"),
		"queries/pom.xml", `<project xmlns="urn:maven"/>`, "queries/LICENSE", "<none", "queries/redirected.xmi", "")
	e := p.evaluate(selectItems)
	p.wantDiagnostics(e.Diagnostics)
	p.wantNames(e, "tea")
	p.wantPaths(e.Inputs(), "data/spring.shop", "queries/q.nj", "shop.ecore")
}

func TestCompetingAndMissingModels(t *testing.T) {
	p := newProject(t, "shop.ecore", shopMetamodel)
	e := p.evaluate(selectItems)
	p.wantDiagnostics(e.Diagnostics, `queries/q.nj:3:14: error: no instance model of shop ("urn:shop") was found in or below`)
	p.wantDiagnostics(e.CheckDiagnostics())

	p.write("a.xmi", shop("a"), "b.xmi", shop("b"))
	p.Invalidate(p.path("a.xmi"), p.path("b.xmi"))
	e = p.evaluate(selectItems)
	p.wantDiagnostics(e.Diagnostics, `error: "../a.xmi" and "../b.xmi" are equally near instance models of shop; choose one or several with instances = ["../a.xmi"]`)
	p.wantDiagnostics(e.CheckDiagnostics(), "warning")
	if e.View != nil || e.Model != nil {
		t.Error("competing files were read")
	}

	p.settings.Instances = []string{"b.xmi;.;b.xmi"}
	p.wantNames(p.evaluate(selectItems), "b", "a")
}

func TestBadInstanceFiles(t *testing.T) {
	p := newProject(t, "shop.ecore", shopMetamodel, "d/good.xmi", shop("tea"), "d/torn.xmi", "\n<shop:Shop",
		"d/alien.xmi", `<a:A xmlns:a="urn:alien"/>`, "body.xmi", shopWith(`<items colour="red"/>`), "none.xmi", `<xmi:XMI `+namespaces+`/>`)
	for path, want := range map[string]string{
		"d":                      "d/torn.xmi:2:11: warning: this instance model is skipped",
		"d/good.xmi;d/torn.xmi":  "d/torn.xmi:2:11: error: cannot read this instance model",
		"d/good.xmi;d/alien.xmi": `warning: this instance model is skipped: the metamodel of its root <A>, "urn:alien", was not found`,
		"d/good.xmi;gone.xmi":    `error: cannot use "../gone.xmi" of the model path: it does not exist`,
		"body.xmi":               "body.xmi:2:8: warning",
	} {
		p.settings.Instances = []string{path}
		e := p.evaluate(selectItems)
		p.wantDiagnostics(e.Diagnostics, want)
		if (e.View == nil) != strings.Contains(want, "error") {
			t.Errorf("%s: view = %v", path, e.View)
		}
	}
	p.settings.Instances = []string{"none.xmi"}
	p.wantNames(p.evaluate(selectItems))
}

func TestReferencedFilesAreInputs(t *testing.T) {
	const query = header + "from Item i create Row { name := i.like.name }"
	p := newProject(t, "shop.ecore", shopMetamodel, "shop.xmi", shopWith(`<items like="far/other.xmi#//@items.0"/>`))
	p.wantDiagnostics(p.evaluate(query).Diagnostics, "q.nj:3:34: error: cannot read like", "shop.xmi:2:8: warning")
	for _, name := range []string{"tea", "coffee"} {
		p.write("far/other.xmi", shop(name))
		e := p.evaluate(query)
		p.wantNames(e, name)
		p.wantPaths(e.Inputs(), "far/other.xmi", "queries/q.nj", "shop.ecore", "shop.xmi")
	}
}

func TestMetamodelsThatOnlyInstancesName(t *testing.T) {
	for _, instance := range []string{shopWith(`<items xsi:type="books:Book" name="Emma"/>`), `<books:Book xmlns:books="urn:books" name="Emma"/>`} {
		p := newProject(t, "shop.ecore", shopMetamodel, "a.xmi", instance)
		if len(p.evaluate(selectItems).Diagnostics) == 0 {
			t.Fatal("no word of the missing metamodel")
		}
		p.write("ext/books.ecore", booksMetamodel("urn:shop"))
		p.wantPaths(p.Invalidate(p.path("ext")).Queries, "queries/q.nj")
		e := p.evaluate(selectItems)
		p.wantNames(e, "Emma")
		p.wantPaths(e.Inputs(), "a.xmi", "ext/books.ecore", "queries/q.nj", "shop.ecore")
	}
}

func TestParameters(t *testing.T) {
	const query = header + "param n: EInt\nparam one: Item\nparam all: EList<Item>\n" +
		`from Item i create Row { name := i.name + n + one.name + all.map[name].^join("") }`
	item := func(name string) string { return `<shop:Item xmlns:shop="urn:shop" name="` + name + `"/>` }
	p := newProject(t, "shop.ecore", shopMetamodel, "shop.xmi", shop("tea"), "one.xmi", item("A"), "none.xmi", `<xmi:XMI `+namespaces+`/>`,
		"queries/all.xmi", `<xmi:XMI `+namespaces+`>`+item("B")+shop("no")+item("C")+`</xmi:XMI>`,
		"queries/neojoin.toml", "[parameters]\nn = 1\nall = 'all.xmi'")
	p.settings.Parameters = map[string]string{"one": "one.xmi", "n": " 7"}
	e := p.evaluate(query)
	p.wantNames(e, "tea7ABC")
	p.wantPaths(e.Inputs(), "one.xmi", "queries/all.xmi", "queries/neojoin.toml", "queries/q.nj", "shop.ecore", "shop.xmi")

	p.settings.Instances = []string{"shop.xmi"}
	for list, want := range map[string]string{
		"":                  "q.nj:4:7: error: the parameter one has no value",
		"one=one.xmi,n=1.5": "q.nj:3:7: error: the value of the parameter n does not fit its type EInt",
		"one=gone.xmi":      `"../gone.xmi" cannot be read: it does not exist`,
		"one=queries":       "is not a file",
		"one=shop.xmi":      `does not fit its type Item: the first root of "../shop.xmi" has the class Shop`,
		"one=none.xmi":      "holds no object",
		"one=one.xmi,alll=": `warning: a value is given for "alll", which is no parameter; did you mean "all"?`,
	} {
		p.settings.Parameters, _ = config.ParseParameters(list)
		p.wantDiagnostics(p.evaluate(query).Diagnostics, want)
	}
}

func TestModelsAreSharedAndFreed(t *testing.T) {
	p := newProject(t, "shop.ecore", shopMetamodel, "shop.xmi", shop("tea"))
	evaluations := make([]*Evaluation, 8)
	var group sync.WaitGroup
	for i := range evaluations {
		group.Go(func() {
			a := p.Analyze(source.NewFile(p.path(fmt.Sprint(i%4, "/q.nj")), selectItems), p.settings)
			evaluations[i], _ = p.Evaluate(t.Context(), a, nil)
		})
	}
	group.Wait()
	p.analyze(strings.Replace(selectItems, "urn:shop", "urn:sho", 1))
	model := weak.Make(p.evaluate(selectItems).Model)
	for _, e := range evaluations {
		if p.wantNames(e, "tea"); e.Model != model.Value() {
			t.Error("the model was read twice")
		}
	}
	clear(evaluations)
	for i := range 4 {
		p.Forget(p.path(fmt.Sprint(i, "/q.nj")))
	}
	p.analyze(strings.Replace(selectItems, "urn:shop", "urn:sho", 1))
	if p.evaluate(selectItems).Model != model.Value() {
		t.Error("a passing typo lost the model")
	}
	p.Forget(p.path("queries/q.nj"))
	runtime.GC()
	if model.Value() != nil || p.store.Len() > 0 {
		t.Errorf("still held: model %v, %d files and folders", model.Value() != nil, p.store.Len())
	}
	runtime.KeepAlive(p)
}

func TestReadingOutlastsACancelledCaller(t *testing.T) {
	p := newProject(t, "shop.ecore", shopMetamodel, "shop.xmi", shop(slices.Repeat([]string{"tea"}, 20_000)...))
	a := p.analyze(selectItems)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := p.Evaluate(ctx, a, func(Progress) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	started := a.query.models[0]
	if e := p.evaluate(selectItems); e.View == nil || e.Model != started.model {
		t.Error("the model was read anew")
	}
}

func TestModelsRefuteJoins(t *testing.T) {
	const query = header + "from Item a unique join Item b using name create Pair { a.name }"
	p := newProject(t, "shop.ecore", shopMetamodel, "shop.xmi", shop("tea", "tea"))
	e := p.evaluate(query)
	refuted := slices.ContainsFunc(e.Diagnostics, func(d source.Diagnostic) bool { return d.Code == "join-not-one-on-one" })
	if source.HasErrors(e.Analysis.Diagnostics) || !refuted || e.View != nil || e.Observed == nil {
		t.Errorf("static: %v\nwith models: %v", e.Analysis.Diagnostics, e.Diagnostics)
	}
}

func TestConcurrentUse(t *testing.T) {
	p := newProject(t, "shop.ecore", shopMetamodel, "shop.xmi", shop("tea"))
	defer p.Watch(func(Change) {}).Close()
	var group sync.WaitGroup
	for _, work := range []func(){
		func() { p.wantNames(p.evaluate(selectItems), "tea") },
		func() { p.wantNames(p.evaluate(selectItems), "tea") },
		func() { p.analyze(header[:len(header)-3]).ImportURIs() },
		func() { p.Invalidate(p.path("shop.ecore"), p.path("shop.xmi")) },
		func() { p.Forget(p.path("queries/q.nj")) },
	} {
		group.Go(func() {
			for range 40 {
				work()
				runtime.Gosched()
			}
		})
	}
	group.Wait()
}
