package main

import (
	"runtime"
	"runtime/metrics"
	"testing"
)

func TestThePaceFollowsTheLiveHeap(t *testing.T) {
	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	const usual = 100
	percent := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	collectUntil := func(done func() bool) {
		t.Helper()
		for tries := 0; !done(); tries++ {
			if tries == 1000 {
				t.Fatalf("GOGC stays at %d", percent())
			}
			runtime.GC()
		}
	}
	runtime.GC()
	keepHeapFloor(usual)
	if percent() <= usual {
		t.Fatal("the first collection is not delayed")
	}
	large := make([]byte, heapFloor)
	collectUntil(func() bool { return percent() == usual })
	runtime.KeepAlive(large)
	collectUntil(func() bool { return percent() > usual })
}

func TestTheHeapGrowsToItsFloorOrDoubles(t *testing.T) {
	const mb = 1 << 20
	for live, want := range map[uint64]int{0: 3100, 4 * mb: 3100, 32 * mb: 300, 64 * mb: 100, 1000 * mb: 100} {
		if got := gcPercent(live, paceOfRun); got != want {
			t.Errorf("%d live bytes may grow by %d%%, want %d%%", live, got, want)
		}
	}
}
