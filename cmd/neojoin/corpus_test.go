package main

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/internal/testing/testenv"
)

func glob(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("nothing matches %s: %v", pattern, err)
	}
	return paths
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// TestReferenceCorpus holds the program to the published results of the Java implementation.
func TestReferenceCorpus(t *testing.T) {
	t.Parallel()
	corpus, out := testenv.Shared(t, "corpus", "reference"), t.TempDir()
	models := filepath.Join(corpus, "models")
	for _, query := range glob(t, filepath.Join(corpus, "queries", "*.nj")) {
		if stem(query) != "invalid" {
			succeed(t, "--portable", "-m", models, "-g", out, query)
			continue
		}
		r := runProgram(t, "-m", models, "-g", out, query)
		if r.ExitCode() != 1 || !regexp.MustCompile(`invalid\.nj:6:6: error: .*Invalid`).MatchString(r.stderr) {
			t.Errorf("invalid.nj: %s\n%s", r.ProcessState, r.stderr)
		}
		if exists(filepath.Join(out, "invalid.ecore")) {
			t.Error("invalid.nj got a view type")
		}
	}
	succeed(t, "-m", models, "-i", filepath.Join(corpus, "instances"), "-t", out, filepath.Join(corpus, "queries", "pizza.nj"))
	for _, want := range glob(t, filepath.Join(corpus, "results", "*")) {
		testenv.SameView(t, want, filepath.Join(out, filepath.Base(want)))
	}
}

func exampleQueries(t *testing.T) []string { return glob(t, testenv.Root("examples", "*", "*.nj")) }

func paperQueries(t *testing.T) []string {
	var queries []string
	for _, name := range []string{"debug.nj", "stats.nj", "join.nj", "overlap.nj"} {
		queries = append(queries, testenv.Shared(t, "corpus", "paper", name))
	}
	return queries
}

func TestExamples(t *testing.T)     { testListedObjects(t, exampleQueries(t)) }
func TestPaperQueries(t *testing.T) { testListedObjects(t, paperQueries(t)) }

// testListedObjects compares the XMI of each view with the query's "// object:" comments.
func testListedObjects(t *testing.T, queries []string) {
	for _, query := range queries {
		t.Run(stem(query), func(t *testing.T) {
			t.Parallel()
			var viewType, root element
			unmarshalXML(t, succeed(t, "viewtype", query), &viewType)
			unmarshalXML(t, succeed(t, "view", "--format", "xmi", query), &root)
			_, got := viewType.describe(root, root.XMLName.Local)
			slices.Sort(got)
			if diff := cmp.Diff(listedObjects(t, query), got); diff != "" {
				t.Errorf("(-listed +written):\n%s", diff)
			}
		})
	}
}

var (
	objectComment = regexp.MustCompile(`(?m)^// object: (\S+)(.*)$`)
	objectFact    = regexp.MustCompile(`(?:[^\s"]|"[^"]*")+`)
)

func listedObjects(t *testing.T, query string) []string {
	var objects []string
	for _, match := range objectComment.FindAllStringSubmatch(readFile(t, query), -1) {
		objects = append(objects, objectLine(match[1], objectFact.FindAllString(match[2], -1)))
	}
	if len(objects) == 0 {
		t.Fatalf("%s lists no objects", query)
	}
	slices.Sort(objects)
	return objects
}

// objectLine orders the facts by feature, and keeps the order of one feature's values.
func objectLine(class string, facts []string) string {
	slices.SortStableFunc(facts, func(a, b string) int {
		a, _, _ = strings.Cut(a, "=")
		b, _, _ = strings.Cut(b, "=")
		return strings.Compare(a, b)
	})
	return class + " " + strings.Join(facts, " ")
}

// An element is XML as the standard library reads it, so that none of our readers judges our writers.
type element struct {
	XMLName    xml.Name
	Attributes []xml.Attr `xml:",any,attr"`
	Children   []element  `xml:",any"`
	Text       string     `xml:",chardata"`
}

func unmarshalXML(t *testing.T, text string, into *element) {
	t.Helper()
	if err := xml.Unmarshal([]byte(text), into); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
}

func (e element) attribute(name string) string {
	for _, a := range e.Attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (e element) named(name string) element {
	for _, child := range e.Children {
		if child.attribute("name") == name {
			return child
		}
	}
	return element{}
}

// targetOf returns the class that a feature of a class of the view type e refers to, or "" for an attribute.
func (e element) targetOf(class, feature string) string {
	if f := e.named(class).named(feature); f.attribute("type") == "ecore:EReference" {
		return strings.TrimPrefix(f.attribute("eType"), "#//")
	}
	for super := range strings.FieldsSeq(e.named(class).attribute("eSuperTypes")) {
		if target := e.targetOf(strings.TrimPrefix(super, "#//"), feature); target != "" {
			return target
		}
	}
	return ""
}

// describe returns the line for an object of the view type e, and those for all that it contains.
func (e element) describe(object element, class string) (line string, contents []string) {
	var facts []string
	links := map[string]int{}
	addValue := func(name, text string) {
		if strings.Contains(text, " ") {
			text = strconv.Quote(text)
		}
		facts = append(facts, name+"="+text)
	}
	for _, a := range object.Attributes {
		if _, subclass, ok := strings.Cut(a.Value, ":"); ok && a.Name.Space != "" && a.Name.Local == "type" {
			class = subclass
		}
	}
	for _, a := range object.Attributes {
		switch name := a.Name.Local; {
		case a.Name.Space != "":
		case e.targetOf(class, name) != "":
			links[name] = len(strings.Fields(a.Value))
		default:
			addValue(name, a.Value)
		}
	}
	for _, child := range object.Children {
		if name := child.XMLName.Local; e.targetOf(class, name) == "" {
			addValue(name, child.Text)
		} else {
			links[name]++
			line, below := e.describe(child, e.targetOf(class, name))
			contents = append(append(contents, line), below...)
		}
	}
	for name, n := range links {
		facts = append(facts, fmt.Sprintf("%s->%d", name, n))
	}
	return objectLine(class, facts), contents
}

// TestEMFAcceptsWhatWeWrite has EMF validate all view types and views at once, since Java is slow to start.
func TestEMFAcceptsWhatWeWrite(t *testing.T) {
	t.Parallel()
	out, reference := t.TempDir(), testenv.Shared(t, "corpus", "reference")
	validate := testenv.EMFCheck(t, "validate", out)
	awkward := filepath.Join(hardwareFolder(t, awkwardQuery, awkwardSensors()), "query.nj")
	controls := filepath.Join(hardwareFolder(t, `from Sensor s create { text := "\u001b[31m\u0007" + s.id }`, awkwardSensors()), "query.nj")
	for i, query := range slices.Concat(exampleQueries(t), paperQueries(t), []string{awkward, controls}) {
		succeed(t, "viewtype", "-o", filepath.Join(out, fmt.Sprintf("%d-%s.ecore", i, stem(query))), query)
		succeed(t, "view", "-o", filepath.Join(out, fmt.Sprintf("%d-%s.xmi", i, stem(query))), query)
	}
	succeed(t, "-m", filepath.Join(reference, "models"), "-g", out,
		"-i", filepath.Join(reference, "instances"), "-t", out, filepath.Join(reference, "queries", "pizza.nj"))
	validate.Args = append(validate.Args, glob(t, filepath.Join(out, "*"))...)
	if report, err := validate.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, report)
	}
}

func TestPaperJoinThatIsNotOneOnOne(t *testing.T) {
	t.Parallel()
	query := testenv.Shared(t, "corpus", "paper", "one-on-one.nj")
	type place struct {
		File string
		Line int
	}
	type diagnostic struct {
		place
		Severity, Code, Message string
		Related                 []place
	}
	var report struct{ Diagnostics []diagnostic }
	r := runProgram(t, "check", "--format", "json", query)
	if err := json.Unmarshal([]byte(r.stdout), &report); err != nil || r.ExitCode() != 1 {
		t.Fatalf("%s, %v\n%s%s", r.ProcessState, err, r.stdout, r.stderr)
	}
	errs := slices.DeleteFunc(report.Diagnostics, func(d diagnostic) bool { return d.Severity != "error" })
	if len(errs) != 1 || errs[0].Line != 13 || errs[0].Code != "join-not-one-on-one" {
		t.Fatalf("want one join-not-one-on-one in line 13, got %+v", errs)
	}
	if want := `Block "Camera" meets 2 Sensors ("cam-left", "cam-right") on sensorGroup = 1`; !strings.Contains(errs[0].Message, want) {
		t.Errorf("the message is %q, want %q in it", errs[0].Message, want)
	}
	var lines string
	for _, related := range errs[0].Related {
		lines += strings.Split(readFile(t, related.File), "\n")[related.Line-1] + "\n"
	}
	for _, name := range []string{`"Camera"`, `"cam-left"`, `"cam-right"`} {
		if !strings.Contains(lines, name) {
			t.Errorf("no related location is at %s; they are at\n%s", name, lines)
		}
	}

	if out := succeed(t, "check", "--static", query); !strings.Contains(out, "[join-maybe-not-one-on-one]") {
		t.Errorf("no warning without models:\n%s", out)
	}
	view := filepath.Join(t.TempDir(), "view.xmi")
	if r := runProgram(t, "view", "-o", view, query); r.ExitCode() != 1 {
		t.Errorf("view: %s", r.ProcessState)
	}
	if _, err := os.Stat(view); err == nil {
		t.Error("a refuted join got a view")
	}
}
