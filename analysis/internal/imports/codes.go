package imports

import "neojoin/internal/source"

const (
	// codeUnknownURI: no metamodel has the nsURI after "import" or "conforms to".
	codeUnknownURI source.Code = "unknown-uri"

	// codeDuplicateImport: an nsURI is imported twice.
	codeDuplicateImport source.Code = "duplicate-import"

	// codeImportAlias: an import's alias, written or taken from its package, is that of another import or "ecore".
	codeImportAlias source.Code = "import-alias"

	// codeUnknownType: a name means no class or data type that can stand there.
	codeUnknownType source.Code = "unknown-type"

	// codeAmbiguousType: several imported packages have a class or data type of that name.
	codeAmbiguousType source.Code = "ambiguous-type"

	// codeNotAClass: a data type stands after "from" or "join".
	codeNotAClass source.Code = "not-a-class"
)
