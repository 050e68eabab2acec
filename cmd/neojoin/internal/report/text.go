// Package report prints diagnostics: as text with the source line and a caret, and as JSON.
package report

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"neojoin/internal/base/decode"
	"neojoin/internal/base/escape"
	"neojoin/internal/source"
)

// No line is shown from a bigger file.
const maxFileSize = 256 << 20

// A style is the parameter of an ANSI sequence that selects a colour.
type style string

const (
	bold  style = "1"
	faint style = "2"
	green style = "1;32"
	cyan  style = "1;36"
)

var severityStyles = map[source.Severity]style{
	source.Error: "1;31", source.Warning: "1;33", source.Information: "1;34", source.Hint: green,
}

// A Printer prints diagnostics as text. It reads the files that they point into, once each.
type Printer struct {
	Color bool
	files map[string]*source.File
}

// Print writes the diagnostics to w.
func (p *Printer) Print(w io.Writer, diagnostics []source.Diagnostic) error {
	out := bufio.NewWriter(w)
	for _, d := range diagnostics {
		s := severityStyles[d.Severity]
		fmt.Fprintf(out, "%s%s %s %s\n", p.place(d.Location), p.paint(s, d.Severity.String()+":"),
			escape.Terminal(d.Message), p.paint(faint, "["+string(d.Code)+"]"))
		p.printExcerpt(out, "", d.Location, s)
		if d.Severity > source.Warning {
			continue // the notes on what is merely worth knowing would bury the errors
		}
		for _, related := range d.Related {
			fmt.Fprintf(out, "  %s%s %s\n", p.place(related.Location), p.paint(cyan, "note:"), escape.Terminal(related.Message))
			p.printExcerpt(out, "  ", related.Location, cyan)
		}
		for _, fix := range d.Fixes {
			fmt.Fprintf(out, "  %s %s\n", p.paint(green, "fix:"), escape.Terminal(fix.Title))
		}
	}
	return out.Flush()
}

func (p *Printer) paint(s style, text string) string {
	if !p.Color {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

func (p *Printer) place(l source.Location) string {
	if l.Path == "" {
		return ""
	}
	l.Path = Path(l.Path)
	return p.paint(bold, escape.Terminal(l.String())+":") + " "
}

func (p *Printer) printExcerpt(out *bufio.Writer, indent string, l source.Location, s style) {
	if l.Start.Line == 0 {
		return
	}
	file := p.file(l.Path)
	if file == nil || l.Start.Line > file.LineCount() {
		return
	}
	e := excerptAt(file, l)
	number := fmt.Sprintf("%5d", l.Start.Line)
	fmt.Fprintln(out, strings.TrimRight(indent+p.paint(faint, number+" |")+" "+e.text, " "))
	fmt.Fprintf(out, "%s%s %s%s\n", indent, p.paint(faint, strings.Repeat(" ", len(number))+" |"),
		strings.Repeat(" ", e.start), p.paint(s, "^"+strings.Repeat("~", e.length-1)))
}

// file returns the text at path, or nil if it cannot be read a second time.
func (p *Printer) file(path string) *source.File {
	file, known := p.files[path]
	if !known {
		if p.files == nil {
			p.files = map[string]*source.File{}
		}
		file = read(path)
		p.files[path] = file
	}
	return file
}

func read(path string) *source.File {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > maxFileSize {
		return nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil
	}
	if extension := filepath.Ext(path); extension != ".nj" && extension != ".toml" {
		if decoded, err := decode.XML(content); err == nil {
			return source.NewFile(path, string(decoded))
		}
	}
	text, err := decode.Text(content)
	if err != nil {
		return nil
	}
	return source.NewFile(path, text)
}

// Path returns a path as the user would type it: relative, if it lies in the current folder.
func Path(path string) string {
	folder, err := os.Getwd()
	if err != nil || !filepath.IsAbs(path) {
		return path
	}
	if relative, err := filepath.Rel(folder, path); err == nil && filepath.IsLocal(relative) {
		return relative
	}
	return path
}

// Summary counts errors and warnings, as in "2 errors, 1 warning". It is empty if there are none.
func Summary(diagnostics []source.Diagnostic) string {
	counts := map[source.Severity]int{}
	for _, d := range diagnostics {
		counts[d.Severity]++
	}
	var parts []string
	for _, severity := range []source.Severity{source.Error, source.Warning} {
		if n := counts[severity]; n == 1 {
			parts = append(parts, "1 "+severity.String())
		} else if n > 1 {
			parts = append(parts, fmt.Sprintf("%d %ss", n, severity))
		}
	}
	return strings.Join(parts, ", ")
}
