package engine

import "neojoin/internal/source"

const (
	// codeEvaluation: an expression fails on some objects of the models.
	codeEvaluation source.Code = "evaluation-failed"
	// codeLimit: the view, or the search for it, is past a limit.
	codeLimit source.Code = "view-limit"
	// codeRootRows: the root query does not give exactly one row.
	codeRootRows source.Code = "root-not-single"
	// codeNoImage: a referenced source object has no object in the view.
	codeNoImage source.Code = "reference-not-in-view"
	// codeSeveralImages: a referenced source object has several objects in the view.
	codeSeveralImages source.Code = "reference-ambiguous"
	// codeContainment: an object of the view would have two containers, or contain itself or the root.
	codeContainment source.Code = "containment-conflict"
	// codeEngine: the rules or the engine are at fault, and not the user.
	codeEngine source.Code = "internal-error"
)
