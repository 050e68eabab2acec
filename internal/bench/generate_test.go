//go:build unix

package bench

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neojoin/analysis/ecore"
	"neojoin/internal/ecoretest"
	"neojoin/internal/testenv"
)

func writeFile(t testing.TB, path string, write func(w io.Writer)) string {
	t.Helper()
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	w := bufio.NewWriter(file)
	write(w)
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
	return path
}

func writeText(t testing.TB, path, text string) string {
	t.Helper()
	return writeFile(t, path, func(w io.Writer) { fmt.Fprint(w, text) })
}

// newRover copies the rover example, and returns its folder.
func newRover(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(testenv.Root("examples", "rover"))); err != nil {
		t.Fatal(err)
	}
	return dir
}

// writeModel replaces one of a rover's models.
func writeModel(t testing.TB, dir, metamodel, class string, body func(w io.Writer)) {
	t.Helper()
	writeFile(t, filepath.Join(dir, "models", metamodel+".xmi"), func(w io.Writer) {
		fmt.Fprintf(w, `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+
			`<m:%s xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI" xmlns:m="http://example.org/rover/%s" name="%[2]s">`+"\n", class, metamodel)
		body(w)
		fmt.Fprintf(w, "</m:%s>\n", class)
	})
}

// newPlant is newRover with random models of about six objects for each block: the block,
// up to four ports on each side, and a sensor. A sensor group has two sensors on average.
func newPlant(t testing.TB, blocks int) string {
	t.Helper()
	const types = 12
	dir, random, groups := newRover(t), rand.New(rand.NewPCG(1, 1)), max(1, blocks/2)
	writeModel(t, dir, "simulation", "Model", func(w io.Writer) {
		for i := range types {
			fmt.Fprintf(w, "  <dataTypes name=\"type%d\"/>\n", i)
		}
		for i := range blocks {
			prefix, group := "", ""
			if random.IntN(10) < 3 {
				prefix = "_"
			}
			if random.IntN(10) < 7 {
				group = fmt.Sprintf(` sensorGroup="%d"`, random.IntN(groups))
			}
			fmt.Fprintf(w, "  <blocks name=\"%sblock%d\"%s>\n", prefix, i, group)
			for _, side := range []string{"in", "out"} {
				for port := range random.IntN(5) {
					fmt.Fprintf(w, "    <%sPorts name=\"%[1]s%d_%d\" type=\"//@dataTypes.%d\"/>\n", side, i, port, random.IntN(types))
				}
			}
			fmt.Fprintln(w, "  </blocks>")
		}
	})
	writeModel(t, dir, "hardware", "Component", func(w io.Writer) {
		for i := range blocks {
			fmt.Fprintf(w, "  <sensors id=\"s%d\" resolution=\"%d\" sensorGroup=\"%d\"/>\n", i, 8+4*random.IntN(6), random.IntN(groups))
		}
	})
	return dir
}

const roverHeader = `export bench to "http://example.org/rover/bench"
import "http://example.org/rover/simulation"
import "http://example.org/rover/hardware"
`

// lastQuery ends the files in which the benchmark types.
const lastQuery = "\ncreate Last { last := 1 }\n"

// joinQueries returns n queries that all overlap.
func joinQueries(n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, `
from Block block
join Sensor sensor using sensorGroup
where block.name.endsWith("%d") && sensor.resolution > 16
create Reading%[1]d {
    block.name
    device := sensor.id.toUpperCase
    inputs := block.inPorts.filter[ name.startsWith("in") ].size
}
`, i)
	}
	return roverHeader + text.String()
}

// wideMetamodel writes a stand-in for UML, and returns its path: 240 documented classes with multiple inheritance, in 1.2 MB.
func wideMetamodel(t testing.TB, dir string) string {
	t.Helper()
	random := rand.New(rand.NewPCG(2, 2))
	return writeFile(t, filepath.Join(dir, "wide.ecore"), func(w io.Writer) {
		doc := `<eAnnotations source="http://www.eclipse.org/emf/2002/GenModel"><details key="documentation" value="` +
			strings.Repeat("Words that explain the element. ", 12) + `"/></eAnnotations>`
		fmt.Fprintln(w, `<ecore:EPackage xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xmlns:ecore="http://www.eclipse.org/emf/2002/Ecore" name="wide" nsURI="http://example.org/wide" nsPrefix="wide">`)
		const classes = 240
		for c := range classes {
			supers := ""
			if c > 2 {
				supers = fmt.Sprintf("#//Kind%d #//Kind%d", random.IntN(c/2), c/2+random.IntN(c/2))
			}
			fmt.Fprintf(w, "<eClassifiers xsi:type=\"ecore:EClass\" name=\"Kind%d\" eSuperTypes=\"%s\">%s\n", c, supers, doc)
			for f := range 7 {
				kind, typed := "EAttribute", `eType="ecore:EDataType http://www.eclipse.org/emf/2002/Ecore#//EString"`
				if f > 1 {
					kind, typed = "EReference", fmt.Sprintf(`upperBound="-1" eType="#//Kind%d"`, random.IntN(classes))
				}
				fmt.Fprintf(w, "<eStructuralFeatures xsi:type=\"ecore:%s\" name=\"part%d_%d\" %s>%s</eStructuralFeatures>\n", kind, c, f, typed, doc)
			}
			fmt.Fprintln(w, "</eClassifiers>")
		}
		fmt.Fprintln(w, "</ecore:EPackage>")
	})
}

// longQuery returns 500 lines of queries over whatever classes a metamodel has.
func longQuery(t testing.TB, metamodel string) string {
	t.Helper()
	registry, _ := ecoretest.Load(metamodel)
	packages := registry.Packages()
	p := packages[len(packages)-1].Root()
	text := fmt.Sprintf("export long to \"http://example.org/long\"\nimport %q\n", p.NsURI)
	for i, class := range p.Classes() {
		var attribute, list *ecore.Feature
		for _, f := range class.AllFeatures() {
			switch {
			case f.Unresolved != "":
			case f.IsReference() && f.Many():
				list = f
			case !f.IsReference() && !f.Many():
				attribute = f
			}
		}
		if class.Abstract || attribute == nil || list == nil {
			continue
		}
		text += fmt.Sprintf(`
// The elements of one kind that have parts.
from %s element
where !element.^%s.empty
create Listed%d {
    copied = element.^%s
    label := ("" + element.^%[4]s).toUpperCase
    parts := element.^%[2]s.size
    others := element.^%[2]s.filter[ part | part !== null ].size > 1
}
`, class.Name, list.Name, i, attribute.Name)
		if strings.Count(text, "\n") >= 500 {
			return text + lastQuery
		}
	}
	t.Fatalf("%s has too few classes for 500 lines", metamodel)
	return ""
}
