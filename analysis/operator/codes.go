package operator

import (
	"slices"

	"neojoin/internal/base/expectation"
	"neojoin/internal/source"
)

const (
	// codeOverlap: two operators can take the same source objects or links.
	codeOverlap source.Code = "overlap"
	// codeNotOneOnOne: in the models, a side of a join repeats where it must not.
	codeNotOneOnOne source.Code = "join-not-one-on-one"
	// codeMaybeNotOneOnOne: the metamodels allow a side of a join to repeat where it must not.
	codeMaybeNotOneOnOne source.Code = "join-maybe-not-one-on-one"
	// codeCrossProduct: a join has no condition.
	codeCrossProduct source.Code = "cross-product"
)

// Diagnostics returns what there is to say about overlaps and joins. observed is nil without models.
func (p *Plan) Diagnostics(observed *Observed) []source.Diagnostic {
	diagnostics := append(p.joinDiagnostics(observed), p.overlapDiagnostics(observed)...)
	diagnostics = slices.DeleteFunc(diagnostics, func(d source.Diagnostic) bool { return expectation.IsMet(p.Definition.File, d) })
	source.Sort(diagnostics)
	return diagnostics
}
