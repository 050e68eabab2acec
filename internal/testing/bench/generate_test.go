//go:build unix

package bench

import (
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"neojoin/analysis/ecore"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/rovertest"
)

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
	return rovertest.Header + text.String()
}

// wideMetamodel writes a stand-in for UML, and returns its path: 240 documented classes with multiple inheritance, in 1.2 MB.
func wideMetamodel(t testing.TB, dir string) string {
	t.Helper()
	random := rand.New(rand.NewPCG(2, 2))
	return rovertest.WriteFile(t, filepath.Join(dir, "wide.ecore"), func(w io.Writer) {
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
