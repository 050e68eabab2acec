package source

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestLines(t *testing.T) {
	for text, want := range map[string][]string{
		"":            {""},
		"a":           {"a"},
		"a\n":         {"a", ""},
		"a\r\nb\rc\n": {"a", "b", "c", ""},
		"\n\r\r\n":    {"", "", "", ""},
	} {
		file := NewFile("f", text)
		var got []string
		for n := range file.LineCount() {
			got = append(got, file.Line(n+1))
		}
		if !slices.Equal(got, want) {
			t.Errorf("the lines of %q are %q, want %q", text, got, want)
		}
		if outside := file.Line(0) + file.Line(len(want)+1); outside != "" {
			t.Errorf("%q has %q outside its lines", text, outside)
		}
	}
}

func TestPosition(t *testing.T) {
	file := NewFile("f", "x\r\né🙂y")
	y := strings.Index(file.Text, "y")
	for _, test := range []struct {
		offset int
		unit   Unit
		want   Position
	}{
		{-1, CodePoints, Position{1, 1}},
		{1, CodePoints, Position{1, 2}},
		{3, CodePoints, Position{2, 1}},
		{y, CodePoints, Position{2, 3}},
		{y, UTF16, Position{2, 4}},
		{y, Bytes, Position{2, 7}},
		{99, CodePoints, Position{2, 4}},
	} {
		if got := file.Position(test.offset, test.unit); got != test.want {
			t.Errorf("Position(%d, %d) = %v, want %v", test.offset, test.unit, got, test.want)
		}
	}
}

func TestOffsetOfPositionsThatDoNotExist(t *testing.T) {
	file := NewFile("f", "ab\r\n🙂c")
	for _, test := range []struct {
		name     string
		position Position
		unit     Unit
		want     int
	}{
		{"before the file", Position{0, 5}, CodePoints, 0},
		{"before the line", Position{2, 0}, CodePoints, 4},
		{"past the line", Position{1, 99}, CodePoints, 2},
		{"past the file", Position{3, 1}, CodePoints, 9},
		{"between surrogates", Position{2, 2}, UTF16, 4},
		{"inside a character", Position{2, 4}, Bytes, 4},
	} {
		if got := file.Offset(test.position, test.unit); got != test.want {
			t.Errorf("%s: got offset %d, want %d", test.name, got, test.want)
		}
	}
}

func TestOffsetInvertsPosition(t *testing.T) {
	file := NewFile("f", "a\té\n\n🙂🙂\r日本\r\n\xffz\n")
	for offset := range len(file.Text) + 1 {
		if offset < len(file.Text) && !utf8.RuneStart(file.Text[offset]) || offset > 0 && strings.HasPrefix(file.Text[offset-1:], "\r\n") {
			continue
		}
		for _, unit := range []Unit{CodePoints, Bytes, UTF16} {
			if got := file.Offset(file.Position(offset, unit), unit); got != offset {
				t.Errorf("unit %d: offset %d comes back as %d", unit, offset, got)
			}
		}
	}
}

// TestLongLines holds the marks to a count from the start of each line.
func TestLongLines(t *testing.T) {
	long := strings.Repeat("ab é 日本 🙂\xff", markStride/4)
	file := NewFile("f", long+"\r\nshort\n"+strings.Repeat("x", 2*markStride)+"\r\n\n"+long)
	plain := &File{Text: file.Text, lines: file.lines}
	if len(file.marks) < 9 {
		t.Fatalf("only %d marks", len(file.marks))
	}
	for _, unit := range []Unit{CodePoints, Bytes, UTF16} {
		for offset := range len(file.Text) + 1 {
			if got, want := file.Position(offset, unit), plain.Position(offset, unit); got != want {
				t.Fatalf("Position(%d, %d) = %v, want %v", offset, unit, got, want)
			}
		}
		for line := range file.LineCount() {
			for column := range len(long) + 3 {
				p := Position{line + 1, column}
				if got, want := file.Offset(p, unit), plain.Offset(p, unit); got != want {
					t.Fatalf("Offset(%v, %d) = %d, want %d", p, unit, got, want)
				}
			}
		}
	}
}

func BenchmarkEndOfLongLine(b *testing.B) {
	file := NewFile("f", strings.Repeat("é := 1 ", 75_000))
	for b.Loop() {
		file.Offset(file.Position(len(file.Text)-1, UTF16), UTF16)
	}
}

func TestLocation(t *testing.T) {
	file := NewFile("q.nj", "from\né Block\nb")
	span := Span{8, 9}.To(Span{14, 15})
	location := file.Location(span)
	if want := (Location{"q.nj", Position{2, 3}, Position{3, 2}}); location != want {
		t.Errorf("got %#v, want %#v", location, want)
	}
	if got := file.Slice(file.Span(location)); got != "Block\nb" {
		t.Errorf("the location covers %q", got)
	}
	if got := location.String() + " " + (Location{Path: "m.xmi"}).String(); got != "q.nj:2:3 m.xmi" {
		t.Errorf("the locations print as %q", got)
	}
}

func TestTouches(t *testing.T) {
	for offset, want := range []bool{false, true, true, true, false} {
		if got := (Span{1, 3}).Touches(offset); got != want {
			t.Errorf("Touches(%d) = %v", offset, got)
		}
	}
}
