package atomicfile

import (
	"cmp"
	"os"
)

// syncEvery is how many bytes an eagerWriter lets gather.
const syncEvery = 2 << 20

// An eagerWriter has the disk take a large file while the rest of it is still being made, so that the last sync has little to wait for.
type eagerWriter struct {
	file     *os.File
	unsynced int
	syncing  chan error // not nil while a sync may be running
	err      error      // of an earlier sync, which the system tells only once
}

func (w *eagerWriter) Write(data []byte) (int, error) {
	n, err := w.file.Write(data)
	if w.unsynced += n; w.unsynced >= syncEvery && (w.syncing == nil || len(w.syncing) > 0) {
		err = cmp.Or(err, w.wait())
		done := make(chan error, 1)
		w.syncing, w.unsynced = done, 0
		go func() { done <- syncFile(w.file) }()
	}
	return n, err
}

func (w *eagerWriter) wait() error {
	if w.syncing != nil {
		w.err, w.syncing = cmp.Or(w.err, <-w.syncing), nil
	}
	return w.err
}
