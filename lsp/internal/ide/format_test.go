package ide_test

import (
	"strings"
	"testing"

	"neojoin/grammar"
	"neojoin/internal/source"
	"neojoin/lsp/internal/ide"
)

func TestFormatEditsOnlyWhiteSpace(t *testing.T) {
	eachExample(t, func(t *testing.T, s *ide.Snapshot) {
		untidy := strings.NewReplacer("\n", " \r\n\t", " {", "{", " := ", "  :=").Replace(s.File.Text)
		file := source.NewFile("q.nj", untidy)
		want, err := grammar.Format(file)
		edits := ide.Format(file)
		if got := source.Apply(untidy, edits); err != nil || got != want {
			t.Fatalf("got %v and\n%s\nwant\n%s", err, got, want)
		}
		for _, edit := range edits {
			if strings.TrimSpace(file.Slice(edit.Span)+edit.Text) != "" {
				t.Errorf("%q becomes %q", file.Slice(edit.Span), edit.Text)
			}
		}
		if again := ide.Format(source.NewFile("q.nj", want)); len(again) > 0 {
			t.Errorf("the formatted text gets the edits %v", again)
		}
	})
}
