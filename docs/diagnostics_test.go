package docs_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"neojoin/internal/pipeline/config"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
)

// An entry is what diagnostics.md says about one code.
type entry struct {
	code, text string
}

func entries(t *testing.T) []entry {
	var all []entry
	for _, section := range strings.Split(read(t, "diagnostics.md"), "\n### ")[1:] {
		code, text, _ := strings.Cut(section, "\n")
		all = append(all, entry{code, text})
	}
	return all
}

var declaration = regexp.MustCompile(`source\.Code = "(.*?)"`)

func declaredCodes(t *testing.T) []string {
	var codes []string
	check(t, filepath.WalkDir(testenv.Root(), func(path string, d fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case d.Name() == "node_modules" || d.Name() == ".git" && d.IsDir():
			return filepath.SkipDir
		case d.Name() == "codes.go":
			for _, match := range declaration.FindAllStringSubmatch(read(t, path), -1) {
				codes = append(codes, match[1])
			}
		}
		return nil
	}))
	slices.Sort(codes)
	return slices.Compact(codes)
}

func TestEveryCodeIsDocumented(t *testing.T) {
	open := declaredCodes(t)
	for _, e := range entries(t) {
		if i := slices.Index(open, e.code); i >= 0 {
			open = slices.Delete(open, i, i+1)
		} else {
			t.Errorf("%s is documented twice, or declared in no codes.go", e.code)
		}
	}
	for _, code := range open {
		t.Errorf("diagnostics.md lacks %s", code)
	}
}

// withoutExample lists the codes that no input can cause. A crash is tested with the transactions.
var withoutExample = []string{"internal-error", "internal-fault", "interrupted-change"}

// described builds the examples that are too big to print, and returns the command to run, if any.
var described = map[string]func(project) string{
	"stale-view":   editing(`"op": "delete", "object": "Place-0"`),
	"not-writable": editing(`"op": "create", "class": "Root", "values": {}`),
	"ambiguous-edit": func(p project) string {
		p.write("season/other.xmi", read(p.T, p.path("season/programme.xmi")))
		p.write("neojoin.toml", `instances = "season"`)
		return editing(`"op": "create", "class": "Place", "values": {"name": "Barn"}`)(p)
	},
	"side-effect": editing(`"op": "create", "class": "Place", "values": {"name": "Barn"}`),
	"every-pair": func(p project) string {
		p.insert("season/programme.xmi", strings.Repeat("<stages/>", 4000))
		p.setQuery("from Stage a join Stage b on a.capacity + b.capacity < 0 create Pair { }")
		return ""
	},
	"syntax-limit": func(p project) string {
		p.setQuery("create Deep { n := " + strings.Repeat("(", 300) + "1" + strings.Repeat(")", 300) + " }")
		return ""
	},
	"inheritance-depth": func(p project) string {
		p.setQuery("abstract C0 { }\n" + chain(300, "abstract C%d extends C%d { }\n"))
		return ""
	},
	"too-many-supertypes": func(p project) string {
		const class = `<eClassifiers xsi:type="ecore:EClass" `
		p.insert("metamodels/programme.ecore", class+`name="C0"/>`+chain(1100, class+`name="C%d" eSuperTypes="#//C%d"/>`))
		return ""
	},
	"model-limit": func(p project) string {
		check(p.T, os.Truncate(p.path("season/programme.xmi"), 2<<30)) // a hole, which takes no room
		return ""
	},
	"model-unreadable": func(p project) string {
		p.setQuery("param office: BoxOffice")
		p.write("neojoin.toml", `parameters.office = "secret.txt"`)
		check(p.T, os.WriteFile(p.path("secret.txt"), nil, 0))
		if _, err := os.ReadFile(p.path("secret.txt")); err == nil {
			p.Skip("permissions do not bind this user")
		}
		return ""
	},
	"search-limit": func(p project) string {
		p.crowd("metamodels")
		p.write("neojoin.toml", `metamodels = "metamodels"`)
		return ""
	},
	"unreadable-folder": func(p project) string {
		p.crowd("season")
		return "neojoin check season"
	},
}

// editing applies one edit to a view with two queries on the stages.
func editing(members string) func(project) string {
	return func(p project) string {
		p.setQuery("from Stage s create Place { name := s.name } from Stage s create Room { s.capacity }")
		p.write("edits.json", `{"edits": [{`+members+"}]}")
		return "neojoin apply " + queryFile + " edits.json"
	}
}

// chain formats each number below n with the one before it.
func chain(n int, format string) string {
	var b strings.Builder
	for i := 1; i < n; i++ {
		fmt.Fprintf(&b, format, i, i-1)
	}
	return b.String()
}

// crowd puts too many folders into one. Where it can, it links to memory, as a disk takes many seconds.
func (p project) crowd(folder string) {
	dir := p.path(folder)
	if fast, err := os.MkdirTemp("/dev/shm", "neojoin"); err == nil {
		p.Cleanup(func() { check(p.T, os.RemoveAll(fast)) })
		check(p.T, os.Symlink(fast, filepath.Join(dir, "crowd")))
		dir = fast
	}
	for i := range 20_001 {
		check(p.T, os.Mkdir(filepath.Join(dir, strconv.Itoa(i)), 0o755))
	}
}

func TestExamplesGetTheirCodes(t *testing.T) {
	program := buildProgram(t)
	for _, e := range entries(t) {
		if slices.Contains(withoutExample, e.code) {
			continue
		}
		t.Run(e.code, func(t *testing.T) {
			p, command := newProject(t), ""
			if build := described[e.code]; build != nil {
				command = build(p)
			}
			for _, b := range blocks(e.text) {
				if b.language == "sh" {
					command = b.text
				} else {
					p.add(b)
				}
			}
			if command == "" {
				e.expect(t, p.diagnostics(config.Settings{}))
			} else {
				e.expect(t, p.run(program, command))
			}
		})
	}
}

// expect wants the entry's code with a severity that its first sentence names, and no other error.
func (e entry) expect(t *testing.T, diagnostics []source.Diagnostic) {
	severities, _, _ := strings.Cut(strings.ToLower(e.text), ". ")
	found := false
	for _, d := range diagnostics {
		own := string(d.Code) == e.code
		found = found || own
		if own && !strings.Contains(severities, d.Severity.String()) || !own && d.Severity == source.Error {
			t.Errorf("unexpected: %v", d)
		}
	}
	if !found {
		t.Errorf("the example gets only %v", diagnostics)
	}
}

var printedDiagnostic = regexp.MustCompile(`(?m)^\S+ (error|warning|information|hint): (.*) \[([a-z-]+)\]$`)

// run runs a command line that starts with "neojoin", and returns the diagnostics that it prints.
func (p project) run(program, command string) []source.Diagnostic {
	cmd := exec.Command(program, strings.Fields(command)[1:]...)
	cmd.Dir = p.dir
	out, failure := cmd.CombinedOutput()
	var diagnostics []source.Diagnostic
	for _, match := range printedDiagnostic.FindAllStringSubmatch(string(out), -1) {
		severity := source.Error
		for severity.String() != match[1] {
			severity++
		}
		diagnostics = append(diagnostics, source.Diagnostic{Severity: severity, Code: source.Code(match[3]), Message: match[2]})
	}
	if diagnostics == nil {
		p.Fatalf("%s: %v\n%s", command, failure, out)
	}
	return diagnostics
}
