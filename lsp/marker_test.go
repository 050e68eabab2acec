package lsp_test

import (
	"fmt"
	"go/ast"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/google/go-cmp/cmp"

	"neojoin/internal/testing/lsptest"
)

// A marker is one call in a fixture. Its methods take the arguments from left to right.
type marker struct {
	*fixture
	name string
	args []ast.Expr

	file       string
	start, end int // the offsets of its line in the file
	line       int // in the archive
}

// A place is a range of a file, with a cursor.
type place struct {
	*lsptest.Buffer
	start, end, cursor int
}

func (p place) params(more ...any) object { return p.At(p.cursor, more...) }
func (p place) span() lsptest.Range       { return p.Range(p.start, p.end) }

func (m *marker) buffer() *lsptest.Buffer { return m.buffers[m.file] }

func (m *marker) errorf(format string, args ...any) {
	m.t.Errorf("%s:%d: %s: %s", m.path, m.line, m.name, fmt.Sprintf(format, args...))
}

func (m *marker) fatalf(format string, args ...any) {
	m.errorf(format, args...)
	m.t.FailNow()
}

func (m *marker) next() (arg ast.Expr) {
	if len(m.args) == 0 {
		m.fatalf("an argument is missing")
	}
	arg, m.args = m.args[0], m.args[1:]
	return arg
}

func asCall(expr ast.Expr) (name string, args []ast.Expr) {
	if call, ok := expr.(*ast.CallExpr); ok {
		if ident, ok := call.Fun.(*ast.Ident); ok {
			return ident.Name, call.Args
		}
	}
	return "", nil
}

func (m *marker) ident(arg ast.Expr) string {
	ident, ok := arg.(*ast.Ident)
	if !ok {
		m.fatalf("an argument must be a name")
	}
	return ident.Name
}

func (m *marker) text(arg ast.Expr) string {
	literal, ok := arg.(*ast.BasicLit)
	if !ok || literal.Kind != token.STRING {
		m.fatalf("an argument must be a string")
	}
	text, _ := strconv.Unquote(literal.Value) // the parser has accepted it
	return text
}

func (m *marker) place() place { return m.placeOf(m.next()) }

func (m *marker) placeOf(arg ast.Expr) place {
	if ident, ok := arg.(*ast.Ident); ok {
		named, known := m.places[ident.Name]
		if !known {
			m.fatalf("no loc is named %s", ident.Name)
		}
		return named
	}
	pattern, line := m.text(arg), m.buffer().Text[m.start:m.end]
	bare := strings.NewReplacer("‸", "", "«", "", "»", "").Replace
	at := strings.Index(line, bare(pattern))
	if at < 0 {
		m.fatalf("%q is not in the line %q", bare(pattern), line)
	}
	offsetOf := func(sign string, otherwise int) int {
		if before, _, found := strings.Cut(pattern, sign); found {
			return m.start + at + len(bare(before))
		}
		return otherwise
	}
	start := offsetOf("«", offsetOf("‸", m.start+at))
	end := offsetOf("»", offsetOf("‸", m.start+at+len(bare(pattern))))
	return place{m.buffer(), start, end, offsetOf("‸", start)}
}

// call sends a request that must succeed.
func (m *marker) call(method string, params object, result any) {
	if err := m.client.Try(method, params, result); err != nil {
		m.fatalf("%v", err)
	}
}

// want checks a text against the remaining arguments.
func (m *marker) want(got string) {
	got = m.relative(got)
	if len(m.args) == 0 && got != "" {
		m.errorf("want nothing, got:\n%s", got)
	}
	for _, arg := range m.args {
		switch arg := arg.(type) {
		case *ast.Ident:
			m.wantGolden(arg.Name, got)
		case *ast.UnaryExpr:
			if part := m.text(arg.X); strings.Contains(got, part) {
				m.errorf("want no %q in:\n%s", part, got)
			}
		default:
			if part := m.text(arg); !strings.Contains(got, part) {
				m.errorf("want %q in:\n%s", part, got)
			}
		}
	}
}

// wantOrError is want for a request that may be refused.
func (m *marker) wantOrError(got string, err error) {
	if err != nil {
		got = "error: " + err.Error()
	}
	m.want(got)
}

func (m *marker) wantGolden(name, got string) {
	got = strings.TrimSuffix(got, "\n") + "\n"
	if diff := cmp.Diff(m.golden(name, got), got); diff != "" {
		m.errorf("the answer differs from @%s (-want +got):\n%s", name, diff)
	}
}

// wantItems checks a list against the remaining arguments.
func (m *marker) wantItems(got []string) {
	if len(m.args) == 0 && len(got) > 0 {
		m.errorf("want nothing, got %q", got)
	}
	rest := got
	for _, arg := range m.args {
		switch arg := arg.(type) {
		case *ast.Ident:
			m.wantGolden(arg.Name, strings.Join(got, "\n"))
		case *ast.UnaryExpr:
			if item := m.text(arg.X); slices.Contains(got, item) {
				m.errorf("want no %q in %q", item, got)
			}
		default:
			i := slices.Index(rest, m.text(arg))
			if i < 0 {
				m.errorf("%q is missing or out of order in %q", m.text(arg), got)
			}
			rest = rest[i+1:]
		}
	}
}

// wantPlaces checks that the remaining arguments are the locations, in any order.
func (m *marker) wantPlaces(got []lsptest.Location) {
	for _, arg := range m.args {
		i := slices.IndexFunc(got, func(l lsptest.Location) bool { return m.fits(arg, l) })
		if i < 0 {
			m.errorf("argument %d of the places is not among %s", slices.Index(m.args, arg)+1, m.describe(got))
			return
		}
		got = slices.Delete(got, i, i+1)
	}
	if len(got) > 0 {
		m.errorf("also got %s", m.describe(got))
	}
}

func (m *marker) fits(arg ast.Expr, l lsptest.Location) bool {
	path := lsptest.Path(l.URI)
	if name, args := asCall(arg); name == "in" && len(args) == 2 {
		return strings.HasSuffix(filepath.ToSlash(path), m.text(args[0])) && strings.Contains(m.lineAt(l), m.text(args[1]))
	}
	p := m.placeOf(arg)
	return path == lsptest.Path(p.URI) && l.Range == p.span()
}

func (m *marker) lineAt(l lsptest.Location) string {
	return strings.Split(m.client.Peek(lsptest.Path(l.URI)).Text, "\n")[l.Range.Start.Line]
}

func (m *marker) describe(locations []lsptest.Location) string {
	var list []string
	for _, l := range locations {
		text := m.client.Peek(lsptest.Path(l.URI)).Slice(l.Range)
		list = append(list, fmt.Sprintf("%s:%d:%d %q", m.relative(l.URI), l.Range.Start.Line+1, l.Range.Start.Character+1, text))
	}
	return fmt.Sprint(list)
}
