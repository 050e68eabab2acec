package suggest

import (
	"strings"
	"testing"
)

func TestClosest(t *testing.T) {
	for _, test := range []struct{ why, name, candidates, want string }{
		{"a missing letter", "Blok", "Model Block", "Block"},
		{"an extra letter", "Blocks", "Model Block", "Block"},
		{"a swap counts once", "nmae", "type name", "name"},
		{"case costs nothing", "INPORTS", "inPort inPorts", "inPorts"},
		{"letters, not bytes", "Größe", "Grosse Grüße", "Grüße"},
		{"the nearest wins", "sensorGrup", "sensorGroups sensorGroup", "sensorGroup"},
		{"the first of equals wins", "cat", "car cap", "car"},
		{"not the name itself", "name", "name", ""},
		{"too far", "Sensor", "Block Model", ""},
		{"one letter is like no other", "a", "b ab", ""},
		{"at most four slips", "abcdefghijklmnopqrst", "abcdefghijklmnoVWXYZ", ""},
		{"no candidates", "name", "", ""},
		{"no name", "", "a", ""},
	} {
		got, ok := Closest(test.name, strings.Fields(test.candidates))
		if got != test.want || ok != (test.want != "") {
			t.Errorf("%s: Closest(%q) = %q, %v; want %q", test.why, test.name, got, ok, test.want)
		}
	}
}

func TestHint(t *testing.T) {
	if got, want := Hint("Blok", []string{"Block"}), `; did you mean "Block"?`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := Hint("Sensor", []string{"Block"}); got != "" {
		t.Errorf("got %q for a name that is like no other", got)
	}
}
