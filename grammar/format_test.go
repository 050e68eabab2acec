package grammar_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/grammar"
	"neojoin/internal/source"
)

func TestSamplesAreFormatted(t *testing.T) {
	for _, file := range samples(t) {
		// Indentation is made anew, not kept.
		text := strings.ReplaceAll(file.Text, "    ", "")
		got, err := grammar.Format(source.NewFile(file.Path, text))
		if diff := cmp.Diff(file.Text, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", file.Path, err, diff)
		}
	}
}

func TestFormat(t *testing.T) {
	for text, want := range map[string]string{
		`import"a"as a import"b"param p:EList < A >`:       "import \"a\" as a\nimport \"b\"\n\nparam p: EList<A>\n",
		"from\nA a join B on x where y\n\ncreate C\n{a b}": "from A a\njoin B on x\nwhere y\ncreate C {\n    a\n    b\n}\n",
		"create A{\n\n\na\n\n\n\nb\n\n}create B{\n}":       "create A {\n    a\n\n    b\n}\n\ncreate B {}\n",
		"create A{a : T[ ! id,1 .. * ]=b . f [x|x*- 1]}":   "create A {\n    a: T [!id, 1..*] = b.f[ x | x * -1 ]\n}\n",
		"create A{a:=f (1 ,# [ 2 ]) [ ]+ + +b}":            "create A {\n    a := f(1, #[2])[] + + +b\n}\n",
		"create A{// a  \n// b\n}":                         "create A { // a\n    // b\n}\n",
		"// a\ncreate A{/* b */c/* d */e}":                 "// a\ncreate A { /* b */\n    c /* d */\n    e\n}\n",
		"create A{a:=f[\nb]}":                              "create A {\n    a := f[\n        b\n    ]\n}\n",
		"create A{a:='x\n  y'}":                            "create A {\n    a := 'x\n  y'\n}\n",
	} {
		got, err := grammar.Format(source.NewFile("v.nj", header+text))
		if diff := cmp.Diff(header+"\n"+want, got); err != nil || diff != "" {
			t.Errorf("%q: %v\n%s", text, err, diff)
		}
	}
}

func TestFormatKeepsLineEndsAndMark(t *testing.T) {
	got, err := grammar.Format(source.NewFile("v.nj", "\uFEFFexport v to 'u'\r\ncreate A{b}"))
	if want := "\uFEFFexport v to 'u'\r\n\r\ncreate A {\r\n    b\r\n}\r\n"; got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestFormatLeavesBrokenTextAlone(t *testing.T) {
	text, err := grammar.Format(source.NewFile("v.nj", header+"from  "))
	if text != header+"from  " {
		t.Errorf("got %q", text)
	}
	if want := `v.nj:2:1: cannot format text with a syntax error: expected a class name after "from"`; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestFormatKeepsBareCarriageReturns(t *testing.T) {
	got, err := grammar.Format(source.NewFile("v.nj", "export v to 'u' // c\r/*\r   * d\r */\rcreate A{b}"))
	if want := "export v to 'u' // c\r\r/*\r * d\r */\rcreate A {\r    b\r}\r"; got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
