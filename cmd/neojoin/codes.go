package main

import "neojoin/internal/source"

const (
	// codeNoQueries: a folder that is named on the command line holds no .nj file.
	codeNoQueries source.Code = "no-queries"

	// codeUnreadableFolder: a folder that is named on the command line cannot be searched for queries.
	codeUnreadableFolder source.Code = "unreadable-folder"
)
