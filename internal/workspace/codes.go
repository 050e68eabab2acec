package workspace

import "neojoin/internal/source"

const (
	// codeUnreadableQuery is for a query file that is missing, too big, or not text.
	codeUnreadableQuery source.Code = "unreadable-query"

	// codeInvalidConfiguration is for a neojoin.toml with bad syntax, an unknown key or a wrong value.
	codeInvalidConfiguration source.Code = "invalid-configuration"

	// codeBadModelPath is for an entry of a model path that does not exist or cannot be read.
	codeBadModelPath source.Code = "bad-model-path"

	// codeUnusableModel is for a file that is skipped since it is not an instance of a known metamodel.
	codeUnusableModel source.Code = "unusable-model"

	// codeSearchLimit warns that a search for models ended early, since the folders are too big.
	codeSearchLimit source.Code = "search-limit"

	// codeCompetingMetamodels is for an nsURI that several files declare, none of them nearer.
	codeCompetingMetamodels source.Code = "competing-metamodels"

	// codeCompetingModels is for several equally near instance files of one metamodel.
	codeCompetingModels source.Code = "competing-models"

	// codeMissingModel is for a metamodel whose classes a query selects, but that has no instance file.
	codeMissingModel source.Code = "missing-model"

	// codeMissingParameter is for a parameter without a value.
	codeMissingParameter source.Code = "missing-parameter"

	// codeBadParameter is for a parameter's value that does not fit its type.
	codeBadParameter source.Code = "bad-parameter"

	// codeStrayParameter warns of a value for no parameter that looks like a slip.
	codeStrayParameter source.Code = "stray-parameter"
)
