package workspace

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/internal/decode"
	"neojoin/internal/source"
)

// maxTextSize keeps a wrong file from being read whole. The parser has a lower limit of its own.
const maxTextSize = 64 << 20

// ReadQuery reads and decodes a query file, and makes its path absolute.
// It returns either the file or an error diagnostic.
func ReadQuery(path string) (*source.File, []source.Diagnostic) {
	path = absolute(path)
	file, diagnostics := readText(path, codeUnreadableQuery, "query")
	switch {
	case file == nil && peek(path).err != nil && peek(path+".nj").isRegular():
		diagnostics[0].Message += fmt.Sprintf("; did you mean %q?", filepath.Base(path)+".nj")
	case file != nil && kindOf(path) != queryFile && strings.HasPrefix(strings.TrimSpace(file.Text), "<"):
		return nil, []source.Diagnostic{source.Location{Path: path}.Diagnosticf(source.Error, codeUnreadableQuery,
			"this is XML, not a query; name a .nj file, and its models with -m and -i")}
	}
	return file, diagnostics
}

func readText(path string, code source.Code, what string) (*source.File, []source.Diagnostic) {
	at := source.Location{Path: path}
	data, err := readFile(path, maxTextSize)
	if err != nil {
		return nil, []source.Diagnostic{at.Diagnosticf(source.Error, code, "cannot read the %s: %s", what, causeOf(err))}
	}
	text, err := decode.Text(data)
	if bad, ok := errors.AsType[*decode.Error](err); ok {
		at.Start, at.End = bad.Position, bad.Position
		return nil, []source.Diagnostic{at.Diagnosticf(source.Error, code, "cannot read the %s: %s", what, bad.Cause)}
	}
	return source.NewFile(path, text), nil
}

// FindQueries returns the .nj files in and below a folder, in order, skipping hidden and build
// folders. It fails if the folder cannot be read or is too big; the files found are still returned.
func FindQueries(dir string) ([]string, error) {
	dir = absolute(dir)
	if _, err := os.ReadDir(dir); err != nil {
		return nil, err
	}
	var queries []string
	w := newWalk(readFolder, isHiddenOrBuilt)
	for level := range w.levels(dir) {
		for _, path := range level {
			if kindOf(path) == queryFile {
				queries = append(queries, path)
			}
		}
	}
	slices.Sort(queries)
	if w.cut {
		return queries, fmt.Errorf("%s holds more than %s; name a smaller folder", dir, walkLimits())
	}
	return queries, nil
}
