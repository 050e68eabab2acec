package markup

import (
	"strings"
	"testing"
)

func TestTextStaysText(t *testing.T) {
	for _, test := range []struct {
		block           Block
		markdown, plain string
	}{
		{Paragraph("[a](b) <i> *c*"), `\[a\](b) \<i\> \*c\*`, "[a](b) <i> *c*"},
		{Paragraph("see http://a.example www.b.example"), `see http\://a.example www\.b.example`, "see http://a.example www.b.example"},
		{Paragraph("# a\n1. b\n- c"), "\\# a\n1\\. b\n\\- c", "# a\n1. b\n- c"},
		{Heading("a\nb_"), `**a\\nb\_**`, `a\nb_`},
		{List("![a](b)", "\u202e"), "- !\\[a\\](b)\n- \\\\u202e", "- ![a](b)\n- \\u202e"},
		{Code("text", "```\n<b>"), "````text\n```\n<b>\n````", "```\n<b>"},
		{Table([][]string{{"a", "b"}, {"äö\n", "|"}}), "```text\na     b\näö\\n  |\n```", "a     b\näö\\n  |"},
		{Paragraph(" "), "", ""},
	} {
		if got := (Text{test.block}).Markdown(); got != test.markdown {
			t.Errorf("got the Markdown %q, want %q", got, test.markdown)
		}
		if got := (Text{test.block}).Plain(); got != test.plain {
			t.Errorf("got the text %q, want %q", got, test.plain)
		}
	}
}

func TestTableCutsItsWidestColumns(t *testing.T) {
	got := Text{Table([][]string{{"a", "b", "c"}, {strings.Repeat("x", 500), "kept", strings.Repeat("é", 50)}})}.Plain()
	want := strings.Repeat("x", 39) + "…  kept  " + strings.Repeat("é", 39) + "…"
	if _, row, _ := strings.Cut(got, "\n"); row != want {
		t.Errorf("got the row %q, want %q", row, want)
	}
}
