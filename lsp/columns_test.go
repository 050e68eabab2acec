package lsp

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"neojoin/internal/source"
)

func TestWidthsAgreeWithTheText(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(rapid.SampledFrom([]string{"a", "é", "日", "😀", "\n", "\r", "\r\n"})).Draw(t, "text"), "")
		unit := rapid.SampledFrom([]source.Unit{source.Bytes, source.UTF16}).Draw(t, "unit")
		file, widths := source.NewFile("", text), measure([]byte(text), unit)
		for offset := range text + " " {
			if got, want := widths.convert(file.Position(offset, source.CodePoints)), file.Position(offset, unit); got != want {
				t.Fatalf("offset %d is at %v, want %v", offset, got, want)
			}
		}
	})
}
