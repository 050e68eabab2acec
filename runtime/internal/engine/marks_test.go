package engine

import "testing"

func TestBitsetCountsAnyRange(t *testing.T) {
	const n = 200
	b := newBitset(n)
	for i := range int32(n) {
		if i%3 != 1 {
			b.set(i)
		}
	}
	for start := range n {
		want := 0
		for end := start; end <= n; end++ {
			if got := b.count(start, end); got != want {
				t.Fatalf("count(%d, %d) = %d, want %d", start, end, got, want)
			}
			if end < n && b.has(int32(end)) {
				want++
			}
		}
	}
}
