package workspace

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"neojoin/internal/base/files"
)

func TestInvalidate(t *testing.T) {
	const view = `<v:Root xmlns:v="urn:v"/>`
	p := newProject(t, "shop.ecore", shopMetamodel, "data/shop.xmi", shop("tea"), "output.xmi", view, "data/deep/er/x.xmi", shop())
	for _, test := range []struct {
		path, content string
		matters       bool
	}{
		{"data/shop.xmi", shop("coffee"), true},
		{"shop.ecore", shopMetamodel, true},
		{"queries/neojoin.toml", "", true},
		{"new.ecore", metamodel("new", ""), true},
		{"data/rival.model", shop(), true},
		{"output.xmi", view, false},
		{"new output.xmi", view, false},
		{"redirected.xmi", "", false},
		{"foreign.xmi", `<o:O xmlns:o="urn:other"/>`, true},
		{"foreign.xmi", `<o:O xmlns:o="urn:other" />`, false},
		{"queries/q.view.xmi", view, false},
		{"queries/q.view.ecore", metamodel("v", ""), false},
		{"queries/other.nj", "", false},
		{"notes", "text", false},
		{"data/deep/er/x.xmi", shop("too far"), false},
	} {
		p.evaluate(selectItems)
		p.write(test.path, test.content)
		if change := p.Invalidate(p.path(test.path)); (len(change.Queries) > 0) != test.matters {
			t.Errorf("%s gives %v", test.path, change)
		}
	}
	p.analyze(selectItems).ImportURIs() // it has now looked into every folder, but for metamodels only
	p.wantPaths(p.Invalidate(p.path("data/deep/er/x.xmi")).Queries)
	change := p.Invalidate(p.path("queries/q.nj"))
	p.wantPaths(change.Paths, "queries/q.nj")
	p.wantPaths(change.Queries)
}

// A watched is a project whose query is evaluated again after each change, as an editor would.
type watched struct {
	*project
	changes chan Change
}

func watchProject(p *project, room int) watched {
	w := watched{p, make(chan Change, 100)}
	p.Cleanup(p.watch(func(c Change) { w.changes <- c }, files.Budget{Total: room}, 20*time.Millisecond).Close)
	p.evaluate(selectItems)
	return w
}

// await waits for a change after which the view has just that name or, for "", there is no view.
func (w watched) await(name string) {
	w.Helper()
	for timeout := time.After(30 * time.Second); ; {
		select {
		case <-w.changes:
			e := w.evaluate(selectItems)
			if e.View == nil && name == "" || e.View != nil && e.View.Model.Name(e.View.Objects(e.View.Definition.Queries[0])[0]) == name {
				return
			}
		case <-timeout:
			w.Fatalf("no change led to %q", name)
		}
	}
}

func TestWatcher(t *testing.T) {
	for mode, room := range map[string]int{"notified": 100, "polling": 0} {
		for name, scenario := range map[string]func(w watched){
			"written and replaced": func(w watched) {
				w.write("data/shop.xmi", shop("written"))
				w.await("written")
				for _, name := range []string{"once", "twice"} {
					w.write("data/.shop.tmp", shop(name))
					w.must(os.Rename(w.path("data/.shop.tmp"), w.path("data/shop.xmi")))
					w.await(name)
				}
			},
			"new folder": func(w watched) {
				w.write("queries/a.b/c/near.xmi", shop("near"))
				w.await("near")
				w.must(os.Remove(w.path("queries/a.b/c/near.xmi")))
				w.await("tea")
			},
			"folder made again": func(w watched) {
				w.must(os.RemoveAll(w.path("data")))
				w.await("")
				w.write("data/shop.xmi", shop("back"))
				w.await("back")
				w.write("data/shop.xmi", shop("and changed"))
				w.await("and changed")
			},
			"named before it exists": func(w watched) {
				w.write("neojoin.toml", `instances = "target/gen/x.xmi"`)
				w.await("")
				w.write("target/gen/x.xmi", shop("made"))
				w.await("made")
			},
			"metamodel": func(w watched) {
				w.write("shop.ecore", strings.ReplaceAll(shopMetamodel, "Item", "Thing"))
				w.await("")
			},
			"target of a link": func(w watched) {
				w.write(".store/x", shop("linked"))
				w.symlink(".store/x", "queries/link.xmi")
				w.await("linked")
				w.write(".store/x", shop("through the link"))
				w.await("through the link")
			},
			"link in place of a model": func(w watched) {
				w.write(".store/x", shop("linked"))
				w.symlink(".store/x", "data/link")
				if err := os.Rename(w.path("data/link"), w.path("data/shop.xmi")); err != nil {
					w.Fatal(err)
				}
				w.await("linked")
				w.write(".store/x", shop("through the link"))
				w.await("through the link")
			},
			"linked folder made again": func(w watched) {
				w.write(".one/shop.xmi", shop("one"))
				w.symlink(".one", "queries/models")
				w.await("one")
				w.must(os.RemoveAll(w.path(".one")))
				w.await("tea")
				w.write(".one/shop.xmi", shop("again"))
				w.write("neojoin.toml", `instances = "queries/models/shop.xmi"`)
				w.await("again")
				w.must(os.RemoveAll(w.path(".one")))
				w.await("")
				w.write(".one/shop.xmi", shop("and again"))
				w.await("and again")
			},
			"link on the way retargeted": func(w watched) {
				w.write(".store/one/sub/shop.xmi", shop("one"), ".store/two/sub/shop.xmi", shop("two"))
				w.symlink(".store/one", ".store/now")
				w.write("neojoin.toml", `instances = ".store/now/sub/shop.xmi"`)
				w.await("one")
				w.symlink(".store/two", ".store/next")
				w.must(os.Rename(w.path(".store/next"), w.path(".store/now")))
				w.await("two")
				w.write(".store/two/sub/shop.xmi", shop("two changed"))
				w.await("two changed")
			},
			"one folder under two paths": func(w watched) {
				w.symlink("data", ".alias")
				w.write("neojoin.toml", `instances = ".alias/shop.xmi"`)
				w.await("tea")
				w.write("data/shop.xmi", shop("aliased"))
				w.await("aliased")
			},
			"query": func(w watched) {
				w.write("queries/q.nj", "")
				if change := <-w.changes; !slices.Contains(change.Paths, w.path("queries/q.nj")) {
					w.Errorf("got %v", change)
				}
			},
		} {
			t.Run(mode+"/"+name, func(t *testing.T) {
				t.Parallel()
				scenario(watchProject(newProject(t, "shop.ecore", shopMetamodel, "data/shop.xmi", shop("tea")), room))
			})
		}
	}
}
