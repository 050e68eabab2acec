package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// heapFloor is the heap size, in bytes, below which no garbage is collected.
const heapFloor = 128 << 20

// keepHeapFloor spares a small run all collections, a large one the many early
// ones, which free little while models are being read, and a server one for each
// keystroke. Above the floor the usual pace holds, so that the peak stays near
// twice the live heap. GOGC and GOMEMLIMIT in the environment take precedence.
func keepHeapFloor() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(gcPercent(live[0].Value.Uint64()))
	// The next collection frees this object, and so calls again.
	runtime.AddCleanup(new(*byte), func(struct{}) { keepHeapFloor() }, struct{}{})
}

// gcPercent returns how far a heap with this many live bytes may grow before the next collection.
func gcPercent(live uint64) int {
	const least = 4 << 20 // the runtime takes a smaller heap to be of this size
	return max(100, int(100*heapFloor/max(live, least))-100)
}
