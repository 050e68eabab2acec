package lsptest

import (
	"cmp"
	"os"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A Buffer is a text in the editor. Its offsets count bytes.
type Buffer struct {
	URI     string
	Text    string
	Version int

	client *Client
}

// Open opens a buffer with a text, whatever is on the disk.
func (c *Client) Open(uri, text string) *Buffer {
	c.t.Helper()
	c.Notify("textDocument/didOpen", Object{"textDocument": Object{"uri": uri, "languageId": "neojoin", "version": 1, "text": text}})
	return &Buffer{URI: uri, Text: text, Version: 1, client: c}
}

// OpenFile opens a file in UTF-8.
func (c *Client) OpenFile(path string) *Buffer {
	c.t.Helper()
	return c.Open(URI(path), c.Peek(path).Text)
}

// Peek reads a file for its positions, without telling the server.
func (c *Client) Peek(path string) *Buffer {
	c.t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		c.t.Fatal(err)
	}
	return &Buffer{URI: URI(path), Text: string(text), client: c}
}

// Close closes the buffer.
func (b *Buffer) Close() { b.client.Notify("textDocument/didClose", b.Params()) }

// Save writes the buffer to its file.
func (b *Buffer) Save() {
	b.client.t.Helper()
	if err := os.WriteFile(Path(b.URI), []byte(b.Text), 0o666); err != nil {
		b.client.t.Fatal(err)
	}
	b.client.Notify("textDocument/didSave", b.Params())
}

// Edit replaces the text between two offsets. It does not wait for the server.
func (b *Buffer) Edit(start, end int, text string) {
	b.change(Object{"range": b.Range(start, end), "text": text}, b.Text[:start]+text+b.Text[end:])
}

// Replace replaces the first occurrence of old, which must exist.
func (b *Buffer) Replace(old, text string) {
	b.client.t.Helper()
	start := b.Index(old)
	b.Edit(start, start+len(old), text)
}

// SetText sends a whole new text.
func (b *Buffer) SetText(text string) { b.change(Object{"text": text}, text) }

func (b *Buffer) change(change Object, result string) {
	b.Text = result
	b.Version++
	b.client.Notify("textDocument/didChange", Object{
		"textDocument":   Object{"uri": b.URI, "version": b.Version},
		"contentChanges": []Object{change},
	})
}

// Index returns the offset of the first occurrence of part, which must exist.
func (b *Buffer) Index(part string) int {
	b.client.t.Helper()
	offset := strings.Index(b.Text, part)
	if offset < 0 {
		b.client.t.Fatalf("%s has no %q", b.URI, part)
	}
	return offset
}

// Checked waits for the first diagnostics of the present version.
func (b *Buffer) Checked() Published {
	b.client.t.Helper()
	return b.client.AwaitDiagnostics(b.URI, func(p Published) bool { return p.Version == b.Version })
}

// Settled waits for the final diagnostics, with those that depend on instance
// models. It asks for the overlaps, which the server gives only after them.
func (b *Buffer) Settled() Published {
	b.client.t.Helper()
	if err := b.client.Execute("neojoin.showOverlaps", Object{"uri": b.URI}, nil); err != nil {
		b.client.t.Fatalf("neojoin.showOverlaps: %v", err)
	}
	return b.Checked()
}

// Params returns the parameters of a request about the buffer, with further keys and values.
func (b *Buffer) Params(more ...any) Object {
	params := Object{"textDocument": Object{"uri": b.URI}}
	for pair := range slices.Chunk(more, 2) {
		params[pair[0].(string)] = pair[1]
	}
	return params
}

// At is Params with the position of an offset.
func (b *Buffer) At(offset int, more ...any) Object {
	return b.Params(append(more, "position", b.Position(offset))...)
}

// Range returns the range between two offsets.
func (b *Buffer) Range(start, end int) Range { return Range{b.Position(start), b.Position(end)} }

// Position returns the position of an offset.
func (b *Buffer) Position(offset int) (p Position) {
	for i, r := range b.Text[:offset] {
		p = b.advance(p, i, r)
	}
	return p
}

// Offset is the inverse of Position. It fails the test for a position that is not in the text.
func (b *Buffer) Offset(want Position) int {
	b.client.t.Helper()
	var p Position
	for i, r := range b.Text {
		if p == want {
			return i
		}
		p = b.advance(p, i, r)
	}
	if p != want {
		b.client.t.Fatalf("%s has no position %+v in:\n%s", b.URI, want, b.Text)
	}
	return len(b.Text)
}

// advance returns the position after the character r, which is at p and at offset.
func (b *Buffer) advance(p Position, offset int, r rune) Position {
	switch {
	case r == '\n', r == '\r' && !strings.HasPrefix(b.Text[offset:], "\r\n"):
		return Position{Line: p.Line + 1}
	case b.client.utf8:
		return Position{p.Line, p.Character + utf8.RuneLen(r)}
	default:
		return Position{p.Line, p.Character + utf16.RuneLen(r)}
	}
}

// Slice returns the text of a range.
func (b *Buffer) Slice(r Range) string {
	b.client.t.Helper()
	return b.Text[b.Offset(r.Start):b.Offset(r.End)]
}

// Edited returns what the text would be after the edits, which must not overlap.
func (b *Buffer) Edited(edits []TextEdit) string {
	b.client.t.Helper()
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(x, y TextEdit) int { return cmp.Compare(b.Offset(x.Range.Start), b.Offset(y.Range.Start)) })
	var text strings.Builder
	done := 0
	for _, edit := range edits {
		start := b.Offset(edit.Range.Start)
		if start < done {
			b.client.t.Fatalf("the edits overlap: %+v", edits)
		}
		text.WriteString(b.Text[done:start] + edit.NewText)
		done = b.Offset(edit.Range.End)
	}
	return text.String() + b.Text[done:]
}
