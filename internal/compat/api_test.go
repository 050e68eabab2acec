package main

import (
	"os"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

const releasedModule = `
-- go.mod --
module m
go 1.26
-- shape/shape.go --
package shape
import ("io"; "m/internal/place")
type Box struct { Width int; At place.Place; label; hidden int }
type label struct { Text string }
func (b Box) Draw(w io.Writer) error { return nil }
type Shape interface { sealed() }
func (Box) sealed() {}
type List[T any] struct { Items []T }
func (l *List[E]) Add(item E) {}
type Kind int
const ( Round Kind = iota; Square; Half = 0.5 )
func Area(b Box) int { return 0 }
-- user/user.go --
package user
import "m/shape"
func Paint(b shape.Box, l shape.List[shape.Kind]) {}
-- internal/place/place.go --
package place
type Place struct { Line int }
func Unreachable() {}
`

func module(t *testing.T, archive string) string {
	t.Helper()
	files, err := txtar.FS(txtar.Parse([]byte(archive)))
	must(t, err)
	folder := t.TempDir()
	must(t, os.CopyFS(folder, files))
	return folder
}

func TestAPIBreaks(t *testing.T) {
	released, err := declarations(module(t, releasedModule))
	must(t, err)
	const kind, moved = "type Kind int", "-- kinds/kinds.go --\npackage kinds\ntype Kind int\n-- user/user.go --"
	for _, test := range []struct {
		name  string
		edits []string // old and new text, in pairs
		want  string   // in the breaks; "" for none
	}{
		{"additions", []string{"Width int;", "Width, Height int;", "func Area", "func New() {}\nfunc Area"}, ""},
		{"what no program reaches", []string{"func Unreachable() {}", "", "; hidden int", ""}, ""},
		{"an internal package moves", []string{"internal/place", "internal/at/place"}, ""},
		{"a type moves and leaves an alias", []string{
			kind, "type Kind = kinds.Kind", `"io";`, `"io"; "m/kinds";`, "-- user/user.go --", moved,
			`import "m/shape"`, `import ("m/kinds"; "m/shape")`, "[shape.Kind]", "[kinds.Kind]"}, ""},
		{"a type moves to an internal package and leaves an alias", []string{
			kind, "type Kind = place.Kind", "func Unreachable() {}", "type Kind int"}, ""},
		{"a renamed type keeps its name in signatures", []string{kind, "type Sort int\ntype Kind = Sort"}, ""},

		{"a renamed type loses its name in a signature", []string{kind, "type Sort int\ntype Kind = Sort", "[shape.Kind]", "[shape.Sort]"},
			"user.Paint: no longer calls shape.Kind by that name"},
		{"a type is renamed without an alias", []string{"Kind", "Sort"}, "shape.Kind: removed"},
		{"a function goes", []string{"func Area", "func area"}, "shape.Area: removed"},
		{"a package becomes internal", []string{"user/user.go", "internal/user/user.go"}, "user.Paint: removed"},
		{"a method goes", []string{") Add(", ") add("}, ".Add: removed"},
		{"a parameter changes", []string{"io.Writer", "io.Reader"}, "shape.Box.Draw: changed"},
		{"a promoted field goes", []string{"Text string", "text string"}, "shape.Box.Text: removed"},
		{"a field of a reachable internal type goes", []string{"Line int", "Row int"}, "internal/place.Place.Line: removed"},
		{"a struct stops being comparable", []string{"hidden int", "hidden []int"}, "shape.Box: old is comparable, new is not"},
		{"a type leaves a sealed interface", []string{"func (Box) sealed() {}", ""}, "no longer implements"},
		{"a constant changes", []string{"Square;", "Oval; Square;"}, "shape.Square: value changed"},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			for i := 0; i < len(test.edits); i += 2 {
				if !strings.Contains(releasedModule, test.edits[i]) {
					t.Fatalf("the module has no %q", test.edits[i])
				}
			}
			breaks, err := apiBreaks(module(t, strings.NewReplacer(test.edits...).Replace(releasedModule)), released)
			must(t, err)
			wantBreak(t, breaks, test.want)
		})
	}
}
