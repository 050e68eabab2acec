package chunked

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestActsAsASlice(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	want := slices.Repeat([]int{50}, 3*maxChunk)
	list := Of(slices.Clone(want))
	for _, percentInserted := range []int{90, 0, 60} {
		for range 8 * maxChunk {
			if item := random.IntN(100); item < percentInserted {
				place, _ := slices.BinarySearch(want, item)
				if got := list.Search(func(other int) bool { return other >= item }); got != place {
					t.Fatalf("%d is found at %d, want %d", item, got, place)
				}
				list.Insert(place, item)
				want = slices.Insert(want, place, item)
			} else if len(want) > 0 {
				place := random.IntN(len(want))
				if at, deleted := list.At(place), list.Delete(place); at != want[place] || deleted != at {
					t.Fatalf("place %d has %d and loses %d, want %d", place, at, deleted, want[place])
				}
				want = slices.Delete(want, place, place+1)
			}
		}
		if list.Len() != len(want) || !slices.Equal(list.Slice(), want) || !slices.Equal(slices.Collect(list.Between(len(want)/3, len(want))), want[len(want)/3:]) {
			t.Fatal("the list differs from the slice")
		}
	}
}
