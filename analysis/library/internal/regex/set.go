package regex

import (
	"cmp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A set of characters is a list of ascending spans that do not touch.
type set []span

type span struct{ low, high rune }

var everything = set{{0, unicode.MaxRune}}

// parseSet returns the characters of one class in Go's syntax.
func parseSet(class string, flags syntax.Flags) set {
	re, err := syntax.Parse(class, syntax.Perl|flags)
	if err != nil {
		panic(err) // only this package writes the classes
	}
	var s set
	switch re.Op {
	case syntax.OpLiteral: // one character, in all its cases
		for r := unicode.SimpleFold(re.Rune[0]); re.Flags&syntax.FoldCase != 0 && r != re.Rune[0]; r = unicode.SimpleFold(r) {
			s = append(s, span{r, r})
		}
		return s.union(set{{re.Rune[0], re.Rune[0]}})
	case syntax.OpAnyChar:
		return everything
	case syntax.OpAnyCharNotNL:
		return set{{'\n', '\n'}}.negateIf(true)
	}
	for bounds := range slices.Chunk(re.Rune, 2) {
		s = append(s, span{bounds[0], bounds[1]})
	}
	return s
}

func tables(list ...*unicode.RangeTable) set {
	var s set
	add := func(low, high, stride rune) {
		if stride == 1 {
			s = append(s, span{low, high})
			return
		}
		for r := low; r <= high; r += stride {
			s = append(s, span{r, r})
		}
	}
	for _, table := range list {
		for _, r := range table.R16 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		for _, r := range table.R32 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
	}
	return s.union(nil)
}

// union also accepts spans in any order.
func (s set) union(other set) set {
	all := slices.Concat(s, other)
	slices.SortFunc(all, func(a, b span) int { return cmp.Compare(a.low, b.low) })
	merged := all[:0]
	for _, next := range all {
		if last := len(merged) - 1; last >= 0 && next.low <= merged[last].high+1 {
			merged[last].high = max(merged[last].high, next.high)
		} else {
			merged = append(merged, next)
		}
	}
	return merged
}

func (s set) negateIf(negated bool) set {
	if !negated {
		return s
	}
	var gaps set
	low := rune(0)
	for _, next := range s {
		if low < next.low {
			gaps = append(gaps, span{low, next.low - 1})
		}
		low = next.high + 1
	}
	if low <= unicode.MaxRune {
		gaps = append(gaps, span{low, unicode.MaxRune})
	}
	return gaps
}

func (s set) intersect(other set) set {
	return s.negateIf(true).union(other.negateIf(true)).negateIf(true)
}

// String returns s in Go's syntax.
func (s set) String() string {
	if len(s) == 0 {
		return `[^\x00-\x{10FFFF}]`
	}
	var b strings.Builder
	for _, next := range s {
		b.WriteString(escapeRune(next.low) + "-" + escapeRune(next.high))
	}
	return "[" + b.String() + "]"
}

// escapeRune spells r so that both Java and Go read it.
func escapeRune(r rune) string { return `\x{` + strconv.FormatInt(int64(r), 16) + `}` }
