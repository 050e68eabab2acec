package main

import (
	"os"
	"runtime"
	"runtime/debug"
)

// firstCollection is the heap size, in MB, below which a run collects no garbage.
const firstCollection = 128

// delayFirstCollection spares a small run all collections, and a large one the
// many early ones, which free little while models are being read. From the
// first collection on the usual pace holds, so that the peak stays near twice
// the live heap. GOGC and GOMEMLIMIT in the environment take precedence.
func delayFirstCollection() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	// The runtime first collects at 4 MB for each 100 percent.
	usual := debug.SetGCPercent(firstCollection / 4 * 100)
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
