package main

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	"neojoin/internal/base/escape"
	"neojoin/internal/testing/testenv"
)

// awkwardTexts mean something in XML, JSON, DOT or a terminal.
var awkwardTexts = []string{
	`<img src="x" onerror='y'> &amp; ]]>`, `"]; a -> b [label="`, `\N \G \l {a|b} \`, "two\nlines\r\n\tand a tab ",
	"\u009b31m \u007f \u0085", "\u202eright to left\u2028", "é 日本 🙂",
}

const awkwardQuery = `from Sensor s create { text := s.id }`

func awkwardSensors() string {
	var sensors strings.Builder
	for _, text := range awkwardTexts {
		sensors.WriteString(`<sensors id="`)
		for _, r := range text {
			fmt.Fprintf(&sensors, "&#%d;", r)
		}
		sensors.WriteString("\"/>\n")
	}
	return sensors.String()
}

func checkNoControls(t *testing.T, what, output string) {
	t.Helper()
	for _, r := range output {
		if r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl) {
			t.Errorf("%s holds the character %U:\n%q", what, r, output)
			return
		}
	}
}

func TestTextStaysText(t *testing.T) {
	t.Parallel()
	query := filepath.Join(hardwareFolder(t, awkwardQuery, awkwardSensors()), "query.nj")
	view := func(t *testing.T, format string) string { return succeed(t, "view", "--format", format, query) }

	t.Run("xmi", func(t *testing.T) {
		var root element
		unmarshalXML(t, view(t, "xmi"), &root)
		var got []string
		for _, sensor := range root.Children {
			got = append(got, sensor.attribute("text"))
		}
		if !slices.Equal(got, awkwardTexts) {
			t.Errorf("read back %q", got)
		}
	})
	t.Run("json", func(t *testing.T) {
		var document struct {
			Objects []struct{ Attributes map[string]string }
		}
		output := view(t, "json")
		checkNoControls(t, "the JSON", output)
		if err := json.Unmarshal([]byte(output), &document); err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, object := range document.Objects {
			if text, ok := object.Attributes["text"]; ok {
				got = append(got, text)
			}
		}
		if !slices.Equal(got, awkwardTexts) {
			t.Errorf("read back %q", got)
		}
	})
	t.Run("tree", func(t *testing.T) {
		output := view(t, "tree")
		checkNoControls(t, "the tree", output)
		if lines := strings.Count(output, "\n"); lines != 1+len(awkwardTexts) {
			t.Errorf("%d lines for the root and %d objects:\n%s", lines, len(awkwardTexts), output)
		}
	})
	t.Run("dot", func(t *testing.T) {
		shown := drawnTexts(t, view(t, "dot"))
		for _, text := range awkwardTexts {
			if want := "text = " + escape.Quote(text); !slices.Contains(shown, want) {
				t.Errorf("the drawing lacks %s; it shows %q", want, shown)
			}
		}
	})
}

// drawnTexts returns the lines of text in Graphviz's drawing of a graph.
func drawnTexts(t *testing.T, graph string) (texts []string) {
	t.Helper()
	dot := exec.Command(testenv.Tool(t, "dot"), "-Tsvg")
	dot.Stdin = strings.NewReader(graph)
	svg, err := dot.Output()
	if err != nil {
		t.Fatalf("Graphviz refuses this: %v\n%s", err, graph)
	}
	var drawing element
	unmarshalXML(t, string(svg), &drawing)
	for pending := []element{drawing}; len(pending) > 0; pending = append(pending[1:], pending[0].Children...) {
		if pending[0].XMLName.Local == "text" {
			texts = append(texts, pending[0].Text)
		}
	}
	return texts
}

// A query can hold characters that no model can: here, an escape sequence and a bell.
func TestTextFromQueriesStaysText(t *testing.T) {
	t.Parallel()
	const literal = `"\u001b[31m <b>\u0007"`
	query := filepath.Join(hardwareFolder(t, `from Sensor s where s.id != `+literal+` create { text := `+literal+` }`, manySensors(1)), "query.nj")
	for _, args := range []string{
		"view", "view --format json", "view --format dot", "rules", "rules --format json", "rules --format dot", "rules --kind forward --format dot",
	} {
		output := succeed(t, append(strings.Fields(args), query)...)
		checkNoControls(t, args, strings.ReplaceAll(output, "\t", " "))
		if strings.HasSuffix(args, "json") && !json.Valid([]byte(output)) {
			t.Errorf("%s is not JSON:\n%s", args, output)
		}
		if strings.HasSuffix(args, "dot") {
			t.Run(args, func(t *testing.T) {
				if shown := strings.Join(drawnTexts(t, output), ""); !strings.Contains(shown, "<b>") {
					t.Errorf("the drawing shows %q", shown)
				}
			})
		}
	}
}

func TestTextStaysTextInDiagnostics(t *testing.T) {
	t.Parallel()
	for name, folder := range map[string]string{
		"a source line": hardwareFolder(t, "from Sensor /* \x1b[2J \u202e */ create { nothing }", ""),
		"a witness":     hardwareFolder(t, `from Sensor a unique join Sensor b using resolution create { a.id }`, awkwardSensors()),
		"a file name":   writeFiles(t, map[string]string{"a\u009b2J\u202e.nj": "nothing"}),
		"a bad value":   hardwareFolder(t, awkwardQuery, `<sensors id="a" resolution="&#x9b;31m&#10;"/>`),
	} {
		for _, format := range []string{"text", "json"} {
			r := runProgram(t, "check", "--format", format, folder)
			if r.ExitCode() != 1 || !strings.Contains(r.stdout, "error") {
				t.Errorf("%s: %s\n%s", name, r.ProcessState, r.stdout)
			}
			checkNoControls(t, name+" as "+format, r.stdout+r.stderr)
		}
	}
}
