package main

import "testing"

func TestTheHeapGrowsToItsFloorOrDoubles(t *testing.T) {
	const mb = 1 << 20
	for live, want := range map[uint64]int{0: 3100, 4 * mb: 3100, 32 * mb: 300, 64 * mb: 100, 1000 * mb: 100} {
		if got := gcPercent(live); got != want {
			t.Errorf("%d live bytes may grow by %d%%, want %d%%", live, got, want)
		}
	}
}
