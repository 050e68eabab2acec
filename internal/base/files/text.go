package files

import (
	"errors"

	"neojoin/internal/base/decode"
	"neojoin/internal/source"
)

// maxTextSize keeps a wrong file from being read whole. The parsers have lower limits of their own.
const maxTextSize = 64 << 20

// Text reads and decodes a file that people write, which what names. It returns either the text or an error with that code.
func (f *File) Text(code source.Code, what string) (*source.File, []source.Diagnostic) {
	at := source.Location{Path: f.Path}
	data, err := f.Read(maxTextSize)
	if err != nil {
		return nil, []source.Diagnostic{at.Diagnosticf(source.Error, code, "cannot read the %s: %s", what, Cause(err))}
	}
	text, err := decode.Text(data)
	if bad, ok := errors.AsType[*decode.Error](err); ok {
		at.Start, at.End = bad.Position, bad.Position
		return nil, []source.Diagnostic{at.Diagnosticf(source.Error, code, "cannot read the %s: %s", what, bad.Cause)}
	}
	return source.NewFile(f.Path, text), nil
}
