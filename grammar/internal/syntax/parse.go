// Package syntax turns text into a syntax tree, in four steps: the scanner cuts
// it into tokens; the outline pairs brackets and tells names from keywords; the
// driver runs the generated parser and keeps it going after errors; the builder
// makes the tree from the parser's contexts.
package syntax

import (
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// A Result is all that is known of a text.
type Result struct {
	Tree     *ast.File
	Errors   []source.Diagnostic
	Tokens   []Token // the last one is EOF
	Comments []source.Span
}

// Parse reads a file.
func Parse(file *source.File) Result {
	if len(file.Text) > MaxSize {
		return refuse(file)
	}
	log := newErrorLog(file)
	result := parse(log, false)
	if len(result.Errors) > 0 && hasLongString(result.Tokens) {
		// A string may span lines, but more likely it lacks its closing quote
		// and has turned the rest of the file inside out.
		if retry := parse(newErrorLog(file), true); log.oddQuotes || len(retry.Errors) <= len(result.Errors) {
			return retry
		}
	}
	return result
}

// Scan gives the Tokens and Comments that Parse would, mostly without parsing.
func Scan(file *source.File) Result {
	if len(file.Text) <= MaxSize {
		if tokens, comments := outline(newErrorLog(file), false); !hasLongString(tokens) && !needsParser(tokens) {
			return Result{Tokens: tokens, Comments: comments}
		}
	}
	return Parse(file)
}

func outline(log *errorLog, shortStrings bool) ([]Token, []source.Span) {
	tokens, comments := scan(log, shortStrings)
	pairBrackets(tokens)
	markNames(tokens, log)
	return tokens, comments
}

func parse(log *errorLog, shortStrings bool) Result {
	tokens, comments := outline(log, shortStrings)
	tree := (&builder{log: log}).file(newDriver(tokens, log).run())
	return Result{Tree: tree, Errors: log.diagnostics(), Tokens: tokens, Comments: comments}
}

func refuse(file *source.File) Result {
	tooLarge := file.Location(source.Span{}).Diagnosticf(source.Error, codeSyntaxLimit,
		"the file has %d bytes, more than the limit of %d MiB; split it into several views", len(file.Text), MaxSize>>20)
	return Result{Tree: &ast.File{Range: ast.Range{End: len(file.Text)}}, Errors: []source.Diagnostic{tooLarge}}
}
