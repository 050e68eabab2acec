package xmi

import (
	"sync"
	"sync/atomic"

	"neojoin/internal/base/cores"
)

// eachInParallel calls do for all items, on as many cores as there are.
func eachInParallel[T any](items []T, do func(T)) {
	var group sync.WaitGroup
	var taken atomic.Int64
	for range min(len(items), cores.Count()) {
		group.Go(func() {
			for n := taken.Add(1); n <= int64(len(items)); n = taken.Add(1) {
				do(items[n-1])
			}
		})
	}
	group.Wait()
}
