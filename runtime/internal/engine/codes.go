package engine

import "neojoin/internal/source"

const (
	// codeEvaluation: an expression fails on some objects of the models.
	codeEvaluation source.Code = "evaluation-failed"
	// codeLimit: the view, or the search for it, is past a limit.
	codeLimit source.Code = "view-limit"
	// codeEveryPair: a condition is tried on every pair of many objects.
	codeEveryPair source.Code = "every-pair"
	// codeRootRows: the root query does not give exactly one row.
	codeRootRows source.Code = "root-not-single"
	// codeNoImage: a referenced source object has no object in the view.
	codeNoImage source.Code = "reference-not-in-view"
	// codeSeveralImages: a referenced source object has several objects in the view.
	codeSeveralImages source.Code = "reference-ambiguous"
	// codeKeptInSource: a reference of the class EObject leads into the models, since its target has several objects in the view.
	codeKeptInSource source.Code = "reference-into-source"
	// codeMaybeNotPortable: the Java implementation writes this view otherwise.
	codeMaybeNotPortable source.Code = "maybe-not-portable"
	// codeNotPortable: a portable view has a reference that leads into the models.
	codeNotPortable source.Code = "not-portable"
	// codeContainment: an object of the view would have two containers, or contain itself or the root.
	codeContainment source.Code = "containment-conflict"
	// codeEngine: the rules or the engine are at fault, and not the user.
	codeEngine source.Code = "internal-error"
)
