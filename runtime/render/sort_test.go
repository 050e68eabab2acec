package render

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestSortByTextsIsStableAndByCodePoint(t *testing.T) {
	random, pieces := rand.New(rand.NewPCG(1, 2)), []string{"", "\x00", "a", "B", "sensor-", "é", "\uFFFD", "😀"}
	for _, size := range []int{0, 1, 50, 5000} {
		for sign, flip := range map[int]uint64{1: 0, -1: math.MaxUint64} {
			texts, got := make([]string, size), make([]ranked, size)
			for i := range texts {
				for range random.IntN(6) {
					texts[i] += pieces[random.IntN(len(pieces))]
				}
				got[i].index = int32(i)
			}
			want := slices.Clone(got)
			slices.SortStableFunc(want, func(a, b ranked) int { return sign * strings.Compare(texts[a.index], texts[b.index]) })
			if sortByTexts(got, make([]ranked, size), texts, 0, flip); !slices.EqualFunc(got, want, func(a, b ranked) bool { return a.index == b.index }) {
				t.Errorf("%d texts in direction %d are out of order", size, sign)
			}
		}
	}
}

func TestOrderedBits(t *testing.T) {
	ascending := []float64{math.Inf(-1), -10, -2, -0.5, 0, 0.25, 9, 1e10, math.Inf(1), math.NaN()}
	for i, x := range ascending[1:] {
		if orderedBits(ascending[i]) >= orderedBits(x) {
			t.Errorf("%v does not come before %v", ascending[i], x)
		}
	}
}
