package main

import (
	"runtime"
	"runtime/metrics"
	"testing"
)

func TestUsualPaceAfterTheFirstCollection(t *testing.T) {
	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	percent := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	runtime.GC()
	usual := percent()
	delayFirstCollection()
	if percent() == usual {
		t.Fatal("the first collection is not delayed")
	}
	for tries := 0; percent() != usual; tries++ {
		if tries == 1000 {
			t.Fatalf("GOGC stays at %d", percent())
		}
		runtime.GC()
	}
}
