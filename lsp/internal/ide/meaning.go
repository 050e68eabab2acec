package ide

import (
	"errors"
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/symbol"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
)

// sameMeaning tells how sorted edits change more of a query than its names, or returns nil.
// Asking the checker covers every rule about names, which a list of them here would not.
func sameMeaning(before *Snapshot, edits []source.Edit) error {
	after := before.edited(edits...)
	if err := sameBindings(before, after, edits); err != nil {
		// An error says best why two names clash, but not what a name has lost to another.
		if clash := newError(before, after, isClash); clash != nil {
			return clash
		}
		return err
	}
	if err := newError(before, after, func(source.Code) bool { return true }); err != nil {
		return err
	}
	return sameViewType(before.Result.Definition, after.Result.Definition)
}

func isClash(code source.Code) bool {
	return slices.Contains([]source.Code{
		"duplicate-alias", "duplicate-class", "duplicate-feature", "duplicate-parameter", "duplicate-variable", "import-alias",
	}, code)
}

// newError returns the message of an error with one of the codes that after has more often than before.
func newError(before, after *Snapshot, among func(source.Code) bool) error {
	had := map[source.Code]int{}
	for _, d := range before.Result.Diagnostics {
		had[d.Code]++
	}
	for _, d := range after.Result.Diagnostics {
		if had[d.Code]--; had[d.Code] < 0 && d.Severity == source.Error && among(d.Code) {
			return errors.New(d.Message)
		}
	}
	return nil
}

// sameBindings checks that each name still stands for the same thing, and that no two things have become one.
func sameBindings(before, after *Snapshot, edits []source.Edit) error {
	now := map[int]symbol.Symbol{}
	for _, o := range slices.Backward(after.Result.Symbols.Occurrences) {
		now[o.Span.Start] = o.Symbol
	}
	became, was := map[symbol.Symbol]symbol.Symbol{}, map[symbol.Symbol]symbol.Symbol{}
	seen := map[int]bool{}
	for _, o := range before.Result.Symbols.Occurrences {
		start := shift(o.Span.Start, edits)
		if seen[start] {
			continue // the other side of a "using"
		}
		sym, ok := now[start]
		if _, met := became[o.Symbol]; !met && was[sym].Kind == 0 {
			became[o.Symbol], was[sym] = sym, o.Symbol
		}
		if !ok || sym.Kind != o.Symbol.Kind || became[o.Symbol] != sym {
			return captured(before.File, o.Span)
		}
		seen[start] = true
	}
	// A member that the language defines is no symbol, but a variable can hide it too.
	for _, o := range after.Result.Symbols.Occurrences {
		if !seen[o.Span.Start] && builtinDocs[after.File.Slice(o.Span)] != "" && (o.Symbol.Kind == symbol.Variable || o.Symbol.Kind == symbol.Param) {
			return captured(after.File, o.Span)
		}
	}
	return nil
}

func captured(file *source.File, name source.Span) error {
	return fmt.Errorf("the %q in line %d would then mean something else", file.Slice(name), file.Location(name).Start.Line)
}

// shift returns where the text that starts at offset does after the edits.
func shift(offset int, edits []source.Edit) int {
	moved := offset
	for _, edit := range edits {
		if edit.Span.End > offset {
			break
		}
		moved += len(edit.Text) - (edit.Span.End - edit.Span.Start)
	}
	return moved
}

// sameViewType checks what depends on names without being written: which
// classes are implicit, what they extend, and which class a reference has.
func sameViewType(before, after *viewdef.Definition) error {
	if len(before.Queries) != len(after.Queries) {
		return errors.New("the view would then have other implicit classes")
	}
	became := map[ecore.Classifier]ecore.Classifier{}
	had, has := map[string]bool{}, map[string]bool{}
	for i, q := range before.Queries {
		next := after.Queries[i].Class
		if has[next.Name] && !had[q.Class.Name] { // the checker is silent about a class with a syntax error
			return fmt.Errorf("there is a class %s already", next)
		}
		became[q.Class], had[q.Class.Name], has[next.Name] = next, true, true
	}
	sameClass := func(a, b *ecore.Class) bool { return a == b || became[a] == b }
	sameFeature := func(a, b *viewdef.Feature) bool {
		return a.Broken || sameClass(a.Target.Owner, b.Target.Owner) && sameClass(a.Target.Class(), b.Target.Class())
	}
	for i, q := range before.Queries {
		next := after.Queries[i]
		if !slices.EqualFunc(q.Class.Supers, next.Class.Supers, sameClass) {
			return fmt.Errorf("%s would then extend other classes", q.Class)
		}
		if !slices.EqualFunc(q.Features, next.Features, sameFeature) {
			return fmt.Errorf("the features of %s would then have other types", q.Class)
		}
	}
	return nil
}
