// Package insight tells what only the whole pipeline knows about a query: its
// operators, rules, overlaps and objects. Like package ide it takes offsets and
// returns plain data, and it works on broken text.
package insight

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/internal/base/escape"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
	"neojoin/runtime"
)

// Facts are what is known about one version of a query.
type Facts struct {
	*workspace.Analysis

	// Run is the evaluation of the Analysis, or nil if there is none.
	Run *workspace.Evaluation
	// Pending tells that Run is nil since it is still being computed.
	Pending bool
	// Valid is the last analysis without errors, of whatever version. It may be nil.
	Valid *workspace.Analysis
	// Earlier is the last evaluation that gave a view, of whatever version. It may be nil.
	Earlier *workspace.Evaluation
}

// Find returns the query of the view class with a name, or nil.
func Find(definition *viewdef.Definition, class string) *viewdef.Query {
	for _, q := range definition.Queries {
		if q.Class.Name == class {
			return q
		}
	}
	return nil
}

// objectsOf returns the newest view that has the class of q, and the query of
// that class in it. The view is nil if there is none.
func (f Facts) objectsOf(q *viewdef.Query) (view *runtime.View, in *viewdef.Query, stale bool) {
	if f.Run != nil && f.Run.View != nil {
		return f.Run.View, q, false
	}
	if f.Earlier != nil {
		if in := Find(f.Earlier.View.Definition, q.Class.Name); in != nil {
			return f.Earlier.View, in, true
		}
	}
	return nil, nil, false
}

func (f Facts) observed() *operator.Observed {
	if f.Run == nil {
		return nil
	}
	return f.Run.Observed
}

// RulesText returns the rules that the options select.
func RulesText(grammar *compiler.Grammar, options compiler.Options) string {
	var text strings.Builder
	_ = grammar.WriteRules(&text, options) // a Builder does not fail
	return text.String()
}

// FirstError returns the first error on one line, with its place, or "" if there is none.
func FirstError(diagnostics []source.Diagnostic) string {
	for _, d := range diagnostics {
		if d.Severity == source.Error {
			return ShortPlace(d.Location) + ": " + escape.Terminal(d.Message)
		}
	}
	return ""
}

// ShortPlace names a location without its folder.
func ShortPlace(l source.Location) string {
	l.Path = filepath.Base(l.Path)
	return l.String()
}

// IsWritten reports whether q is in the text, rather than implied by it.
func IsWritten(a *workspace.Analysis, q *viewdef.Query) bool {
	return slices.Contains(slices.Collect(maps.Values(a.Result.Queries)), q)
}
