//go:build unix

package bench

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"neojoin/internal/testing/lsptest"
	"neojoin/internal/testing/rovertest"
)

// An editor is a client of the built program's language server.
type editor struct {
	*suite
	*lsptest.Client
	pid int
}

func (s *suite) startEditor(folders ...string) editor {
	s.Helper()
	server := exec.Command(s.program, "lsp")
	in, _ := server.StdinPipe()
	out, _ := server.StdoutPipe()
	if err := server.Start(); err != nil {
		s.Fatal(err)
	}
	s.Cleanup(func() { _ = server.Wait() }) // after the client has told it to exit
	return editor{s, lsptest.Connect(s, out, in, lsptest.Options{Folders: folders, Capabilities: lsptest.Rich()}), server.Process.Pid}
}

// open saves a query, opens it, and waits until the server has nothing left to do.
func (e editor) open(dir, name, text string) *lsptest.Buffer {
	e.Helper()
	buffer := e.OpenFile(rovertest.WriteText(e, filepath.Join(dir, name), text))
	if published := buffer.Settled(); published.HasErrors() {
		e.Fatalf("%s: %+v", name, published)
	}
	return buffer
}

func timed(do func()) time.Duration {
	start := time.Now()
	do()
	return time.Since(start)
}

// Latencies are the times from an edit or a request to its answer.
type latencies struct{ diagnostics, completion, hover []time.Duration }

// typeOnce adds or deletes a character in lastQuery, and waits for the diagnostics.
func (e editor) typeOnce(buffer *lsptest.Buffer) time.Duration {
	at, start := buffer.Index("last := 1")+len("last := 1"), time.Now()
	if buffer.Text[at] == '0' {
		buffer.Edit(at, at+1, "")
	} else {
		buffer.Edit(at, at, "0")
	}
	buffer.Checked()
	return e.ArrivedAt("textDocument/publishDiagnostics").Sub(start)
}

// work types in a longQuery, and after each key asks for a completion and a hover.
func (e editor) work(buffer *lsptest.Buffer, l *latencies) {
	ask := func(method string, offset int) time.Duration {
		params := buffer.At(offset)
		var answer any
		took := timed(func() { e.Call("textDocument/"+method, params, &answer) })
		if answer == nil {
			e.Fatalf("%s has no answer", method)
		}
		return took
	}
	l.diagnostics = append(l.diagnostics, e.typeOnce(buffer))
	l.completion = append(l.completion, ask("completion", buffer.Index("copied = element.")+len("copied = element.")))
	l.hover = append(l.hover, ask("hover", buffer.Index("Listed")))
}

type preview struct {
	Stale bool
	Total int
	Text  string
}

func (e editor) preview(uri string) {
	var p preview
	if err := e.Execute("neojoin.previewView", lsptest.Object{"uri": uri}, &p); err != nil || p.Stale || p.Total == 0 {
		e.Errorf("the preview is %+v: %v", p, err)
	}
}

// workWhileBusy works for as long as the server takes to preview another file from a cold start.
func (e editor) workWhileBusy(buffer *lsptest.Buffer, busy string, l *latencies) {
	done := make(chan struct{})
	other := e.OpenFile(busy)
	go func() {
		defer close(done)
		e.preview(other.URI)
	}()
	for {
		e.work(buffer, l)
		select {
		case <-done:
			other.Close()
			return
		default:
		}
	}
}

// previewTimes opens ten queries and previews them, and then saves changes to one.
func (e editor) previewTimes(dir string) (first, again time.Duration) {
	path := rovertest.WriteText(e, filepath.Join(dir, "ten.nj"), joinQueries(10))
	var buffer *lsptest.Buffer
	first = timed(func() {
		buffer = e.OpenFile(path)
		e.preview(buffer.URI)
	})
	var times []time.Duration
	for i := range 5 {
		e.Drop("neojoin/preview")
		var p preview
		times = append(times, timed(func() {
			at := buffer.Index("sensor.resolution > ") + len("sensor.resolution > ")
			buffer.Edit(at, at+2, strconv.Itoa(12+8*(i%2)))
			buffer.Save()
			e.Next("neojoin/preview", &p)
		}))
		if p.Stale || p.Total == 0 {
			e.Fatalf("the preview is %+v", p)
		}
		buffer.Settled()
	}
	return first, percentile(times, 50)
}

// resident returns the server's resident memory in MB.
func (e editor) resident() float64 {
	out, err := exec.Command("ps", "-o", "rss=", "-p", strconv.Itoa(e.pid)).Output()
	kilobytes, parseErr := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
	if err != nil || parseErr != nil {
		e.Fatal(err, parseErr)
	}
	return kilobytes / 1024
}

// saveBlocks replaces a rover's blocks by the first ones with some more in front. It streams, since a large
// benchmark process would count towards the peak memory of those that it starts.
func (s *suite) saveBlocks(dir, blocks string) {
	path, aside := filepath.Join(dir, "models", "simulation.xmi"), dir+".xmi"
	_ = os.Link(path, aside) // it is there from the first call on
	original, err := os.Open(aside)
	if err != nil {
		s.Fatal(err)
	}
	defer func() { _ = original.Close() }()
	rovertest.WriteFile(s, aside+".new", func(w io.Writer) {
		start, _ := io.ReadAll(io.LimitReader(original, 4096))
		fmt.Fprint(w, strings.Replace(string(start), "  <blocks ", blocks+"  <blocks ", 1))
		_, _ = io.Copy(w, original)
	})
	if err := os.Rename(aside+".new", path); err != nil {
		s.Fatal(err)
	}
}

// awaitName returns the time from now to the arrival of the first preview that has a name.
func (e editor) awaitName(name string) time.Duration {
	start := time.Now()
	for p := (preview{}); p.Stale || !strings.Contains(p.Text, name); {
		e.Next("neojoin/preview", &p)
	}
	return e.ArrivedAt("neojoin/preview").Sub(start)
}
