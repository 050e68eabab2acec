package lsp

import (
	"context"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"neojoin/internal/source"
	"neojoin/lsp/internal/ide"
)

// legend uses standard names only, so that every theme has colours for them.
var legend = protocol.SemanticTokensLegend{
	TokenTypes: []string{
		"keyword", "modifier", "namespace", "class", "type", "enum", "enumMember", "property",
		"variable", "parameter", "method", "operator", "string", "number", "comment",
	},
	TokenModifiers: []string{"declaration", "abstract", "defaultLibrary"},
}

var tokenTypes = map[ide.Kind]string{
	ide.Keyword:   "keyword",
	ide.Modifier:  "modifier",
	ide.Package:   "namespace",
	ide.Class:     "class",
	ide.DataType:  "type",
	ide.Enum:      "enum",
	ide.Literal:   "enumMember",
	ide.Attribute: "property",
	ide.Reference: "property",
	ide.Variable:  "variable",
	ide.Parameter: "parameter",
	ide.Function:  "method",
	ide.Operator:  "operator",
	ide.String:    "string",
	ide.Number:    "number",
	ide.Comment:   "comment",
}

func (d *document) allTokens(context.Context, *protocol.SemanticTokensParams) (any, error) {
	return d.tokens(source.Span{End: len(d.file.Text)}), nil
}

func (d *document) rangeTokens(_ context.Context, params *protocol.SemanticTokensRangeParams) (any, error) {
	return d.tokens(d.span(params.Range)), nil
}

// tokens encodes the tokens that meet a span, each relative to the one before.
func (d *document) tokens(within source.Span) *protocol.SemanticTokens {
	data := []uint32{}
	var last protocol.Position
	for _, token := range ide.Tokens(d.static()) {
		kind := slices.Index(legend.TokenTypes, tokenTypes[token.Kind])
		if kind < 0 || token.Span.End <= within.Start || token.Span.Start >= within.End {
			continue
		}
		for _, r := range d.lineRanges(token.Span) {
			if r.Start.Line != last.Line {
				last.Character = 0
			}
			data = append(data, r.Start.Line-last.Line, r.Start.Character-last.Character,
				r.End.Character-r.Start.Character, uint32(kind), modifierBits(token))
			last = r.Start
		}
	}
	return &protocol.SemanticTokens{Data: data}
}

// lineRanges splits a span at its line ends, since few clients take a token of several lines.
func (m *mapper) lineRanges(span source.Span) (ranges []protocol.Range) {
	for span.Start < span.End {
		length := strings.IndexAny(m.file.Slice(span), "\r\n")
		if length < 0 {
			length = span.End - span.Start
		}
		if length > 0 {
			ranges = append(ranges, m.rangeOf(source.Span{Start: span.Start, End: span.Start + length}))
		}
		span.Start += length + 1
	}
	return ranges
}

func modifierBits(token ide.Token) (bits uint32) {
	for i, set := range []bool{token.Declaration, token.Abstract, token.Builtin} { // as in the legend
		if set {
			bits |= 1 << i
		}
	}
	return bits
}
