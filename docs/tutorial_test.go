package docs_test

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"neojoin/internal/pipeline/config"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
)

var update = flag.Bool("update", false, "rewrite the output of the commands in tutorial.md")

// A step of the tutorial is a block, with the name of the file that it is to be saved as.
var step = regexp.MustCompile("(?ms)(?:^`([\\w.]+)`\n\n)?^```(\\w*)\n(.*?)^```$")

func buildProgram(t *testing.T) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "neojoin.exe")
	if out, err := exec.Command("go", "build", "-o", program, "neojoin/cmd/neojoin").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return program
}

func TestTutorial(t *testing.T) {
	p, program := project{T: t, dir: t.TempDir()}, buildProgram(t)
	page := step.ReplaceAllStringFunc(read(t, "tutorial.md"), func(text string) string {
		match := step.FindStringSubmatch(text)
		if name := match[1]; name != "" {
			p.write(name, match[3])
			return text
		}
		got := p.transcript(program, match[3])
		if got != match[3] && !*update {
			t.Errorf("the tutorial has:\n%s\nthe program gives:\n%s", match[3], got)
		}
		return "```console\n" + got + "```"
	})
	if *update {
		check(t, os.WriteFile("tutorial.md", []byte(page), 0o644))
	}

	for _, model := range []string{"staff.xmi", "office.xmi"} {
		if !strings.Contains(read(t, p.path(model)), `floor="9"`) {
			t.Errorf("the edit has not reached %s", model)
		}
	}

	// One section edits the query in the editor, beside the files that were written.
	added := regexp.MustCompile("Add `(.*?)` to the body").FindStringSubmatch(page)[1]
	p.write(queryFile, strings.Replace(read(t, p.path("seating.nj")), "}", added+"}", 1))
	if diagnostics := p.diagnostics(config.Settings{}); source.HasErrors(diagnostics) {
		t.Error(diagnostics)
	}
}

// transcript runs the lines that start with "$ neojoin", and returns them with their output.
func (p project) transcript(program, text string) string {
	var transcript strings.Builder
	for line := range strings.Lines(text) {
		if args, ok := strings.CutPrefix(line, "$ neojoin "); ok {
			command := exec.Command(program, strings.Fields(args)...)
			command.Dir = p.dir
			out, _ := command.CombinedOutput() // the tutorial shows an error too
			transcript.WriteString(line + string(out))
		}
	}
	return transcript.String()
}

func TestREADME(t *testing.T) {
	all := blocks(read(t, testenv.Root("README.md")))
	first, _, _ := strings.Cut(all[0].text, "\n")
	words := strings.Fields(first)
	command := exec.Command(words[0], words[1:]...)
	command.Dir = testenv.Root()
	if out, err := command.Output(); err != nil || !strings.Contains(string(out), "Sensor") {
		t.Errorf("%s: %v\n%s", first, err, out)
	}

	p := project{T: t, dir: t.TempDir()}
	check(t, os.CopyFS(p.path("models"), os.DirFS(testenv.Root("examples", "rover", "models"))))
	p.add(all[1])
	for _, d := range p.diagnostics(config.Settings{}) {
		t.Errorf("the query gets %v", d)
	}
}
