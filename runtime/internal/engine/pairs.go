package engine

import (
	"math"
	"slices"
	"strconv"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"neojoin/internal/source"
)

const (
	manyPairs     = 10_000_000 // worth a warning
	pairsPerGuess = 1 << 20    // tried between two extrapolations, which takes some milliseconds
)

// A loop tells how far the outermost loop of the rule at work is.
type loop struct{ at, length int32 }

// A pairCount counts the tests of a condition that no index has spared.
type pairCount struct {
	tried  int
	warned bool
}

// tried adds to a count, and warns as soon as the rest of the loop promises many pairs.
func (f *family) tried(count *pairCount, condition source.Span, pairs int) {
	before := count.tried
	if count.tried += pairs; count.warned || f.rehearsing || f.maintained != nil || count.tried/pairsPerGuess == before/pairsPerGuess {
		return
	}
	total := int64(count.tried) * int64(max(1, f.loop.length)) / int64(f.loop.at+1)
	if count.warned = total >= manyPairs; !count.warned {
		return
	}
	unit := int64(math.Pow10(len(strconv.FormatInt(total, 10)) - 3)) // it is a guess
	total = (total + unit/2) / unit * unit
	d := f.run.grammar.Plan.Definition.File.Location(condition).Diagnosticf(source.Warning, codeEveryPair,
		"this is tried on about %s pairs of objects, since no index narrows them down; "+
			"if it allows, add ==, <, contains, startsWith or equalsIgnoreCase with one object on each side", withCommas(total))
	if !slices.ContainsFunc(f.warnings, func(w source.Diagnostic) bool { return w.Location == d.Location }) {
		f.warnings = append(f.warnings, d)
		f.run.warn(d)
	}
}

func withCommas(n int64) string { return message.NewPrinter(language.English).Sprint(n) }
