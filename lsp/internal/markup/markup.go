// Package markup builds the text of hovers and documentation, to be shown as
// Markdown or as plain text. Whatever strings go in come out as text: a name or
// a value from a model can never become a link, an image or HTML.
package markup

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Text is a sequence of blocks. The zero value is empty; join texts with append.
type Text []Block

// A Block is a paragraph, a heading, code, a list or a table.
type Block struct{ markdown, plain string }

// Markdown returns t as GitHub-flavoured Markdown.
func (t Text) Markdown() string { return t.join(func(b Block) string { return b.markdown }) }

// Plain returns t for a client without Markdown.
func (t Text) Plain() string { return t.join(func(b Block) string { return b.plain }) }

func (t Text) join(form func(Block) string) string {
	var parts []string
	for _, block := range t {
		if block.plain != "" {
			parts = append(parts, form(block))
		}
	}
	return strings.Join(parts, "\n\n")
}

// Paragraph returns running text. Blank lines in it are kept; an empty one is left out.
func Paragraph(text string) Block {
	var plain, markdown []string
	for line := range strings.Lines(strings.TrimSpace(text)) {
		line = printable(strings.TrimSpace(line))
		plain, markdown = append(plain, line), append(markdown, escapeLine(line))
	}
	return Block{strings.Join(markdown, "\n"), strings.Join(plain, "\n")}
}

// Heading returns a line in bold.
func Heading(text string) Block {
	text = printable(strings.TrimSpace(text))
	return Block{"**" + escape(text) + "**", text}
}

// Code returns preformatted text, highlighted as language if the client can.
func Code(language, text string) Block {
	lines := strings.Split(strings.TrimRight(strings.ReplaceAll(text, "\r\n", "\n"), "\n"), "\n")
	for i, line := range lines {
		lines[i] = printable(strings.ReplaceAll(line, "\t", "    "))
	}
	text = strings.Join(lines, "\n")
	fence := "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return Block{fence + language + "\n" + text + "\n" + fence, text}
}

// List returns a bulleted list.
func List(items ...string) Block {
	var plain, markdown []string
	for _, item := range items {
		item = printable(strings.TrimSpace(item))
		plain, markdown = append(plain, "- "+item), append(markdown, "- "+escapeLine(item))
	}
	return Block{strings.Join(markdown, "\n"), strings.Join(plain, "\n")}
}

// tableWidth is how many characters a table may take, so that its lines fit in a hover.
const tableWidth = 88

// Table returns rows of equal length, of which the first is the header. It is
// laid out as code, since terminal editors show Markdown's tables unaligned.
// If it is too wide, the cells of the widest columns are cut.
func Table(rows [][]string) Block {
	if len(rows) == 0 {
		return Block{}
	}
	widths := columnWidths(rows)
	var table strings.Builder
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			letters := []rune(printable(cell))
			if len(letters) > widths[i] {
				letters = append(letters[:widths[i]-1], '…')
			}
			line += fmt.Sprintf("%-*s  ", widths[i], string(letters))
		}
		table.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return Code("text", table.String())
}

func columnWidths(rows [][]string) []int {
	widths := make([]int, len(rows[0]))
	total := 2 * (len(widths) - 1)
	for i := range widths {
		for _, row := range rows {
			widths[i] = max(widths[i], min(utf8.RuneCountInString(printable(row[i])), tableWidth))
		}
		total += widths[i]
	}
	for ; total > tableWidth && slices.Max(widths) > 1; total-- {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	return widths
}

// printable writes out line ends, control characters and changes of direction.
func printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			b.WriteString(strings.Trim(fmt.Sprintf("%+q", r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// escape disarms inline markup. It escapes no more than that, since some
// editors show the backslashes.
func escape(text string) string {
	var b strings.Builder
	for i, r := range text {
		autolink := r == ':' && strings.HasPrefix(text[i:], "://") ||
			r == '.' && strings.HasSuffix(strings.ToLower(text[max(i-3, 0):i]), "www")
		if autolink || strings.ContainsRune("\\`*_[]<>&|~$@", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}

// escapeLine also disarms what has a meaning at the start of a line.
func escapeLine(line string) string {
	line = escape(line)
	rest := strings.TrimLeft(line, "0123456789")
	digits := line[:len(line)-len(rest)]
	switch {
	case rest == "":
		return line
	case digits == "" && strings.ContainsRune("#+-=", rune(rest[0])),
		digits != "" && (rest[0] == '.' || rest[0] == ')'):
		return digits + `\` + rest
	}
	return line
}
