package xmi

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

// bigTown has about a million objects, each with a name, and most with a reference.
func bigTown() string {
	const districts = 200_000
	var out strings.Builder
	out.WriteString(`<t:Town xmlns:t="urn:town">` + "\n")
	for i := range districts {
		fmt.Fprintf(&out, "  <districts name=\"district%d\" twin=\"//@districts.%d\">\n", i, i*7%districts)
		for j := range i % 9 {
			fmt.Fprintf(&out, "    <samples text=\"sample%d_%d\" like=\"//@samples.%d\"/>\n", i, j, j)
		}
		out.WriteString("  </districts>\n")
	}
	return out.String() + strings.Repeat("  <samples/>\n", 9) + "</t:Town>\n"
}

func BenchmarkRead(b *testing.B) {
	data := []byte(bigTown())
	cfg := Config{Metamodels: metamodels(b, townPath), ReadFile: func(string) ([]byte, error) { return data, nil }}
	b.SetBytes(int64(len(data)))
	b.ReportAllocs()
	for b.Loop() {
		mustRead(b, cfg, "a.xmi")
	}
}

func BenchmarkWrite(b *testing.B) {
	m := mustRead(b, inMemory(metamodels(b, townPath), bigTown()), "a.xmi")
	b.ReportAllocs()
	for b.Loop() {
		if err := Write(io.Discard, m, ""); err != nil {
			b.Fatal(err)
		}
	}
}
