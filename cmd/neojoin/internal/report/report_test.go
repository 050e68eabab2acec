package report

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/internal/source"
)

func TestExcerpt(t *testing.T) {
	x := func(n int) string { return strings.Repeat("x", n) }
	tests := []struct {
		name, line string
		start, end int
		want       excerpt
	}{
		{"plain", "from Blok b", 6, 10, excerpt{"from Blok b", 5, 4}},
		{"empty range", "from", 3, 3, excerpt{"from", 2, 1}},
		{"end of line", "from", 5, 5, excerpt{"from", 4, 1}},
		{"tabs", "\ta\tbad", 4, 7, excerpt{"    a   bad", 8, 3}},
		{"wide", `"日本🙂" + 名前`, 9, 11, excerpt{`"日本🙂" + 名前`, 11, 4}},
		{"combining", "e\u0301 bad", 4, 7, excerpt{"e\u0301 bad", 2, 3}},
		{"control", "\x1b bad", 3, 6, excerpt{`\u001B bad`, 7, 3}},
		{"long, at the start", "bad" + x(500), 1, 4, excerpt{"bad" + x(117) + "…", 0, 3}},
		{"long, in the middle", x(500) + "bad" + x(500), 501, 504, excerpt{"…" + x(60) + "bad" + x(57) + "…", 61, 3}},
		{"long, at the end", x(500) + "bad", 501, 504, excerpt{"…" + x(117) + "bad", 118, 3}},
		{"very long", x(500_000) + "bad" + x(500), 500_001, 500_004, excerpt{"…" + x(60) + "bad" + x(57) + "…", 61, 3}},
		{"long range", x(500), 1, 501, excerpt{x(120) + "…", 0, 121}},
	}
	for _, test := range tests {
		if got := excerptAt(source.NewFile("", "\n"+test.line+"\nx"), at("", 2, test.start, 2, test.end)); got != test.want {
			t.Errorf("%s: got %+v, want %+v", test.name, got, test.want)
		}
	}
}

func at(path string, line, column, endLine, endColumn int) source.Location {
	path, _ = filepath.Abs(path)
	return source.Location{
		Path: path, Start: source.Position{Line: line, Column: column}, End: source.Position{Line: endLine, Column: endColumn},
	}
}

func TestPrint(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"q.nj": "from A\r\n  join B  \r\nusing x\r\n", "m.xmi": "<?xml version='1.0' encoding='ISO-8859-1'?>\n<\xe4/>",
	} {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	diagnostics := []source.Diagnostic{
		{
			Location: at("q.nj", 2, 3, 3, 8), Severity: source.Error, Code: "bad", Message: "two\nlines",
			Related: []source.Related{{Location: at("m.xmi", 2, 2, 0, 0), Message: "here"}},
			Fixes:   []source.Fix{{Title: "Mend it"}},
		},
		{Location: at("q.nj", 0, 0, 0, 0), Severity: source.Warning, Code: "whole", Message: "no place"},
		{Location: at("gone.nj", 1, 1, 1, 2), Severity: source.Warning, Code: "gone", Message: "no file"},
		{Location: at("q.nj", 1, 6, 1, 7), Severity: source.Information, Code: "mild", Message: "no notes", Related: []source.Related{{Message: "hidden"}}},
	}
	const want = `q.nj:2:3: error: two\nlines [bad]
    2 |   join B
      |   ^~~~~~
  m.xmi:2:2: note: here
      2 | <ä/>
        |  ^
  fix: Mend it
q.nj: warning: no place [whole]
gone.nj:1:1: warning: no file [gone]
q.nj:1:6: information: no notes [mild]
    1 | from A
      |      ^
`
	var plain, colored strings.Builder
	if err := new(Printer).Print(&plain, diagnostics); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, plain.String()); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	if err := (&Printer{Color: true}).Print(&colored, diagnostics); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(colored.String(), "\x1b[1;31merror:\x1b[0m") {
		t.Errorf("no red error in %q", colored.String())
	}
	if got, want := Summary(diagnostics), "1 error, 2 warnings"; got != want {
		t.Errorf("Summary = %q, want %q", got, want)
	}
}
