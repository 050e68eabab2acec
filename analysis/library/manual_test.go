package library

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"neojoin/internal/testing/testenv"
)

var update = flag.Bool("update", false, "rewrite the tables of docs/library.md")

const manualMarker = "<!-- The rest is generated: go test ./analysis/library -run TestManual -update -->\n"

func TestManualIsCurrent(t *testing.T) {
	path := testenv.Root("docs", "library.md")
	have := string(must(os.ReadFile(path)))
	introduction, _, _ := strings.Cut(have, manualMarker)
	want := introduction + manualMarker + manualTables()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if have != want {
		t.Errorf("%s differs from the table; run this test with -update", path)
	}
}

// manualTables gives each section a table, in which functions with one description share a row.
func manualTables() string {
	var b strings.Builder
	section := ""
	for rest := slices.Clone(All()); len(rest) > 0; {
		head := rest[0]
		if head.Section != section {
			section = head.Section
			b.WriteString("\n## " + section + "\n\n| Function | Gives |\n| --- | --- |\n")
		}
		var signatures []string
		rest = slices.DeleteFunc(rest, func(f *Func) bool {
			shares := f.Section == section && f.Doc == head.Doc
			if shares {
				signatures = append(signatures, "`"+f.String()+"`")
			}
			return shares
		})
		doc := head.Doc
		if head.Extension {
			doc += " *Extension.*"
		}
		b.WriteString("| " + strings.Join(signatures, "<br>") + " | " + doc + " |\n")
	}
	return b.String()
}
