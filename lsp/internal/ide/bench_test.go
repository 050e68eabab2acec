package ide_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/testenv"
	"neojoin/lsp/internal/ide"
)

const umlQuery = `
from Class c
where c.ownedAttribute.size > %[1]d && c.ownedAttribute.exists[ type !== null ]
create Class%[1]d {
    c.visibility
    kinds := c.ownedAttribute.map[ aggregation ]
    operations := c.ownedOperation.filter[ !raisedException.empty ].size
    nested := c.nestedClassifier.filter[ it instanceof Class && ownedOperation.empty ].size
    c.ownedAttribute create Attribute%[1]d { visibility  aggregation }
}
`

// BenchmarkUML measures the features in the last query of 500 lines.
func BenchmarkUML(b *testing.B) {
	registry, _ := ecoretest.Load(testenv.Shared(b, "corpus", "emf", "uml"))
	packages := registry.Packages()
	text := fmt.Sprintf("%simport %q\n", export, packages[slices.IndexFunc(packages, func(p *ecore.Package) bool { return p.Name == "uml" })].NsURI)
	for i := range 50 {
		text += fmt.Sprintf(umlQuery, i)
	}
	s := analyze(text, analysis.Config{Metamodels: registry})
	if found := problems(s); len(found) > 0 {
		b.Fatal(found[0])
	}
	complete := func(offset int) bool { return len(ide.Complete(s, offset)) > 0 }
	hover := func(offset int) bool { return ide.Hover(s, offset) != nil }
	for _, bench := range []struct {
		name, after string
		run         func(offset int) bool
	}{
		{"complete class", "from ", complete},
		{"complete member", "where c.", complete},
		{"complete function", "c.ownedAttribute.", complete},
		{"complete in lambda", "map[ ", complete},
		{"complete after instanceof", "instanceof Class && ", complete},
		{"complete in keyword", "wh", complete},
		{"hover class", "from C", hover},
		{"hover feature", "c.owned", hover},
		{"tokens", "", func(int) bool { return len(ide.Tokens(s)) > 0 }},
		{"hints", "", func(int) bool { return len(ide.TypeHints(s)) > 0 }},
		{"rename", "from Class c", func(offset int) bool { _, err := ide.Rename(s, offset, "d"); return err == nil }},
	} {
		offset := strings.LastIndex(text, bench.after) + len(bench.after)
		b.Run(bench.name, func(b *testing.B) {
			for b.Loop() {
				if !bench.run(offset) {
					b.Fatal("no result")
				}
			}
		})
	}
}
