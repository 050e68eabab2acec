//go:build unix

package bench

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neojoin/internal/testing/rovertest"
)

// shapes are queries whose views grow in proportion to the models, and which take quadratic time as they are written.
var shapes = []struct{ name, query string }{
	{"A band join", `from Block b join Sensor s on b.sensorGroup > s.sensorGroup - 1 && b.sensorGroup <= s.sensorGroup + 1 create Pair { b.name }`},
	{"… by a distance", `from Block b join Sensor s on Math.abs(b.sensorGroup - s.sensorGroup) < 1.5 create Pair { b.name }`},
	{"A range join", `from Block b join Sensor s on s.sensorGroup <= b.sensorGroup && b.sensorGroup < s.sensorGroup + s.resolution create Pair { b.name }`},
	{"`equalsIgnoreCase`", `from Block b join Sensor s on b.name.equalsIgnoreCase(s.^id + "x") create Pair { b.name }`},
	{"`startsWith`, the prefix joined", `from Block b join Sensor s on b.name.startsWith(s.^id) create Pair { b.name }`},
	{"… the text joined", `from Sensor s join Block b on b.name.startsWith(s.^id) create Pair { b.name }`},
	{"`!exists`", `from Block b join Component c where !c.sensors.exists[ sensorGroup == b.sensorGroup ] create Alone { b.name }`},
	{"`forall`", `from Block b join Component c where c.sensors.forall[ sensorGroup != b.sensorGroup ] create Alone { b.name }`},
	{"`findFirst`", `from Block b join Component c create Pair { device := c.sensors.findFirst[ sensorGroup == b.sensorGroup ]?.^id }`},
	{"A correlated `filter` and `size`", `from Block b join Component c create Count { n := c.sensors.filter[ sensorGroup == b.sensorGroup ].size }`},
	{"… and `sum`, with few keys", `from Sensor s join Component c create Total { n := c.sensors.filter[ resolution == s.resolution ].sum[ sensorGroup ] }`},
	{"… by `<`", `from Block b join Component c create Rank { n := c.sensors.filter[ sensorGroup < b.sensorGroup ].size }`},
	{"An aggregate of an outer alias", `from Block b join Component c create Share { n := c.sensors.median[ resolution ] }`},
	{"… in a condition", `from Sensor s where s.resolution > (s.eContainer as Component).sensors.map[ resolution ].avg create Fine { s.^id }`},
}

const equalityJoin = `from Block b join Sensor s using sensorGroup create Pair { b.name }`

// newPairs is rovertest.New with as many blocks as sensors, no ports, and about one sensor for each block in each shape.
func newPairs(t testing.TB, objects int) string {
	t.Helper()
	dir, random, n := rovertest.New(t), rand.New(rand.NewPCG(3, 3)), objects/2
	rovertest.WriteModel(t, dir, "simulation", "Model", func(w io.Writer) {
		for range n {
			fmt.Fprintf(w, "  <blocks name=\"s%07dX\" sensorGroup=\"%d\"/>\n", random.IntN(n), random.IntN(n))
		}
	})
	rovertest.WriteModel(t, dir, "hardware", "Component", func(w io.Writer) {
		for _, i := range random.Perm(n) {
			fmt.Fprintf(w, "  <sensors id=\"s%07d\" resolution=\"%d\" sensorGroup=\"%d\"/>\n", i, random.IntN(4), random.IntN(n))
		}
	})
	return dir
}

func BenchmarkShapes(b *testing.B) {
	for b.Loop() {
		(&suite{TB: b, out: os.Stdout, runs: 9}).shapes(200_000)
	}
}

func TestShapesRun(t *testing.T) {
	var table strings.Builder
	(&suite{TB: t, out: &table, runs: 1}).shapes(200)
	if rows := strings.Count(table.String(), " × |\n"); rows != len(shapes) {
		t.Errorf("the table has %d rows:\n%s", rows, table.String())
	}
}

func (s *suite) shapes(objects int) {
	s.program = buildProgram(s)
	tenth, whole := newPairs(s, objects/10), newPairs(s, objects)
	seconds := func(dir, query string) float64 {
		return s.view(rovertest.WriteText(s, filepath.Join(dir, "shape.nj"), rovertest.Header+query)).time.Seconds()
	}
	equality := seconds(whole, equalityJoin)
	fmt.Fprintf(s.out, "| Shape | Time | Against the equality join, %.0f ms | Against a tenth of the model |\n| --- | ---: | ---: | ---: |\n", 1000*equality)
	for _, shape := range shapes {
		took := seconds(whole, shape.query)
		fmt.Fprintf(s.out, "| %s | %.0f ms | %.1f × | %.1f × |\n", shape.name, 1000*took, took/equality, took/seconds(tenth, shape.query))
	}
}
