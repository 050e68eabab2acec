package keyword

import (
	"slices"
	"testing"

	"neojoin/grammar"
)

func TestListIsTheGrammars(t *testing.T) {
	if want := grammar.Keywords(); !slices.Equal(reserved, want) {
		t.Errorf("got %q, want %q", reserved, want)
	}
}

func TestEscape(t *testing.T) {
	for name, want := range map[string]string{"id": "^id", "name": "name", "": ""} {
		if got := Escape(name); got != want {
			t.Errorf("Escape(%q) = %q, want %q", name, got, want)
		}
	}
}
