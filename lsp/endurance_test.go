package lsp_test

import (
	"errors"
	"iter"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"go.lsp.dev/jsonrpc2"

	"neojoin/internal/testing/lsptest"
	"neojoin/internal/testing/testenv"
)

// askAt sends every request that has a position. The client fails the test at a panic.
func askAt(t *testing.T, client *lsptest.Client, b *lsptest.Buffer, offset int) {
	at := b.Position(offset)
	params := b.Params("position", at, "positions", []any{at}, "range", lsptest.Range{Start: at, End: at},
		"newName", "other", "context", object{"includeDeclaration": true, "diagnostics": []any{}, "triggerKind": 1, "isRetrigger": false})
	for _, method := range []string{
		"hover", "completion", "signatureHelp", "definition", "references", "documentHighlight",
		"prepareRename", "rename", "selectionRange", "codeAction", "inlayHint", "semanticTokens/range",
	} {
		var coded *jsonrpc2.Error
		err := client.Try("textDocument/"+method, params, nil)
		refused := errors.As(err, &coded) && coded.Code == requestFailed && strings.HasSuffix(strings.ToLower(method), "rename")
		if err != nil && !refused {
			t.Fatalf("%s: %v, at the end of:\n%s\nof %d bytes", method, err, b.Text[:offset], len(b.Text))
		}
	}
}

// askAbout sends every request that is about the whole text.
func askAbout(t *testing.T, client *lsptest.Client, b *lsptest.Buffer) {
	params := b.Params("range", b.Range(0, len(b.Text)), "options", object{"tabSize": 4, "insertSpaces": true})
	for _, method := range []string{"documentSymbol", "foldingRange", "semanticTokens/full", "inlayHint", "codeLens", "formatting"} {
		if err := client.Try("textDocument/"+method, params, nil); err != nil {
			t.Fatalf("%s: %v, in:\n%s", method, err, b.Text)
		}
	}
}

// offsets yields the start of each character, and the end. The race detector gets a sample:
// it is ten times slower, and looks for faults that do not depend on the offset.
func offsets(text string) iter.Seq[int] {
	stride := 1
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		stride = 7
	}
	return func(yield func(int) bool) {
		for offset := range text + " " {
			if offset%stride == 0 && !yield(offset) {
				return
			}
		}
	}
}

func TestEveryRequestAtEveryOffset(t *testing.T) {
	t.Parallel()
	examples, err := filepath.Glob(testenv.Root("examples/*/*.nj"))
	if err != nil || len(examples) == 0 {
		t.Fatal("there are no examples:", err)
	}
	for _, example := range examples {
		t.Run(filepath.Base(example), func(t *testing.T) {
			t.Parallel()
			client := lsptest.Start(t, rich(filepath.Dir(example)))
			b := client.OpenFile(example)
			text := b.Text
			equal(t, "errors", b.Settled().HasErrors(), false)
			for offset := range offsets(text) {
				askAt(t, client, b, offset)
			}
			b.SetText("")
			for offset := range offsets(text) {
				b.Edit(len(b.Text), len(b.Text), text[len(b.Text):offset])
				askAt(t, client, b, offset)
				askAbout(t, client, b)
			}
		})
	}
}

var scraps = strings.Split(`from |join |unique |where |create |group by |Block |block.|name|size| := |{|}|[|]|(|)|"|/*|//|😀|é|1| |x|.|`+"\n|\r\n", "|")

// editAtRandom makes one edit. It often repairs the text, so that views are computed too.
func editAtRandom(random *rand.Rand, b *lsptest.Buffer, original string) {
	boundary := func(offset int) int {
		for offset < len(b.Text) && (!utf8.RuneStart(b.Text[offset]) || offset > 0 && b.Text[offset-1] == '\r') {
			offset++
		}
		return min(offset, len(b.Text))
	}
	start := boundary(random.IntN(len(b.Text) + 1))
	switch random.IntN(6) {
	case 0:
		b.SetText(original)
	case 1, 2:
		b.Edit(start, boundary(start+random.IntN(8)), "")
	default:
		b.Edit(start, start, scraps[random.IntN(len(scraps))])
	}
}

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// TestLongSession is not parallel, since it measures the heap.
func TestLongSession(t *testing.T) {
	dir := rover(t)
	original := read(t, testenv.Root("examples/rover/one-on-one.nj"))
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, original)
	previewOf(t, client, b.URI, "")

	random := rand.New(rand.NewPCG(1, 2))
	var heap []int
	var goroutines []int
	for edit := 1; edit <= 10_000; edit++ {
		editAtRandom(random, b, original)
		if random.IntN(4) > 0 {
			b.Checked()
		}
		if edit%100 == 0 {
			b.Save()
			askAbout(t, client, b)
		}
		if edit%200 == 0 {
			t.Run("fresh start", func(t *testing.T) {
				fresh := lsptest.Start(t, rich(dir)).Open(b.URI, b.Text)
				equal(t, "diagnostics", b.Settled().Diagnostics, fresh.Settled().Diagnostics)
			})
		}
		if edit%2000 == 0 {
			client.Drop("neojoin/preview")
			heap, goroutines = append(heap, liveHeap()), append(goroutines, runtime.NumGoroutine())
		}
	}
	b.SetText(original)
	equal(t, "the last diagnostics", b.Settled().Diagnostics, lsptest.Start(t, rich(dir)).Open(b.URI, original).Settled().Diagnostics)
	t.Logf("after each 2,000 edits: %d bytes of heap, %d goroutines", heap, goroutines)
	// Keeping so much as the text of each version would take 3 MB.
	if growth := heap[4] - heap[2]; growth > 256<<10 || goroutines[4] > goroutines[0]+20 {
		t.Errorf("the last 4,000 edits took %d bytes", growth)
	}
}
