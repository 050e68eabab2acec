package exprcheck

import (
	"fmt"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/base/suggest"
	"neojoin/internal/source"
)

// invalid stands in for an expression whose error is reported elsewhere.
func (c *checker) invalid(span source.Span) expr.Expr {
	c.failed = true
	return expr.NewInvalid(span)
}

func (c *checker) errorf(span source.Span, code source.Code, format string, args ...any) expr.Expr {
	return c.errorWith(span, code, fmt.Sprintf(format, args...))
}

func (c *checker) errorWith(span source.Span, code source.Code, message string, fixes ...source.Fix) expr.Expr {
	c.report(source.Error, span, code, message, fixes)
	return c.invalid(span)
}

func (c *checker) warn(span source.Span, code source.Code, message string, fixes ...source.Fix) {
	c.report(source.Warning, span, code, message, fixes)
}

func (c *checker) report(severity source.Severity, span source.Span, code source.Code, message string, fixes []source.Fix) {
	c.Report(source.Diagnostic{Location: c.File.Location(span), Severity: severity, Code: code, Message: message, Fixes: fixes})
}

// extension notes the use of something that the Java implementation lacks.
func (c *checker) extension(span source.Span, what string, fixes ...source.Fix) {
	if c.Portable {
		c.report(source.Error, span, codeNotPortable, what+" is an extension, which a portable query cannot use", fixes)
	}
}

// misspelled reports an unknown name with the candidate that was probably meant, or else with advice.
func (c *checker) misspelled(name *ast.Ident, code source.Code, message string, candidates []string, advice string) expr.Expr {
	if meant, ok := suggest.Closest(name.Name, candidates); ok {
		return c.errorWith(name.Span(), code, fmt.Sprintf("%s; did you mean %q?", message, meant), replace(name.Span(), grammar.Escape(meant)))
	}
	if advice != "" {
		message += "; " + advice
	}
	return c.errorWith(name.Span(), code, message)
}

func replace(span source.Span, text string) source.Fix {
	return source.Fix{Title: fmt.Sprintf("Change to %q", text), Edits: []source.Edit{{Span: span, Text: text}}}
}

// excerpt returns the text of span for a message, on one line and cut short.
func (c *checker) excerpt(span source.Span) string {
	const limit = 40
	text := []rune(strings.Join(strings.Fields(c.File.Slice(span)), " "))
	if len(text) > limit {
		return string(text[:limit-3]) + "..."
	}
	return string(text)
}

// enumerate joins the first few words, as in "a, b and c".
func enumerate(words []string, conjunction string) string {
	const limit = 8
	switch n := len(words); {
	case n > limit:
		return fmt.Sprintf("%s %s %d more", strings.Join(words[:limit-1], ", "), conjunction, n-limit+1)
	case n > 1:
		return strings.Join(words[:n-1], ", ") + " " + conjunction + " " + words[n-1]
	}
	return strings.Join(words, "")
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
