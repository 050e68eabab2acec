package terminal

import (
	"fmt"
	"io"
	"sync"
	"time"

	"neojoin/internal/base/escape"
)

const (
	// Work that ends within patience shows no progress at all.
	patience = 400 * time.Millisecond
	interval = 100 * time.Millisecond

	eraseLine = "\r\x1b[K"
)

// Progress is a line that says what the program is doing, and leaves no trace.
// Its methods may be called concurrently, and do nothing on a nil Progress.
type Progress struct {
	w       io.Writer
	started time.Time

	mu          sync.Mutex
	timer       *time.Timer // nil once stopped
	activity    string
	done, total int
	shown       bool
}

// StartProgress shows an activity on the terminal w until Stop is called.
func StartProgress(w io.Writer, activity string) *Progress {
	p := &Progress{w: w, started: time.Now(), activity: activity}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.timer = time.AfterFunc(patience, p.draw)
	return p
}

// Set changes the activity, and how much of it is done. A total of 0 is unknown.
func (p *Progress) Set(activity string, done, total int) {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.activity, p.done, p.total = activity, done, total
}

// Stop erases the line. Nothing is written once it returns.
func (p *Progress) Stop() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer != nil {
		p.timer.Stop()
	}
	if p.shown {
		fmt.Fprint(p.w, eraseLine)
	}
	p.timer, p.shown = nil, false
}

func (p *Progress) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer == nil {
		return
	}
	line := escape.Terminal(p.activity) + "…"
	if p.total > 0 {
		line += fmt.Sprintf(" %d%%", 100*p.done/p.total)
	}
	fmt.Fprintf(p.w, "%s%s (%.1f s)", eraseLine, line, time.Since(p.started).Seconds())
	p.shown = true
	p.timer.Reset(interval)
}
