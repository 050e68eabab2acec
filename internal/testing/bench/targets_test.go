//go:build unix

package bench

import (
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"neojoin/internal/testing/rovertest"
)

var (
	umlPath = flag.String("uml", "", "a metamodel to edit against, such as UML.ecore, in place of a generated one")
	earlier = flag.String("against", "", "another build of neojoin, for BenchmarkAgainst")
	emfJars = flag.String("emf", "", "the class path of EMF, in place of Debian's")
)

// A suite takes all measurements in one run, so that their ratios mean something.
type suite struct {
	testing.TB
	out    io.Writer
	blocks int // of the large model
	runs   int // of each command
	keys   int // typed in each file

	program, classPath string
}

func BenchmarkTargets(b *testing.B) {
	for b.Loop() {
		(&suite{TB: b, out: os.Stdout, blocks: 167_000, runs: 5, keys: 200}).run()
	}
}

// BenchmarkAgainst compares the run on a million objects with that of another build, taking turns.
func BenchmarkAgainst(b *testing.B) {
	if *earlier == "" {
		b.Skip("needs the path of another build after -against")
	}
	s := &suite{TB: b, runs: 1}
	programs, large := []string{buildProgram(s), *earlier}, rovertest.NewPlant(s, 167_000)
	for b.Loop() {
		for _, query := range []string{"join.nj", "overlap.nj"} {
			var times [2][]time.Duration
			var peaks [2][]float64
			for i := range 2 * 15 {
				s.program = programs[i%2]
				u := s.view(filepath.Join(large, query))
				times[i%2], peaks[i%2] = append(times[i%2], u.time), append(peaks[i%2], u.peak)
			}
			b.ReportMetric(percentile(times[0], 50).Seconds()/percentile(times[1], 50).Seconds(), query+"/other")
			b.ReportMetric(percentile(peaks[0], 50)/percentile(peaks[1], 50), query+"-memory/other")
		}
	}
}

func BenchmarkSaves(b *testing.B) {
	for b.Loop() {
		s := &suite{TB: b, out: os.Stdout, blocks: 167_000, runs: 5}
		s.program = buildProgram(s)
		s.saving()
	}
}

// saving changes blocks that both queries show first.
func (s *suite) saving() {
	for _, query := range []string{"join.nj", "overlap.nj"} {
		large := rovertest.NewPlant(s, s.blocks)
		block := func(name string) string {
			return `  <blocks name="` + name + `" sensorGroup="` + rovertest.SharpGroup + `"/>` + "\n"
		}
		s.saveBlocks(large, block("_first"))
		peak, e := s.view(filepath.Join(large, query)).peak, s.startEditor(large)
		first := timed(func() { e.preview(e.OpenFile(filepath.Join(large, query)).URI) })

		var renames, creations []time.Duration
		var memory float64
		for i := range 6 * s.runs {
			name := fmt.Sprint("_renamed", i, "_")
			s.saveBlocks(large, block(name))
			renames, memory = append(renames, e.awaitName(name)), max(memory, e.resident())
		}
		blocks := block(fmt.Sprint("_renamed", 6*s.runs-1, "_"))
		for i := range s.runs {
			name := fmt.Sprint("_new", i, "_")
			blocks += block(name)
			s.saveBlocks(large, blocks)
			creations = append(creations, e.awaitName(name))
		}
		s.timeRow("Preview of `"+query+"` after saving one changed attribute, against the first", percentile(renames, 50), first, 0.25)
		s.memoryRow("… the server's memory after any such save, against the peak of `neojoin view`", memory, peak, 2)
		s.timeRow("… after saving a new block", percentile(creations, 50), first, 1)
	}
}

// The benchmark's files and queries must keep working. No time is judged here.
func TestTableIsComplete(t *testing.T) {
	var table strings.Builder
	(&suite{TB: t, out: &table, blocks: 300, runs: 1, keys: 2}).run()
	if rows := strings.Count(table.String(), " × |"); rows != 2*35 || strings.Contains(table.String(), "NaN") {
		t.Errorf("the table has %d ratios and targets:\n%s", rows, table.String())
	}
}

func (s *suite) run() {
	s.classPath, s.program = buildLoader(s), buildProgram(s)
	small, large := rovertest.New(s), rovertest.NewPlant(s, s.blocks)
	emfSmall, emfLarge := s.load(small), s.load(large)
	fmt.Fprintf(s.out, "%s/%s, %d cores, %s\n\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	fmt.Fprint(s.out, "| Measure | Result | Against | Ratio | Target | Met |\n| --- | ---: | ---: | ---: | ---: | --- |\n")
	for _, query := range []string{"join.nj", "overlap.nj"} {
		whole := s.view(filepath.Join(large, query))
		s.timeRow("`"+query+"` on a million objects, against EMF's load", whole.time, emfLarge.time, 0.25)
		s.memoryRow("… its peak memory", whole.peak, emfLarge.peak, 0.55)
	}
	s.saving() // early, since the memory of this process counts towards the peak of those that it starts
	s.timeRow("`join.nj` on the small example, against EMF's load", s.view(filepath.Join(small, "join.nj")).time, emfSmall.time, 0.1)
	s.modelScaling(rovertest.NewPlant(s, s.blocks/10), large)
	s.queryScaling(small)
	s.editing(large, emfSmall.time/30)

	var firsts, agains []time.Duration
	for range s.runs {
		first, again := s.startEditor(large).previewTimes(large)
		firsts, agains = append(firsts, first), append(agains, again)
	}
	s.timeRow("Preview after a change to one query of ten, against the first", percentile(agains, 50), percentile(firsts, 50), 0.2)
	s.applying()
	s.paging()
}

func (s *suite) modelScaling(tenth, whole string) {
	for _, kind := range []struct{ name, queries string }{
		{"an equality join", `from Block b join Sensor s using sensorGroup create Pair { b.name  s.resolution }`},
		{"a `contains` join", `from Block b join Sensor s on #[s.sensorGroup, s.sensorGroup + 1].contains(b.sensorGroup) create Pair { b.name }`},
		{"`contains` under `\\|\\|`", `from Block b join extends Port p on b.inPorts.contains(p) || b.outPorts.contains(p) create Pin { p.name }`},
		{"grouping and median", `from Sensor s group by s.sensorGroup create Group { sensors := s.size  middle := s.median[ resolution ] }
			from Component c create { middle := c.sensors.median[ resolution ] }`},
		{"reference paths", `from Block b create { types := b.inPorts.map[ type ] + b.outPorts.map[ type ] }`},
	} {
		in := func(dir string) usage {
			return s.view(rovertest.WriteText(s, filepath.Join(dir, "scaling.nj"), rovertest.Header+kind.queries))
		}
		few, many := in(tenth), in(whole)
		s.timeRow("Ten times the model, with "+kind.name, many.time, few.time, 12)
		s.memoryRow("… its peak memory", many.peak, few.peak, 12)
	}
}

func (s *suite) queryScaling(dir string) {
	e := s.startEditor(dir)
	typing := func(queries int) time.Duration {
		buffer := e.open(dir, fmt.Sprint("many", queries, ".nj"), joinQueries(queries)+lastQuery)
		defer buffer.Close()
		var times []time.Duration
		for range s.keys {
			times = append(times, e.typeOnce(buffer))
		}
		return percentile(times, 50)
	}
	s.timeRow("Edit to diagnostics with 200 queries, against 20", typing(200), typing(20), 12)
}

func (s *suite) editing(large string, frame time.Duration) {
	dir := s.TempDir()
	metamodel := filepath.Join(dir, "uml.ecore")
	if *umlPath == "" {
		metamodel = wideMetamodel(s, dir)
	} else if text, err := os.ReadFile(*umlPath); err != nil {
		s.Fatal(err)
	} else {
		rovertest.WriteText(s, metamodel, string(text))
	}
	text := longQuery(s, metamodel)

	var idle, busy latencies
	e := s.startEditor(dir)
	buffer := e.open(dir, "long.nj", text)
	for range s.keys {
		e.work(buffer, &idle)
	}
	for range s.runs {
		e := s.startEditor(dir, large)
		e.workWhileBusy(e.open(dir, "long.nj", text), filepath.Join(large, "overlap.nj"), &busy)
	}
	for _, state := range []struct {
		name   string
		times  latencies
		frames float64
	}{{"", idle, 1}, {" while a view of a million objects is computed", busy, 3}} {
		s.timeRow("Edit to diagnostics in 500 lines"+state.name+", against a frame", percentile(state.times.diagnostics, 95), frame, state.frames)
		s.timeRow("… completion", percentile(state.times.completion, 95), frame, state.frames)
		s.timeRow("… hover", percentile(state.times.hover, 95), frame, state.frames)
	}
}

func (s *suite) timeRow(measure string, result, against time.Duration, target float64) {
	s.row(measure, result.Seconds()*1000, against.Seconds()*1000, "ms", target)
}

func (s *suite) memoryRow(measure string, result, against, target float64) {
	s.row(measure, result, against, "MB", target)
}

func (s *suite) row(measure string, result, against float64, unit string, target float64) {
	amount := func(n float64) string {
		if n < 20 {
			return fmt.Sprintf("%.1f %s", n, unit)
		}
		return fmt.Sprintf("%.0f %s", n, unit)
	}
	met := "yes"
	if result > target*against {
		met = "no"
	}
	fmt.Fprintf(s.out, "| %s | %s | %s | %.2f × | %g × | %s |\n", measure, amount(result), amount(against), result/against, target, met)
}
