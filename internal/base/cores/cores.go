// Package cores tells bulk work how many goroutines to keep busy.
package cores

import "runtime"

// count is read at the start, before [Spare] can change it.
var count = runtime.GOMAXPROCS(0)

// Count returns how many cores the process may use.
func Count() int { return count }

// Spare gives the process more threads than bulk work occupies. Go lets a busy goroutine run
// for 10 ms before a waiting one gets its turn, whereas the operating system prefers a thread
// that has just woken up. So a short request need not queue behind a long computation.
func Spare() { runtime.GOMAXPROCS(2*count + 2) }
