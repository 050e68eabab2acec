package writeback

import (
	"errors"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"neojoin/internal/source"
)

// A node is a JSON value with its place.
type node struct {
	span     source.Span
	kind     jsontext.Kind
	text     string // of a string, a number or a boolean
	elements []*node
	name     *node // in an object
}

// member returns that of an object, or nil.
func (n *node) member(name string) *node {
	for _, m := range n.elements {
		if m.name != nil && m.name.text == name {
			return m
		}
	}
	return nil
}

// parseJSON refuses duplicate names and broken characters too. Where it fails, it returns the offset.
func parseJSON(text string) (root *node, offset int, err error) {
	decoder := jsontext.NewDecoder(strings.NewReader(text))
	if root, err = parseNode(decoder, text); err == nil {
		if offset = len(text) - len(strings.TrimLeft(text[decoder.InputOffset():], " \t\r\n")); offset < len(text) {
			return nil, offset, errors.New("more follows its end")
		}
		return root, 0, nil
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok && !errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, int(syntax.ByteOffset), syntax.Err
	}
	return nil, len(text), errors.New("it ends too soon")
}

func parseNode(decoder *jsontext.Decoder, text string) (*node, error) {
	start := len(text) - len(strings.TrimLeft(text[decoder.InputOffset():], " \t\r\n,:"))
	token, err := decoder.ReadToken()
	if err != nil {
		return nil, err
	}
	n := &node{kind: token.Kind(), text: token.String(), span: source.Span{Start: start, End: int(decoder.InputOffset())}}
	if n.kind != '{' && n.kind != '[' {
		return n, nil
	}
	for next := decoder.PeekKind(); next != '}' && next != ']'; next = decoder.PeekKind() {
		var name *node
		if n.kind == '{' {
			if name, err = parseNode(decoder, text); err != nil {
				return nil, err
			}
		}
		element, err := parseNode(decoder, text)
		if err != nil {
			return nil, err
		}
		element.name, n.elements = name, append(n.elements, element)
	}
	_, err = decoder.ReadToken()
	return n, err
}
