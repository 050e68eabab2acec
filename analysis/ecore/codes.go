package ecore

import "neojoin/internal/source"

const (
	// codeUnusableMetamodel warns that a file is skipped since it is not a readable Ecore file.
	codeUnusableMetamodel source.Code = "unusable-metamodel"

	// codeUnresolvedMetamodelReference warns that a metamodel refers to a type, feature or file
	// that cannot be found. Only the features that use it are spoilt.
	codeUnresolvedMetamodelReference source.Code = "unresolved-metamodel-reference"

	// codeInvalidOpposite warns that an eOpposite is ignored since the two references do not fit.
	codeInvalidOpposite source.Code = "invalid-opposite"

	// codeMetamodelCycle is for a class that is its own supertype, or a package that contains itself.
	codeMetamodelCycle source.Code = "metamodel-cycle"

	// codeTooManySupertypes is for a class with more direct and indirect supertypes than the limit.
	codeTooManySupertypes source.Code = "too-many-supertypes"
)
