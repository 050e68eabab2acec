//go:build linux

package main

import (
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

// TestLimits checks that a refusal names its limit and its place, and does not cost what it refuses.
func TestLimits(t *testing.T) {
	const (
		brackets = 50_000
		maxKB    = 2 << 20
		// Processor time does not grow on a busy machine. This much only tells a refusal from an attempt.
		maxTime = 30 * time.Second
	)
	for _, test := range []struct {
		name, queries string
		sensors       int
		flags         string
		want          string
	}{
		{"brackets", "create Deep { x := " + strings.Repeat("(", brackets) + "1" + strings.Repeat(")", brackets) + " }", 0, "", `\d+.*\[syntax-limit\]`},
		{"open brackets", "create Deep { x := " + strings.Repeat("#[", brackets), 0, "", `\d+.*\[syntax-limit\]`},
		{"range", "create Wide { x := (1..2000000000).toList }", 0, "", "--max-value-size"},
		{"three-way join", "from Sensor a join Sensor b join Sensor c create Triple { a.resolution }", 20_000, "", "--max-objects"},
		{"lowered value size", "create Wide { x := (1..100).toList }", 0, "--max-value-size=50", "50.*--max-value-size"},
		{"lowered objects", "from Sensor create", 100, "--max-objects=50", "50.*--max-objects"},
	} {
		t.Run(test.name, func(t *testing.T) {
			query := filepath.Join(hardwareFolder(t, test.queries, manySensors(test.sensors)), "query.nj")
			r := neojoin(t, append(strings.Fields("view "+test.flags), query)...)
			if r.ExitCode() != 1 || r.stdout != "" || !regexp.MustCompile(`query\.nj:2:\d+: error: .*`+test.want).MatchString(r.stderr) {
				t.Errorf("%s, want an error that matches %s:\n%.2000s", r.ProcessState, test.want, r.stderr)
			}
			if len(r.stderr) > 4000 {
				t.Errorf("the refusal has %d bytes", len(r.stderr))
			}
			if peak := r.SysUsage().(*syscall.Rusage).Maxrss; peak > maxKB || r.UserTime() > maxTime {
				t.Errorf("the refusal took %d MB and %s", peak>>10, r.UserTime())
			}
			if test.flags != "" {
				succeed(t, "view", test.flags+"0", query)
			}
		})
	}
}
