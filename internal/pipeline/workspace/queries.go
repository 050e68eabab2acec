package workspace

import (
	"fmt"
	"path/filepath"
	"strings"

	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/discovery"
	"neojoin/internal/source"
)

// ReadQuery reads and decodes a query file, and makes its path absolute.
// It returns either the file or an error diagnostic.
func ReadQuery(path string) (*source.File, []source.Diagnostic) {
	path = files.Abs(path)
	found := files.Stat(path)
	file, diagnostics := found.Text(codeUnreadableQuery, "query")
	switch {
	case found.Err != nil && files.Stat(path+".nj").IsRegular():
		diagnostics[0].Message += fmt.Sprintf("; did you mean %q?", filepath.Base(path)+".nj")
	case file != nil && !discovery.IsQuery(path) && strings.HasPrefix(strings.TrimSpace(file.Text), "<"):
		return nil, []source.Diagnostic{source.Location{Path: path}.Diagnosticf(source.Error, codeUnreadableQuery,
			"this is XML, not a query; name a .nj file, and its models with -m and -i")}
	}
	return file, diagnostics
}
