package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantBreak wants a break that contains a text, or none at all for "".
func wantBreak(t *testing.T, breaks []string, want string) {
	t.Helper()
	if all := strings.Join(breaks, "\n"); !strings.Contains(all, want) || want == "" && all != "" {
		t.Errorf("want %q, got:\n%s", want, all)
	}
}

// TestProgramThatLosesAFlag builds the real program with one flag renamed.
func TestProgramThatLosesAFlag(t *testing.T) {
	root, err := filepath.Abs(filepath.Join("..", ".."))
	must(t, err)
	source, scratch := filepath.Join(root, "cmd", "neojoin", "fmt.go"), t.TempDir()
	text, err := os.ReadFile(source)
	must(t, err)
	edited, overlay := filepath.Join(scratch, "fmt.go"), filepath.Join(scratch, "overlay.json")
	must(t, os.WriteFile(edited, []byte(strings.Replace(string(text), `"check"`, `"verify"`, 1)), 0o666))
	replacement, err := json.Marshal(map[string]any{"Replace": map[string]string{source: edited}})
	must(t, err)
	must(t, os.WriteFile(overlay, replacement, 0o666))
	p, err := build(root, scratch, "-overlay", overlay)
	must(t, err)

	breaks, err := p.check(filepath.Join(releasesFolder, "43e34f6"))
	must(t, err)
	wantBreak(t, breaks, "flag fmt --check: removed")
	wantBreak(t, breaks, "neojoin fmt --check examples: exit 2, was exit 0")

	for _, name := range []string{
		"command gone", "command completion csh", "flag -Z", "flag view --format=gone", "code gone",
		"vscode-setting neojoin.gone", "vscode-command neojoin.gone", "nvim-option gone", "nvim-command gone",
	} {
		breaks, err := p.missingNames([]string{name})
		must(t, err)
		wantBreak(t, breaks, name+": removed")
	}
}

// TestRecordedRelease records the project, which keeps that release until the record has what the project lacks.
func TestRecordedRelease(t *testing.T) {
	p, err := build(filepath.Join("..", ".."), t.TempDir())
	must(t, err)
	release := t.TempDir()
	must(t, p.record(release))
	breaks, err := p.check(release)
	must(t, err)
	wantBreak(t, breaks, "")

	for _, test := range []struct{ run, old, new, want string }{
		{"view keys/query.nj", "portable = true", "gone = true", "exit 1, was exit 0"},
		{"view written/rover/stats/copy.nj", `numBlocks="6"`, `numBlocks="7"`, "line 3 is"},
		{"check --format json keys/extended.nj", `"endLine"`, `"lastLine"`, ".lastLine is missing"},
		{"lsp < sessions/commands", "neojoin.showRules", "neojoin.gone", ".command is missing"},
		{"lsp < sessions/settings", `"parameters":`, `"gone":`, ".stale is true"},
	} {
		edited := func(name string) *txtar.Archive {
			text, err := os.ReadFile(filepath.Join(release, name))
			must(t, err)
			return txtar.Parse([]byte(strings.ReplaceAll(string(text), test.old, test.new)))
		}
		runs := &txtar.Archive{}
		for _, run := range edited(runsFile).Files {
			if run.Name == test.run {
				runs.Files = append(runs.Files, run)
			}
		}
		breaks, err := p.changedRuns(edited(filesFile), runs)
		must(t, err)
		wantBreak(t, breaks, test.want)
	}
}

func TestCompareOutputs(t *testing.T) {
	for _, test := range []struct{ released, current, want string }{
		{`{"a":[{"b":1}]}`, `{"new":0,"a":[{"b":1,"new":0}]}`, ""},
		{`{"message":"bad"}`, `{"message":"better"}`, ""},
		{`{"diagnostics":[{"code":"a"}]}`, `{"diagnostics":[{"code":"new"},{"code":"a"}]}`, ""},
		{`{"diagnostics":[{"code":"a"}]}`, `{"diagnostics":[{"code":"new"},{"code":"b"}]}`, ".diagnostics[0].code"},
		{`{"a":[{"b":1}]}`, `{"a":[{"c":1}]}`, ".a[0].b is missing"},
		{`{"a":null}`, `{}`, ".a is missing"},
		{`{"a":1}`, `{"a":2}`, ".a is 2, was 1"},
		{`{"message":"bad"}`, `{"message":["bad"]}`, ".message is"},
		{`{"objects":[1]}`, `{"objects":[1,2]}`, "has 2 items, had 1"},
		{`{"a":1}`, `text`, "line 1 is"},
		{"a\n", "a\n\n", "has 2 lines, had 1"},
	} {
		wantBreak(t, compareOutputs(test.released, test.current), test.want)
	}
}
