package escape_test

import (
	"encoding/json"
	"encoding/xml"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"neojoin/internal/base/escape"
	"neojoin/internal/testing/testenv"
)

func TestTerminalAndQuote(t *testing.T) {
	tests := []struct{ text, terminal, quoted string }{
		{"", "", `""`},
		{"größe 日本 🙂", "größe 日本 🙂", `"größe 日本 🙂"`},
		{`C:\a "b"`, `C:\a "b"`, `"C:\\a \"b\""`},
		{"a\tb\r\n", `a\tb\r\n`, `"a\tb\r\n"`},
		{"\x1b[2J\x00\x7f\u009b", `\u001B[2J\u0000\u007F\u009B`, `"\u001B[2J\u0000\u007F\u009B"`},
		{"\u202e\u2028\uffff", `\u202E\u2028\uFFFF`, `"\u202E\u2028\uFFFF"`},
		{"\xff\ufffd", "\\xFF\ufffd", "\"\\xFF\ufffd\""},
	}
	for _, test := range tests {
		if got := escape.Terminal(test.text); got != test.terminal {
			t.Errorf("Terminal(%q) = %s, want %s", test.text, got, test.terminal)
		}
		if got := escape.Quote(test.text); got != test.quoted {
			t.Errorf("Quote(%q) = %s, want %s", test.text, got, test.quoted)
		}
	}
}

func TestGraphvizShowsTheText(t *testing.T) {
	dot := testenv.Tool(t, "dot")
	for _, text := range []string{`"]; evil [label="`, `\N \G \l end\`, `<b>&amp;</b> &#65;`, "]", "a]]>b", "line\nend\x1b", "größe"} {
		cmd := exec.Command(dot, "-Tsvg")
		cmd.Stdin = strings.NewReader("digraph { a [label=" + escape.DOT(text, "next") + "]; b [label=<" + escape.DOTHTML(text) + ">] }")
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("dot refuses %q: %v", text, err)
		}
		var svg struct {
			Texts []string `xml:"g>g>text"`
		}
		if err := xml.Unmarshal(out, &svg); err != nil {
			t.Fatal(err)
		}
		if want := []string{escape.Terminal(text), "next", escape.Terminal(text)}; !slices.Equal(svg.Texts, want) {
			t.Errorf("dot shows %q, want %q", svg.Texts, want)
		}
	}
}

func TestJSON(t *testing.T) {
	for text, want := range map[string]string{
		`say "a\b"`:             `"say \"a\\b\""`,
		"é🙂\n\x00\x7f\u009b":    `"é🙂\n\u0000\u007F\u009B"`,
		"\u202e\u2028":          `"\u202E\u2028"`,
		"\xed\xa0\xbd and \xff": "\"\\uD83D and \uFFFD\"",
	} {
		if got := escape.AppendJSON(nil, text); string(got) != want || !json.Valid(got) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func TestGraphvizTakesLongTexts(t *testing.T) {
	long := strings.Repeat(`"`, 20_000)
	cmd := exec.Command(testenv.Tool(t, "dot"), "-Tsvg")
	cmd.Stdin = strings.NewReader("digraph { a [label=" + escape.DOT(slices.Repeat([]string{long}, 30)...) + "]; b [label=<" + escape.DOTHTML(long) + ">] }")
	if out, err := cmd.CombinedOutput(); err != nil || strings.Count(string(out), "…") != 31 {
		t.Errorf("%v: %.200s", err, out)
	}
}
