package lsp

import (
	"cmp"
	"encoding/binary"
	"slices"
	"unicode/utf16"
	"unicode/utf8"

	"neojoin/internal/base/decode"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
	"neojoin/runtime/xmi"
)

// widths lists the wide characters of a file, in order.
type widths []wide

type wide struct {
	line, column int32 // from 1
	extra        int32 // the units beyond one for each character, in its line up to and with it
}

type widthsKey struct{ unit source.Unit }

// widthsOf converts the columns of a model, which count code points, to the client's unit. Models are too big to keep,
// so it keeps only where they have characters of more than one unit. It takes a file that it cannot read for one without any.
func widthsOf(f *files.File, unit source.Unit) widths {
	return files.Derive(f, widthsKey{unit}, func() widths {
		data, err := f.Read(xmi.MaxFileSize)
		if err == nil {
			data, _ = decode.XML(data) // it also reads neojoin.toml, as XML without a declaration
		}
		return measure(data, unit)
	})
}

func measure(text []byte, unit source.Unit) (w widths) {
	text = text[:endOfLastWide(text)]
	at := wide{line: 1, column: 1}
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case b == '\n', b == '\r' && (i+1 == len(text) || text[i+1] != '\n'):
			at = wide{line: at.line + 1}
		case b >= utf8.RuneSelf:
			r, units := utf8.DecodeRune(text[i:])
			if i += units - 1; unit == source.UTF16 {
				units = utf16.RuneLen(r)
			}
			if units > 1 {
				at.extra += int32(units - 1)
				w = append(w, at)
			}
		}
		at.column++
	}
	return w
}

// endOfLastWide returns an offset after which all is ASCII. Most models are that from the start.
func endOfLastWide(text []byte) int {
	end := len(text)
	for end >= 8 && binary.LittleEndian.Uint64(text[end-8:])&0x8080808080808080 == 0 {
		end -= 8
	}
	return end
}

func (w widths) convert(p source.Position) source.Position {
	i, _ := slices.BinarySearchFunc(w, p, func(c wide, p source.Position) int {
		return cmp.Or(cmp.Compare(int(c.line), p.Line), cmp.Compare(int(c.column), p.Column))
	})
	if i > 0 && int(w[i-1].line) == p.Line {
		p.Column += int(w[i-1].extra)
	}
	return p
}
