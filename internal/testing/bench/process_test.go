//go:build unix

package bench

import (
	"cmp"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"neojoin/internal/testing/testenv"
)

// A usage is what a process has taken.
type usage struct {
	time time.Duration
	peak float64 // of resident memory, in MB
}

func runCommand(t testing.TB, name string, args ...string) usage {
	t.Helper()
	command, start := exec.Command(name, args...), time.Now()
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, out)
	}
	peak := float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	if runtime.GOOS == "darwin" {
		peak /= 1024 // it counts bytes
	}
	return usage{time.Since(start), peak}
}

// percentile returns the sample that p percent of them do not exceed.
func percentile[T cmp.Ordered](samples []T, p int) T {
	return slices.Sorted(slices.Values(samples))[(len(samples)*p+99)/100-1]
}

// measure runs a command several times, and returns the medians.
func (s *suite) measure(name string, args ...string) usage {
	s.Helper()
	var times []time.Duration
	var peaks []float64
	for range s.runs {
		u := runCommand(s, name, args...)
		times, peaks = append(times, u.time), append(peaks, u.peak)
	}
	return usage{percentile(times, 50), percentile(peaks, 50)}
}

func buildProgram(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "neojoin")
	runCommand(t, "go", "build", "-o", path, testenv.Root("cmd", "neojoin"))
	return path
}

// view measures a whole run: reading, checking, transforming and writing XMI.
func (s *suite) view(query string) usage {
	s.Helper()
	return s.measure(s.program, "view", "-o", filepath.Join(s.TempDir(), "view.xmi"), query)
}

// buildLoader compiles Load.java, and returns the class path that runs it.
func buildLoader(t testing.TB) string {
	t.Helper()
	jars := *emfJars
	if jars == "" {
		found, _ := filepath.Glob("/usr/share/java/eclipse-emf-*.jar")
		if found == nil {
			testenv.Missing(t, "EMF: Debian's libeclipse-emf-ecore-xmi-java, or the flag -emf")
		}
		jars = strings.Join(found, ":")
	}
	classes := t.TempDir()
	runCommand(t, testenv.Tool(t, "javac"), "-cp", jars, "-d", classes, "testdata/Load.java")
	return classes + ":" + jars
}

// load measures how EMF loads the models of a rover.
func (s *suite) load(dir string) usage {
	s.Helper()
	args := []string{"-cp", s.classPath, "Load"}
	for _, name := range []string{"simulation.ecore", "hardware.ecore", "simulation.xmi", "hardware.xmi"} {
		args = append(args, filepath.Join(dir, "models", name))
	}
	return s.measure("java", args...)
}
