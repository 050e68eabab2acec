package writeback

import "neojoin/internal/source"

// The codes of refusals, the gravest first.
const (
	CodeBadEdit     source.Code = "bad-edit"
	CodeStale       source.Code = "stale-view"
	CodeNotWritable source.Code = "not-writable"
	CodeAmbiguous   source.Code = "ambiguous-edit"
	CodeSideEffect  source.Code = "side-effect"
)
