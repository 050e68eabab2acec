package analysis_test

import (
	"flag"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"unicode/utf8"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
)

var mixUps = flag.Int("mixups", 20, "how often to mix up the names of each fixture")

// checkInvariants holds a result to what later stages and editors rely on.
func checkInvariants(t *testing.T, text string, r *analysis.Result) {
	t.Helper()
	failed := source.HasErrors(r.Diagnostics)
	require := func(holds bool, what string, subject any) {
		t.Helper()
		if !holds {
			t.Fatalf("%s: %v\n%s", what, subject, annotate(text+"\n", r.Diagnostics))
		}
	}
	inText := func(s source.Span) bool { return 0 <= s.Start && s.Start <= s.End && s.End <= len(text) }
	d := r.Definition
	require(slices.Contains(d.Queries, d.Root), "the root is no query", d.Root.Class)
	for _, q := range d.Queries {
		require(inText(q.Span) && inText(q.NameSpan), "a query is outside the text", q.Class)
		require(failed || !q.Broken, "a query is broken without an error", q.Class)
		require(q.Broken || isSound(q), "a query has a hole but is not broken", q.Class)
		require((q.RootList == nil) == (q == d.Root || q.Class.Abstract), "wrong root list", q.Class)
		require(!slices.Contains(q.Class.AllSupers(), q.Class), "a class extends itself", q.Class)
		for _, f := range q.Features {
			require(inText(f.Span) && inText(f.NameSpan) && inText(f.Modifiers), "a feature is outside the text", f.Target)
			require(failed || !f.Broken, "a feature is broken without an error", f.Target)
			require(f.Broken || isSoundFeature(f, q, d), "a feature has a hole but is not broken", f.Target)
		}
	}
	for _, o := range r.Symbols.Occurrences {
		require(inText(o.Span), "an occurrence is outside the text", o)
	}
	for _, diagnostic := range r.Diagnostics {
		for _, fix := range diagnostic.Fixes {
			for _, edit := range fix.Edits {
				require(inText(edit.Span), "an edit is outside the text", fix)
			}
		}
	}
}

func isValid(e expr.Expr) bool { return e != nil && !types.IsInvalid(e.Type()) }

func isSound(q *viewdef.Query) bool {
	expressions := slices.Concat(q.Filters, q.GroupBy)
	for _, s := range q.Sources {
		if s.Class == nil {
			return false
		}
		for _, c := range s.Conditions {
			if c.With == nil {
				expressions = append(expressions, c.On)
			}
		}
	}
	return q.Class.Name != "" && !slices.ContainsFunc(expressions, func(e expr.Expr) bool { return !isValid(e) })
}

func isSoundFeature(f *viewdef.Feature, q *viewdef.Query, d *viewdef.Definition) bool {
	home := f.Target.Type.Info().Package
	switch {
	case !q.Class.IsSubclassOf(f.Target.Owner) || home != d.ViewType && !home.IsBuiltin():
		return false
	case q.Kind == viewdef.Abstract:
		return true
	case f.Pattern != nil:
		return f.Pattern.Class.IsSubclassOf(f.Target.Class())
	case f.MapsTo != nil:
		return isValid(f.Value) && f.MapsTo.IsSubclassOf(f.Target.Class())
	}
	return isValid(f.Value) && (!f.Target.IsReference() || home == ecore.Ecore)
}

// askEditor makes the requests of an editor, none of which may panic.
func askEditor(r *analysis.Result, offset int) {
	r.VariablesAt(offset)
	r.QuerySyntax(r.QueryAt(offset))
	r.FeatureSyntax(r.FeatureAt(offset))
}

func checkPrefixes(t *testing.T, text string, cfg analysis.Config, cuts []int) {
	t.Helper()
	for _, n := range cuts {
		result := check(text[:n], cfg)
		checkInvariants(t, text[:n], result)
		askEditor(result, n)
	}
}

func TestEveryPrefixOfTheExamples(t *testing.T) {
	paths, _ := filepath.Glob(testenv.Root("examples", "*", "*.nj"))
	if len(paths) == 0 {
		t.Fatal("no examples")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			text, cfg := read(t, path), load(t, filepath.Dir(path))
			checkValid(t, text, cfg)
			var cuts []int
			for n := range text {
				cuts = append(cuts, n)
			}
			checkPrefixes(t, text, cfg, cuts)
		})
	}
}

// TestFixturesWithATokenMissing cuts each fixture after each token, and leaves each token out.
func TestFixturesWithATokenMissing(t *testing.T) {
	for _, f := range fixtures(t) {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			for _, token := range grammar.Tokens(f.text) {
				checkPrefixes(t, f.text, f.cfg, []int{token.Span.End})
				text := f.text[:token.Span.Start] + f.text[token.Span.End:]
				checkInvariants(t, text, check(text, f.cfg))
			}
		})
	}
}

// TestFixturesWithNamesMixedUp keeps the syntax intact, and so gets further than a fuzzer of bytes.
func TestFixturesWithNamesMixedUp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, f := range fixtures(t) {
		var names []source.Span
		ast.Inspect(parse(f.text), func(node ast.Node) bool {
			if _, ok := node.(*ast.Ident); ok {
				names = append(names, node.Span())
			}
			return true
		})
		for range *mixUps {
			var edits []source.Edit
			for _, i := range random.Perm(len(names))[:min(len(names), 1+random.IntN(3))] {
				other := names[random.IntN(len(names))]
				edits = append(edits, source.Edit{Span: names[i], Text: f.text[other.Start:other.End]})
			}
			text := source.Apply(f.text, edits)
			checkInvariants(t, text, check(text, f.cfg))
		}
	}
}

// TestUnfinishedQueriesGetSyntaxErrorsOnly types valid files token by token.
func TestUnfinishedQueriesGetSyntaxErrorsOnly(t *testing.T) {
	for _, f := range fixtures(t) {
		if len(check(f.text, f.cfg).Diagnostics) > 0 {
			continue
		}
		f.cfg.Metamodels = metamodels()
		for _, token := range grammar.Tokens(f.text) {
			file := source.NewFile("query.nj", f.text[:token.Span.End])
			tree := parse(file.Text)
			if len(tree.Queries) == 0 || !tree.Queries[len(tree.Queries)-1].Broken {
				continue
			}
			for _, d := range analysis.Check(file, tree, f.cfg).Diagnostics {
				cutOff := d.Code == "unknown-parent" || d.Code == "unknown-type" // a later query, or the rest of a name
				if !cutOff && file.Span(d.Location).Start >= tree.Queries[len(tree.Queries)-1].Start {
					t.Errorf("%s: %q gets %v", f.name, file.Line(file.LineCount()), d)
				}
			}
		}
	}
}

func TestLimits(t *testing.T) {
	const chain = "abstract C# extends C@ { }\n"
	checkValid(t, zooHeader+"abstract C0 { }\n"+repeat(256, chain), analysis.Config{})
	got := check(zooHeader+"abstract C0 { }\n"+repeat(257, chain), analysis.Config{}).Diagnostics
	if len(got) != 1 || got[0].Code != "inheritance-depth" {
		t.Errorf("a chain of 257 ancestors gets %v", got)
	}

	text := zooHeader + "abstract Wide {" + repeat(1000, "a#: EInt\n") + "}\n" + repeat(1000, "abstract C# extends Wide { }\n")
	result := check(text, analysis.Config{})
	checkInvariants(t, text, result)
	if n := len(result.Diagnostics); n == 0 || n > 200 {
		t.Errorf("a million missing overrides get %d diagnostics", n)
	}
}

func FuzzCheck(f *testing.F) {
	for _, fixture := range fixtures(f) {
		f.Add(fixture.text, fixture.cfg.Portable)
	}
	f.Fuzz(func(t *testing.T, text string, portable bool) {
		if !utf8.ValidString(text) {
			t.Skip("decoded text is valid UTF-8")
		}
		result := check(text, analysis.Config{Portable: portable})
		checkInvariants(t, text, result)
		askEditor(result, len(text)/2)
	})
}
