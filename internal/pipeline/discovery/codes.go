package discovery

import "neojoin/internal/source"

const (
	// codeBadModelPath is for an entry of a model path that does not exist or cannot be read.
	codeBadModelPath source.Code = "bad-model-path"

	// codeUnusableModel is for a file that is skipped since it is not an instance of a known metamodel.
	codeUnusableModel source.Code = "unusable-model"

	// codeSearchLimit warns that a search for models ended early, since the folders are too big.
	codeSearchLimit source.Code = "search-limit"

	// codeCompetingMetamodels is for an nsURI that several files declare, none of them nearer.
	codeCompetingMetamodels source.Code = "competing-metamodels"

	// CodeCompetingModels is for several equally near instance files that offer the same objects.
	CodeCompetingModels source.Code = "competing-models"

	// CodeMissingModel is for a metamodel whose classes a query selects, but that has no instance file.
	CodeMissingModel source.Code = "missing-model"

	// codeObjectsLeftOut warns of a file that holds objects of a selected class, but gives no rows.
	codeObjectsLeftOut source.Code = "objects-left-out"
)
