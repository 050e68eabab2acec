package session

import (
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
)

// maxImportable is how many metamodels are worth loading while the user waits for a completion.
const maxImportable = 32

// Importable returns the metamodels that a query could import and has not
// loaded, or nil if there are none or too many.
func (s *Session) Importable(snapshot *Snapshot) *ecore.Registry {
	a := snapshot.Analysis()
	uris := slices.DeleteFunc(a.ImportURIs(), func(uri string) bool { return a.Metamodels.Package(uri) != nil })
	if len(uris) == 0 || len(uris) > maxImportable {
		return nil
	}
	var text strings.Builder
	for _, uri := range uris {
		fmt.Fprintf(&text, "import %q\n", uri)
	}
	neighbour, _ := s.Neighbour(s.ctx, a.File.Path, text.String(), false) // only reading models can fail
	return neighbour.Analysis.Metamodels
}
