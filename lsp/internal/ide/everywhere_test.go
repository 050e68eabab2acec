package ide_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/grammar"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/testenv"
	"neojoin/lsp/internal/ide"
)

// eachExample runs a test on each example, without the comments that list its view.
func eachExample(t *testing.T, test func(t *testing.T, s *ide.Snapshot), more ...string) {
	registry, _ := ecoretest.Load(testenv.Root("examples"))
	paths, err := filepath.Glob(testenv.Root("examples", "*", "*.nj"))
	if err != nil || len(paths) == 0 {
		t.Fatal("no examples", err)
	}
	for _, path := range append(paths, more...) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			text, _, _ := strings.Cut(string(data), "// object:")
			test(t, analyze(text, analysis.Config{Metamodels: registry}))
		})
	}
}

func like(s *ide.Snapshot, text string) *ide.Snapshot {
	return analyze(text, analysis.Config{Metamodels: s.Metamodels})
}

func TestEverywhere(t *testing.T) {
	eachExample(t, func(t *testing.T, s *ide.Snapshot) {
		text := s.File.Text
		checkFile(t, s)
		for offset := range text + " " {
			checkOffset(t, s, offset)
		}
		// Text as it is while being typed: cut off, or with a part still missing.
		random := rand.New(rand.NewPCG(1, 2))
		runes := []rune(text)
		for range 150 {
			cut := random.IntN(len(runes))
			prefix := string(runes[:cut])
			for _, rest := range []string{"", string(runes[min(cut+random.IntN(40), len(runes)):])} {
				broken := like(s, prefix+rest)
				checkFile(t, broken)
				checkOffset(t, broken, len(prefix))
				checkOffset(t, broken, len(string(runes[:random.IntN(cut+1)])))
			}
		}
	}, testenv.Root("grammar", "testdata", "everything.nj"))
}

func inside(outer, inner source.Span) bool {
	return outer.Start <= inner.Start && inner.Start <= inner.End && inner.End <= outer.End
}

// checkFile checks what the protocol asks of the features of a whole file.
func checkFile(t *testing.T, s *ide.Snapshot) {
	t.Helper()
	all := source.Span{End: len(s.File.Text)}
	rest := all
	for _, token := range ide.Tokens(s) {
		if !inside(rest, token.Span) {
			t.Fatalf("token %v is out of order in\n%s", token, s.File.Text)
		}
		rest.Start = token.Span.End
	}
	var checkSymbols func(source.Span, []ide.Symbol)
	checkSymbols = func(parent source.Span, symbols []ide.Symbol) {
		for _, symbol := range symbols {
			if symbol.Name == "" || !inside(parent, symbol.Span) || !inside(symbol.Span, symbol.NameSpan) {
				t.Fatalf("bad symbol %v in\n%s", symbol, s.File.Text)
			}
			checkSymbols(symbol.Span, symbol.Children)
		}
	}
	checkSymbols(all, ide.Symbols(s))
	checkSymbols(all, ide.Symbols(&ide.Snapshot{File: s.File, Tree: s.Tree}))
	for _, fold := range ide.Folds(s) {
		if !inside(all, fold.Span) {
			t.Fatalf("bad fold %v in\n%s", fold, s.File.Text)
		}
	}
	for _, hint := range ide.TypeHints(s) {
		if !all.Touches(hint.Offset) || hint.Label == ": " {
			t.Fatalf("bad hint %v in\n%s", hint, s.File.Text)
		}
	}
}

// checkOffset checks what the protocol asks of the features at a cursor.
func checkOffset(t *testing.T, s *ide.Snapshot, offset int) {
	t.Helper()
	passed := false
	defer func() {
		if !passed {
			t.Logf("in\n%s", s.File.Text[:offset]+cursor+s.File.Text[offset:])
		}
	}()
	for _, item := range ide.Complete(s, offset) {
		if item.Text == "" || !item.Replace.Touches(offset) || strings.ContainsAny(s.File.Slice(item.Replace), "\r\n") {
			t.Fatalf("bad completion %v", item)
		}
	}
	if help := ide.SignatureHelp(s, offset); help != nil && (help.Active < 0 || help.Active >= len(help.Overloads) || help.Argument < 0) {
		t.Fatalf("bad signatures %v", help)
	}
	if tip := ide.Hover(s, offset); tip != nil && (!tip.Span.Touches(offset) || tip.Text.Plain() == "") {
		t.Fatalf("bad hover %v", tip)
	}
	last := source.Span{Start: offset, End: offset}
	for _, span := range ide.Selections(s, offset) {
		if !inside(span, last) || span == last {
			t.Fatalf("selection %v does not grow %v", span, last)
		}
		last = span
	}
	references := ide.References(s, offset, true, func() []*ide.Snapshot { return nil })
	if len(references) == 0 && len(ide.Definition(s, offset)) > 0 {
		t.Fatal("a name with a definition has no references")
	}
	if span, _, err := ide.PrepareRename(s, offset); err == nil && span.End == offset {
		edits, _ := ide.Rename(s, offset, "renamed")
		for i := 1; i < len(edits); i++ {
			if edits[i].Span.Start < edits[i-1].Span.End {
				t.Fatalf("the edits %v overlap", edits)
			}
		}
	}
	passed = true
}

// Whoever types an example finds each name and keyword that they do not choose themselves among the proposals.
func TestExamplesCanBeCompleted(t *testing.T) {
	eachExample(t, func(t *testing.T, s *ide.Snapshot) {
		chosen := map[source.Span]bool{}
		for _, token := range ide.Tokens(s) {
			chosen[token.Span] = token.Declaration
		}
		for _, token := range grammar.Tokens(s.File.Text) {
			if token.Kind != grammar.Name && token.Kind != grammar.Keyword || chosen[token.Span] {
				continue
			}
			typed := s.File.Text[:token.Span.Start+1]
			proposes := func(item ide.Completion) bool {
				return strings.HasPrefix(item.Text+" ", token.Text+" ") || item.Label == token.Text
			}
			if !slices.ContainsFunc(ide.Complete(like(s, typed+s.File.Text[token.Span.End:]), len(typed)), proposes) {
				t.Errorf("%s: %s is not proposed", s.File.Location(token.Span), token.Text)
			}
		}
	})
}

func viewType(t *testing.T, s *ide.Snapshot) string {
	t.Helper()
	var text bytes.Buffer
	if err := ecore.Write(&text, s.Result.Definition.ViewType); err != nil || len(problems(s)) > 0 {
		t.Fatalf("%v %v in\n%s", err, problems(s), s.File.Text)
	}
	return text.String()
}

func TestInsertedHintsKeepViewType(t *testing.T) {
	eachExample(t, func(t *testing.T, s *ide.Snapshot) {
		var edits []source.Edit
		for _, hint := range ide.TypeHints(s) {
			if hint.Insert {
				edits = append(edits, insert(hint.Offset, hint.Label))
			}
		}
		if typed := like(s, source.Apply(s.File.Text, edits)); viewType(t, typed) != viewType(t, s) {
			t.Errorf("another view type:\n%s", typed.File.Text)
		}
	})
}

func TestRenameAndBack(t *testing.T) {
	eachExample(t, func(t *testing.T, s *ide.Snapshot) {
		for _, token := range ide.Tokens(s) {
			if !token.Declaration {
				continue
			}
			edits, err := ide.Rename(s, token.Span.Start, "fresh")
			if err != nil {
				t.Errorf("%s: %v", s.File.Location(token.Span), err)
				continue
			}
			renamed := like(s, source.Apply(s.File.Text, edits))
			viewType(t, renamed)
			edits, err = ide.Rename(renamed, strings.Index(renamed.File.Text, "fresh"), s.File.Slice(token.Span))
			if back := like(s, source.Apply(renamed.File.Text, edits)); err != nil || viewType(t, back) != viewType(t, s) {
				t.Errorf("%s: got %v and\n%s", s.File.Location(token.Span), err, back.File.Text)
			}
		}
	})
}
