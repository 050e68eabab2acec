package grammar_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
)

// samples returns valid files in the standard layout.
func samples(t testing.TB) []*source.File {
	return append(filesIn(t, "testdata"), filesIn(t, testenv.Root("examples"))...)
}

// checkText tests all that must hold for any text, and returns its tree.
func checkText(t testing.TB, text string) *ast.File {
	t.Helper()
	tree, errors := parse(text)
	checkTree(t, text, tree, len(errors) == 0)
	for _, query := range tree.Queries {
		if query.Broken && len(errors) == 0 {
			t.Fatalf("a query is broken without an error in %q", text)
		}
	}
	if len(errors) == 0 {
		checkFormat(t, text, tree)
	}
	return tree
}

func checkFormat(t testing.TB, text string, tree *ast.File) {
	t.Helper()
	formatted, err := grammar.Format(source.NewFile("v.nj", text))
	if err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	if after, _ := parse(formatted); dump(after) != dump(tree) {
		t.Fatalf("formatting changed the meaning of %q", text)
	}
	if !slices.Equal(commentWords(text), commentWords(formatted)) {
		t.Fatalf("formatting changed the comments of %q", text)
	}
	if again, _ := grammar.Format(source.NewFile("v.nj", formatted)); again != formatted {
		t.Fatalf("%q is formatted as\n%s\nand then as\n%s", text, formatted, again)
	}
}

func commentWords(text string) (words []string) {
	for _, token := range grammar.Tokens(text) {
		if token.Kind == grammar.Comment {
			words = append(words, strings.Fields(token.Text)...)
		}
	}
	return words
}

func TestEveryPrefix(t *testing.T) {
	for _, file := range samples(t) {
		whole, _ := grammar.Parse(file)
		for end := range len(file.Text) + 1 {
			tree := checkText(t, file.Text[:end])
			// The last query may go on in what follows, and the one before it takes a half-typed keyword.
			for i := 0; i+2 < len(tree.Queries); i++ {
				if got, want := dump(tree.Queries[i]), dump(whole.Queries[i]); got != want {
					t.Fatalf("%s cut at %d:\n got %s\nwant %s", file.Path, end, got, want)
				}
			}
		}
	}
}

// Typing a query in the middle of a file never disturbs those before and after it.
func TestTypingLeavesOtherQueriesIntact(t *testing.T) {
	const before, after = header + "from A a create B { a.x }\n", "\n\nfrom C c where c.s == \"s\"\ncreate D { y := c.f[ g ] }\n"
	want, _ := parse(before + after)
	for _, file := range samples(t) {
		whole, _ := grammar.Parse(file)
		for _, query := range whole.Queries {
			typed := file.Slice(query.Span())
			for end := strings.IndexAny(typed, " \r\n"); end <= len(typed); end++ {
				tree, _ := parse(before + typed[:end] + after)
				got := []string{dump(tree.Queries[0]), dump(tree.Queries[len(tree.Queries)-1])}
				if !slices.Equal(got, dumpAll(want.Queries)) {
					t.Errorf("typing up to %q leaves %s", typed[max(end-40, 0):end], got)
				}
			}
		}
	}
}

// mutate replaces a few tokens of text with others.
func mutate(random *rand.Rand, text string, tokens []grammar.Token) string {
	for range 1 + random.IntN(3) {
		at, other := tokens[random.IntN(len(tokens))].Span, tokens[random.IntN(len(tokens))].Text
		start, end := min(at.Start, len(text)), min(at.End, len(text))
		text = text[:start] + []string{"", other, other + " " + text[start:end]}[random.IntN(3)] + text[end:]
	}
	return text
}

func TestRandomEdits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, file := range samples(t) {
		tokens := grammar.Tokens(file.Text)
		for range tokens {
			checkText(t, mutate(random, file.Text, tokens))
		}
	}
}

func TestRandomSpacingAndComments(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	gaps := []string{" ", " ", " ", "\t", "\n", "\r\n", "\n\n\n", " /* a */ ", " // b \n", "\n/* c\n  * d */", "\n\n// e\n\n"}
	for _, file := range samples(t) {
		for range 25 {
			var text strings.Builder
			end := 0
			for _, token := range grammar.Tokens(file.Text) {
				if token.Span.Start > end || token.Kind == grammar.Punctuation {
					text.WriteString(gaps[random.IntN(len(gaps))])
				}
				text.WriteString(token.Text)
				if end = token.Span.End; token.Kind == grammar.Comment {
					text.WriteString("\n")
				}
			}
			if tree, want := parseValid(t, text.String()), parseValid(t, file.Text); dump(tree) != dump(want) {
				t.Fatalf("spacing changed the meaning of %q", text.String())
			}
			checkText(t, text.String())
		}
	}
}

func TestHeapLevelsOff(t *testing.T) {
	const text = header + "from A a join B b on a.x == b.y create C { n: T [1] := a.f[ x | if (x) #[1] else { 2 } ] b create { c } }"
	random, tokens := rand.New(rand.NewPCG(5, 6)), grammar.Tokens(samples(t)[0].Text)
	for i, own := 0, grammar.Tokens(text); i < len(tokens); i++ {
		tokens[i].Span = own[i%len(own)].Span
	}
	heapAfter := func(edits int) int64 {
		for range edits {
			parse(mutate(random, text, tokens))
		}
		runtime.GC()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	if before, after := heapAfter(10), heapAfter(10_000); after-before > 128<<10 {
		t.Errorf("the heap grew from %d to %d bytes", before, after)
	}
}

func TestConcurrentUse(t *testing.T) {
	var group sync.WaitGroup
	for _, file := range samples(t) {
		group.Go(func() {
			if text, err := grammar.Format(file); err != nil || text == "" {
				t.Errorf("%s: %v", file.Path, err)
			}
		})
	}
	group.Wait()
}

func FuzzParse(f *testing.F) {
	for _, file := range samples(f) {
		f.Add(file.Text)
	}
	f.Fuzz(func(t *testing.T, text string) { checkText(t, text) })
}

func BenchmarkParse500Lines(b *testing.B) {
	const query = "from Block b\njoin Sensor s using sensorGroup\nwhere s.resolution > 16 && b.name.startsWith(\"_\")\ncreate Pair {\n" +
		"    b.name\n    mean := b.inPorts.filter[ it.width > 0 ].avg[ width * 2 ]\n    in [!containment] = b.inPorts create Input {\n        name\n    }\n}\n"
	file := source.NewFile("v.nj", header+strings.Repeat(query, 50))
	b.ReportAllocs()
	for b.Loop() {
		grammar.Parse(file)
	}
}
