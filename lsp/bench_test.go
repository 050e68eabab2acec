package lsp_test

import (
	"fmt"
	"strings"
	"testing"

	"neojoin/internal/testing/lsptest"
)

// openLong opens a query of 500 lines, whose last feature is "last".
func openLong(b *testing.B) (*lsptest.Client, *lsptest.Buffer) {
	text := header
	for i := 0; strings.Count(text, "\n") < 500; i++ {
		text += fmt.Sprintf(`
// The blocks of one group.
from Block block
join Sensor sensor using sensorGroup
where block.sensorGroup == %d && sensor.resolution > 16
create Reading%[1]d {
    block.name
    device := sensor.id.toUpperCase
    inputs := block.inPorts.filter[ name.startsWith("t") ].size
}
`, i)
	}
	dir := rover(b)
	client := lsptest.Start(b, rich(dir))
	buffer := create(b, client, dir, text+"create Last { last := 1 }\n")
	if got := buffer.Settled(); got.HasErrors() {
		b.Fatalf("%+v", got)
	}
	return client, buffer
}

// BenchmarkEditToDiagnostics types and deletes a character that keeps the query valid, or breaks it.
func BenchmarkEditToDiagnostics(b *testing.B) {
	for name, typed := range map[string]string{"valid": "1", "broken": "+"} {
		b.Run(name, func(b *testing.B) {
			_, buffer := openLong(b)
			at := buffer.Index("last := 1") + len("last := 1")
			buffer.Edit(at, at, typed)
			for b.Loop() {
				if buffer.Version%2 == 0 {
					buffer.Edit(at, at, " ")
				} else {
					buffer.Edit(at, at+1, "")
				}
				buffer.Checked()
			}
		})
	}
}

func BenchmarkRequests(b *testing.B) {
	for _, request := range []struct{ method, at string }{
		{"hover", "Reading10"}, {"completion", "toUpperCase"}, {"codeLens", ""}, {"semanticTokens/full", ""},
	} {
		b.Run(request.method, func(b *testing.B) {
			client, buffer := openLong(b)
			params := buffer.At(buffer.Index(request.at))
			for b.Loop() {
				client.Call("textDocument/"+request.method, params, nil)
			}
		})
	}
}
