//go:build unix

package bench

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"neojoin/internal/testing/lsptest"
	"neojoin/internal/testing/rovertest"
)

func BenchmarkEdits(b *testing.B) {
	for b.Loop() {
		s := &suite{TB: b, out: os.Stdout, blocks: 167_000, runs: 5}
		s.program = buildProgram(s)
		s.applying()
		s.paging()
	}
}

type page struct {
	Total int
	Rows  []struct{ Key string }
}

// page asks for the blocks of a view.
func (e editor) page(uri string, argument lsptest.Object) (p page) {
	argument["uri"], argument["query"] = uri, "Block"
	if err := e.Execute("neojoin.pageView", argument, &p); err != nil || len(p.Rows) == 0 {
		e.Fatalf("the page for %v is %+v: %v", argument, p, err)
	}
	return p
}

// applying renames blocks, on a fresh copy of their file each time.
func (s *suite) applying() {
	large := rovertest.NewPlant(s, s.blocks)
	query := rovertest.WriteText(s, filepath.Join(large, "blocks.nj"), rovertest.Header+
		"from Block b create Block { b.name  b.sensorGroup } from Sensor s create Sensor { label := s.id  s.resolution }")
	s.saveBlocks(large, "")
	view, e := s.view(query), s.startEditor(large)
	rows := e.page(lsptest.URI(query), lsptest.Object{"limit": 10_000}).Rows
	for _, batch := range []struct {
		name   string
		size   int
		target float64
	}{{"`apply` with one edit, against `neojoin view`", 1, 2}, {"… with 10,000 edits", len(rows), 3}} {
		var edits []lsptest.Object
		for i, row := range rows[:batch.size] {
			edits = append(edits, lsptest.Object{"op": "set", "object": row.Key, "feature": "name", "value": fmt.Sprint("renamed", i)})
		}
		text, _ := json.Marshal(lsptest.Object{"edits": edits})
		file := rovertest.WriteText(s, filepath.Join(s.TempDir(), "edits.json"), string(text))
		var times []time.Duration
		for range s.runs {
			times = append(times, runCommand(s, s.program, "apply", query, file).time)
			s.saveBlocks(large, "")
		}
		s.timeRow(batch.name, percentile(times, 50), view.time, batch.target)
	}
}

// paging shows every object of the models in one table.
func (s *suite) paging() {
	large := rovertest.NewPlant(s, s.blocks)
	query := rovertest.WriteText(s, filepath.Join(large, "all.nj"), rovertest.Header+
		"abstract Block { label: EString  size: EInt }\n"+
		"from Block b create Whole extends Block { label := b.name  size := b.sensorGroup }\n"+
		"from extends Port p create Pin extends Block { label := p.name  size := p.name.length }\n"+
		"from Sensor s create Device extends Block { label := s.id  size := s.resolution }\n"+
		"from Connection c create Wire extends Block { label := c.source.name  size := 0 }")
	e, uri := s.startEditor(large), lsptest.URI(query)
	first := timed(func() { e.preview(e.OpenFile(query).URI) })
	total := e.page(uri, lsptest.Object{"limit": 200}).Total
	median := func(argument func(run int) lsptest.Object) time.Duration {
		var times []time.Duration
		for run := range s.runs {
			for _, filter := range []string{"0", "1", "2", "3"} { // so that no order is kept
				e.page(uri, lsptest.Object{"limit": 1, "filter": filter})
			}
			times = append(times, timed(func() { e.page(uri, argument(run)) }))
		}
		return percentile(times, 50)
	}
	sorted := func(feature string) func(int) lsptest.Object {
		return func(run int) lsptest.Object {
			return lsptest.Object{"limit": 200, "sort": lsptest.Object{"feature": feature, "descending": run%2 == 1}}
		}
	}
	s.timeRow(fmt.Sprintf("A page of 200 of %d rows, against the first preview", total),
		median(func(run int) lsptest.Object {
			return lsptest.Object{"limit": 200, "offset": total * (run + 1) / (s.runs + 1)}
		}), first, 0.05)
	s.timeRow("… with a new filter", median(func(int) lsptest.Object { return lsptest.Object{"limit": 200, "filter": "12"} }), first, 0.5)
	s.timeRow("… in a new order of texts", median(sorted("label")), first, 0.5)
	s.timeRow("… in a new order of numbers", median(sorted("size")), first, 0.5)
}
