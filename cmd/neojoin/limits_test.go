//go:build linux

package main

import (
	"archive/zip"
	"bytes"
	"os"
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
		{"size of a query", "//" + strings.Repeat("x", 1<<20), 0, "", `1 MiB.*\[syntax-limit\]`},
		{"range", "create Wide { x := (1..2000000000).toList }", 0, "", "--max-value-size"},
		{"three-way join", "from Sensor a join Sensor b join Sensor c create Triple { a.resolution }", 20_000, "", "--max-objects"},
		{"lowered value size", "create Wide { x := (1..100).toList }", 0, "--max-value-size=50", "50.*--max-value-size"},
		{"lowered objects", "from Sensor create", 100, "--max-objects=50", "50.*--max-objects"},
	} {
		t.Run(test.name, func(t *testing.T) {
			query := filepath.Join(hardwareFolder(t, test.queries, manySensors(test.sensors)), "query.nj")
			r := runProgram(t, append(strings.Fields("view "+test.flags), query)...)
			if r.ExitCode() != 1 || r.stdout != "" || !regexp.MustCompile(`query\.nj:\d+:\d+: error: .*`+test.want).MatchString(r.stderr) {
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

func TestLimitsOfModels(t *testing.T) {
	t.Parallel()
	var archive bytes.Buffer
	entries := zip.NewWriter(&archive)
	_, err := entries.CreateRaw(&zip.FileHeader{Name: "huge.xmi", Method: zip.Deflate, UncompressedSize64: 1 << 30})
	if err != nil || entries.Close() != nil {
		t.Fatal("cannot make the archive:", err)
	}
	const nested = 20_000
	for _, test := range []struct {
		name, content string
		size          int64 // to which the file is padded, without taking room
		want          string
	}{
		{"deep.xmi", `<e:EPackage xmlns:e="http://www.eclipse.org/emf/2002/Ecore">` + strings.Repeat("<eSubpackages>", nested), 0, "limit of 10,?000"},
		{"big.xmi", `<e:EPackage xmlns:e="http://www.eclipse.org/emf/2002/Ecore">` + strings.Repeat(" ", 1<<20), 1<<30 + 1, "limit of (1024 MiB|1 GiB)"},
		{"packed.jar", archive.String(), 0, "limit of 256 MiB"},
	} {
		folder := writeFiles(t, map[string]string{
			"query.nj": `export q to "urn:q" import "http://www.eclipse.org/emf/2002/Ecore" as e from EPackage p create Package { p.name }`,
			test.name:  test.content,
		})
		model := filepath.Join(folder, test.name)
		if err := os.Truncate(model, max(test.size, int64(len(test.content)))); err != nil {
			t.Fatal(err)
		}
		r := runProgram(t, "view", "-i", model, filepath.Join(folder, "query.nj"))
		if r.ExitCode() != 1 || !regexp.MustCompile(test.name+`.*: error: .*`+test.want).MatchString(r.stderr) {
			t.Errorf("%s: %s, want an error that matches %s:\n%.2000s", test.name, r.ProcessState, test.want, r.stderr)
		}
	}
}
