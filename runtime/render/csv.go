package render

import (
	"bufio"
	"io"
	"strings"

	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/objects/columns"
	"neojoin/runtime"
)

// WriteCSV writes the objects of a query as RFC 4180 has it, with a header. A text that
// a spreadsheet would take for a formula gets a ' in front.
func WriteCSV(w io.Writer, view *runtime.View, q *viewdef.Query) error {
	s := newScene(view)
	out, speller, features := bufio.NewWriter(w), s.speller(whole), s.readers.Of(q.Class)
	record := make([]string, len(features))
	for i, f := range features {
		record[i] = defused(f.Name)
	}
	writeRecord(out, record)
	for _, object := range s.objects(q) {
		for i, f := range features {
			record[i] = speller.field(f, f.Get(object))
		}
		writeRecord(out, record)
	}
	return out.Flush()
}

func (s *speller) field(f columns.Reader, v value.Value) string {
	if !columns.IsSet(v) {
		return ""
	} else if v.Kind().IsNumeric() && v.Kind() != value.KindChar {
		return s.bare(f, v)
	}
	return defused(s.bare(f, v))
}

func defused(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}

// writeRecord keeps the line breaks within a field as they are, which encoding/csv does not where records end in CRLF.
func writeRecord(out *bufio.Writer, record []string) {
	for i, field := range record {
		if i > 0 {
			out.WriteByte(',')
		}
		// An empty line would be no record.
		if strings.ContainsAny(field, "\",\r\n") || field == "" && len(record) == 1 {
			field = `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
		}
		out.WriteString(field)
	}
	out.WriteString("\r\n")
}
