package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// heapFloor is the heap size, in bytes, below which no garbage is collected.
const heapFloor = 128 << 20

// A server keeps its models, and each save leaves the whole text of a file behind. So it collects sooner than a single run.
const (
	paceOfRun    = 100
	paceOfServer = 25
)

// keepHeapFloor spares a small run all collections, a large one the many early
// ones, which free little while models are being read, and a server one for each
// keystroke. Above the floor the live heap may grow by the given
// percentage. GOGC and GOMEMLIMIT in the environment take precedence.
func keepHeapFloor(pace int) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(gcPercent(live[0].Value.Uint64(), pace))
	// The next collection frees this object, and so calls again.
	runtime.AddCleanup(new(*byte), func(struct{}) { keepHeapFloor(pace) }, struct{}{})
}

// gcPercent returns how far a heap with this many live bytes may grow before the next collection.
func gcPercent(live uint64, pace int) int {
	const least = 4 << 20 // the runtime takes a smaller heap to be of this size
	return max(pace, int(100*heapFloor/max(live, least))-100)
}
