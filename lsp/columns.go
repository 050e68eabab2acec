package lsp

import (
	"cmp"
	"os"
	"slices"
	"sync"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"neojoin/internal/decode"
	"neojoin/internal/source"
)

// maxMeasured bounds the number of files whose widths are kept.
const maxMeasured = 256

// columns converts the columns of models, which count code points, to the
// client's unit. Models are too big to keep, so it keeps only where they have
// characters of more than one unit, and reads each once until it changes.
type columns struct {
	mu    sync.Mutex
	files map[string]measured
}

type measured struct {
	size     int64
	modified time.Time
	widths   func() widths
}

// widths lists the wide characters of a file, in order.
type widths []wide

type wide struct {
	line, column int32 // from 1
	extra        int32 // the units beyond one for each character, in its line up to and with it
}

func (c *columns) of(path string, unit source.Unit) widths {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	c.mu.Lock()
	file, known := c.files[path]
	if !known || file.size != info.Size() || !file.modified.Equal(info.ModTime()) {
		if c.files == nil || len(c.files) >= maxMeasured {
			c.files = map[string]measured{}
		}
		file = measured{info.Size(), info.ModTime(), sync.OnceValue(func() widths { return measureFile(path, unit) })}
		c.files[path] = file
	}
	c.mu.Unlock()
	return file.widths()
}

// measureFile takes a file that it cannot read for one without wide characters.
func measureFile(path string, unit source.Unit) widths {
	data, err := os.ReadFile(path)
	if err == nil {
		data, _ = decode.XML(data) // it also reads neojoin.toml, as XML without a declaration
	}
	return measure(data, unit)
}

func measure(text []byte, unit source.Unit) (w widths) {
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

func (w widths) convert(p source.Position) source.Position {
	i, _ := slices.BinarySearchFunc(w, p, func(c wide, p source.Position) int {
		return cmp.Or(cmp.Compare(int(c.line), p.Line), cmp.Compare(int(c.column), p.Column))
	})
	if i > 0 && int(w[i-1].line) == p.Line {
		p.Column += int(w[i-1].extra)
	}
	return p
}
