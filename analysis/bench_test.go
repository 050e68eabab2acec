package analysis_test

import (
	"fmt"
	"strings"
	"testing"

	"neojoin/analysis"
	"neojoin/grammar"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
)

// repeat writes a template n times, with # for the count so far and @ for the one before.
func repeat(n int, template string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strings.NewReplacer("#", fmt.Sprint(i+1), "@", fmt.Sprint(i)).Replace(template))
	}
	return b.String()
}

const zooHeader = "export v to \"urn:v\"\nimport \"urn:zoo\"\n"

func umlHeader(cfg analysis.Config) string {
	for _, p := range cfg.Metamodels.Packages() {
		if p.Name == "uml" {
			return fmt.Sprintf("export v to \"urn:v\"\nimport %q\n", p.NsURI)
		}
	}
	return ""
}

func benchmarkCheck(b *testing.B, text string, cfg analysis.Config) {
	file := source.NewFile("query.nj", text)
	tree, _ := grammar.Parse(file)
	b.ReportAllocs()
	for b.Loop() {
		analysis.Check(file, tree, cfg)
	}
}

func BenchmarkQueries(b *testing.B) {
	cfg := analysis.Config{Metamodels: metamodels()}
	for _, n := range []int{20, 200, 2000} {
		text := zooHeader + "abstract Named { name: EString }\n" + repeat(n, `
from Keeper k where k.badge > # create Carer# extends Named { k.name }
from Pen p join Keeper k on p.keeper === k create Pen# {
    boss: Carer# = p.keeper
    size := p.animals.filter[ name.length > # ].size
    p.animals create Animal# { name }
}
`)
		checkValid(b, text, cfg)
		b.Run(fmt.Sprint(n), func(b *testing.B) { benchmarkCheck(b, text, cfg) })
	}
}

func BenchmarkUML(b *testing.B) {
	cfg := load(b, testenv.Shared(b, "corpus", "emf", "uml"))
	text := umlHeader(cfg) + repeat(50, `
from Class c
where c.ownedAttribute.size > # && c.ownedAttribute.exists[ type !== null ]
create Class# {
    c.visibility
    kinds := c.ownedAttribute.map[ aggregation ]
    operations := c.ownedOperation.filter[ !raisedException.empty ].size
    parameters := c.ownedOperation.sum[ ownedParameter.size ]
    c.ownedAttribute create Attribute# { visibility  aggregation }
}
`)
	checkValid(b, text, cfg)
	b.Run("500 lines", func(b *testing.B) { benchmarkCheck(b, text, cfg) })
	b.Run("with implicit classes", func(b *testing.B) { benchmarkCheck(b, text+"from Package create", cfg) })
}
