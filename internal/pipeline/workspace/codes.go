package workspace

import "neojoin/internal/source"

const (
	// codeUnreadableQuery is for a query file that is missing, too big, or not text.
	codeUnreadableQuery source.Code = "unreadable-query"

	// codeSubclassesLeftOut warns of instances of subclasses that no query selects.
	codeSubclassesLeftOut source.Code = "subclasses-left-out"

	// codeMissingParameter is for a parameter without a value.
	codeMissingParameter source.Code = "missing-parameter"

	// codeBadParameter is for a parameter's value that does not fit its type.
	codeBadParameter source.Code = "bad-parameter"

	// codeInterrupted tells of a change to several files that a crash has cut short.
	codeInterrupted source.Code = "interrupted-change"

	// codeStrayParameter warns of a value for no parameter that looks like a slip.
	codeStrayParameter source.Code = "stray-parameter"
)
