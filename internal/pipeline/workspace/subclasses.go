package workspace

import (
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// subclassesLeftOut warns at each source without "extends" whose subclasses have instances that no query selects.
func subclassesLeftOut(d *viewdef.Definition, m *model.Model) []source.Diagnostic {
	unselected := slices.DeleteFunc(m.Classes(), func(class *ecore.Class) bool {
		return slices.ContainsFunc(d.Queries, func(q *viewdef.Query) bool {
			return slices.ContainsFunc(q.Sources, func(s *viewdef.Source) bool {
				return class == s.Class || s.Subclasses && class.IsSubclassOf(s.Class)
			})
		})
	})
	var diagnostics []source.Diagnostic
	for _, q := range d.Queries {
		for _, s := range q.Sources {
			if q.Kind != viewdef.Main || s.Subclasses {
				continue
			}
			var counts []string
			for _, class := range unselected {
				if class.IsSubclassOf(s.Class) {
					counts = append(counts, fmt.Sprintf("%d of %s", len(m.Instances(class, false)), class))
				}
			}
			if counts != nil {
				diagnostics = append(diagnostics, leftOutAt(d.File, s, counts))
			}
		}
	}
	return diagnostics
}

func leftOutAt(file *source.File, s *viewdef.Source, counts []string) source.Diagnostic {
	const shown = 8
	if len(counts) > shown {
		counts = append(counts[:shown-1], fmt.Sprintf("those of %d more classes", len(counts)-shown+1))
	}
	d := file.Location(s.ClassSpan).Diagnosticf(source.Warning, codeSubclassesLeftOut,
		`this takes only the direct instances of %s, and leaves out %s; write "extends %s", or set subclasses to true for all queries`,
		s.Class, operator.Enumerate(counts), file.Slice(s.ClassSpan))
	start := source.Span{Start: s.ClassSpan.Start, End: s.ClassSpan.Start}
	d.Fixes = []source.Fix{{Title: `Add "extends"`, Edits: []source.Edit{{Span: start, Text: "extends "}}}}
	return d
}
