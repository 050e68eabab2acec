package proof

import (
	"math/rand/v2"
	"slices"
)

// dice are the one source of chance in a case.
type dice struct{ *rand.Rand }

// newDice returns one of the independent streams of a seed.
func newDice(seed, stream uint64) dice { return dice{rand.New(rand.NewPCG(seed, stream))} }

func (d dice) percent(p int) bool { return d.IntN(100) < p }

func (d dice) between(least, most int) int { return least + d.IntN(most-least+1) }

func (d dice) word(words ...string) string { return pick(d, words) }

// maybe returns the text in p percent of the calls, and otherwise nothing.
func (d dice) maybe(p int, text string) string {
	if d.percent(p) {
		return text
	}
	return ""
}

// pick returns any element, or the zero value if there is none.
func pick[T any](d dice, list []T) (element T) {
	if len(list) > 0 {
		element = list[d.IntN(len(list))]
	}
	return element
}

func those[T any](list []T, wanted func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), func(x T) bool { return !wanted(x) })
}
