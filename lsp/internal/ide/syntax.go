package ide

import (
	"slices"
	"strings"

	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

func contains(outer, inner source.Span) bool {
	return outer.Start <= inner.Start && inner.End <= outer.End
}

func point(offset int) source.Span { return source.Span{Start: offset, End: offset} }

// A path leads from a node, usually the file, down to another.
type path []ast.Node

// pathTo returns the nodes that hold all of a span, which must not be empty.
func pathTo(root ast.Node, span source.Span) (p path) {
	ast.Inspect(root, func(node ast.Node) bool {
		inside := contains(node.Span(), span)
		if inside {
			p = append(p, node)
		}
		return inside
	})
	return p
}

// up returns the node n steps above the innermost, or nil.
func (p path) up(n int) ast.Node {
	if n >= len(p) {
		return nil
	}
	return p[len(p)-1-n]
}

// innermost returns the last node of type N, or nil.
func innermost[N ast.Node](p path) (none N) {
	for _, node := range slices.Backward(p) {
		if found, ok := node.(N); ok {
			return found
		}
	}
	return none
}

// written reports whether a name is there, as against absent or missing.
func written(name *ast.Ident) bool { return name != nil && name.Name != "" }

// lastName returns the name that an expression ends in, or nil.
func lastName(e ast.Expr) *ast.Ident {
	switch e := e.(type) {
	case *ast.Ident:
		return e
	case *ast.Member:
		return e.Name
	case *ast.Paren:
		return lastName(e.X)
	case *ast.Call:
		return lastName(e.Fun)
	}
	return nil
}

// escapeQualified writes a name with dots as the text needs it.
func escapeQualified(name string) string {
	parts := strings.Split(name, ".")
	for i, part := range parts {
		parts[i] = grammar.Escape(part)
	}
	return strings.Join(parts, ".")
}

func hasLineEnd(text string) bool { return strings.ContainsAny(text, "\r\n") }

const whiteSpace = " \t\r\n"

// trim returns span without the white space at its ends.
func trim(file *source.File, span source.Span) source.Span {
	span.Start = span.End - len(strings.TrimLeft(file.Slice(span), whiteSpace))
	span.End = span.Start + len(strings.TrimRight(file.Slice(span), whiteSpace))
	return span
}

// interior returns what stands between the brackets of a node, if it has any.
func interior(file *source.File, node ast.Node) (span source.Span, ok bool) {
	span = node.Span()
	switch node := node.(type) {
	case *ast.Body, *ast.Block, *ast.Paren, *ast.Modifiers, *ast.Lambda:
	case *ast.Collection:
		span.Start = min(span.Start+len("#"), span.End)
	case *ast.Switch:
		span = trim(file, source.Span{Start: node.X.Span().End, End: span.End})
	case *ast.Call:
		if span.Start = node.Open.Start; ast.Present(node.Close) {
			span.End = node.Close.End
		}
		if !ast.Present(node.Open) {
			return span, false
		}
	default:
		return span, false
	}
	// A bracket at either end may be a child's, where the node has none or lacks its closer.
	owns := func(offset int, brackets string) bool {
		return strings.IndexByte(brackets, file.Text[offset]) >= 0 && len(pathTo(node, source.Span{Start: offset, End: offset + 1})) == 1
	}
	if !ast.Present(span) || !owns(span.Start, "([{") {
		return span, false
	}
	if span.Start++; owns(span.End-1, ")]}") {
		span.End--
	}
	return span, true
}
