package exprcheck

import "neojoin/internal/source"

// Errors.
const (
	// A name is no variable in reach and no member of "it".
	//
	//	from Block b where block.name == "x" create
	codeUnknownName source.Code = "unknown-name"

	// A type has no feature, function, constant or literal of that name.
	//
	//	from Block b where b.nmae == "x" create
	codeUnknownMember source.Code = "unknown-member"

	// A class, a declaration or a loop stands where a value is needed.
	//
	//	from Block b where b == Block create
	codeNotAValue source.Code = "not-a-value"

	// A value is not of the type that its place needs.
	//
	//	from Block b where b.name create
	codeTypeMismatch source.Code = "type-mismatch"

	// No form of a function takes these arguments, or a lambda has the wrong number of parameters.
	//
	//	from Block b where b.name.startsWith() create
	codeWrongArguments source.Code = "wrong-arguments"

	// An operator is not defined for the types of its operands.
	//
	//	from Block b where b.name > 1 create
	codeInvalidOperands source.Code = "invalid-operands"

	// "as", "instanceof" or a case asks for a type that the value can never have.
	//
	//	from Block b where b.name as int > 1 create
	codeImpossibleType source.Code = "impossible-type"

	// A written type has the wrong type arguments, or an inferred one is unknown or too large.
	//
	//	from Block b where { val Map<String> m = null; true } create
	codeInvalidType source.Code = "invalid-type"

	// A number does not fit its type.
	//
	//	from Block b where b.sensorGroup < 3000000000 create
	codeInvalidNumber source.Code = "invalid-number"

	// A constant regular expression or format is malformed.
	//
	//	from Block b where b.name.matches("(") create
	codeInvalidPattern source.Code = "invalid-pattern"

	// Something other than a "var" is assigned to, or a variable lacks the value or type that it needs.
	//
	//	from Block b where { val n = 1; n = 2; true } create
	codeInvalidAssignment source.Code = "invalid-assignment"

	// A lambda uses a "var" that is declared outside of it.
	//
	//	from Block b where { var n = 1; b.inPorts.exists[ n > 0 ] } create
	codeCapturedVariable source.Code = "captured-variable"

	// One block or lambda declares a name twice.
	//
	//	from Block b where { val n = 1; val n = 2; true } create
	codeDuplicateVariable source.Code = "duplicate-variable"

	// An expression reads a feature whose type is missing from the model path.
	codeUnresolvedFeature source.Code = "unresolved-feature"

	// Valid Xbase that cannot run without Java: other classes, while, try, throw, some regular expressions.
	//
	//	from Block b where new Object() == b create
	codeUnsupported source.Code = "unsupported"

	// An extension of the language is used although the query is to be portable.
	codeNotPortable source.Code = "not-portable"
)

// Warnings.
const (
	// A value is compared to null with "==" or "!=", where Xbase asks for "===" or "!==".
	//
	//	from Block b where b.name == null create
	codeEqualsNull source.Code = "equals-null"

	// "?." leads to a primitive value, and so gives 0 or false rather than null.
	//
	//	from Block b where b.name?.length > 0 create
	codeNullSafePrimitive source.Code = "null-safe-primitive"

	// The types alone decide a comparison or a "?:".
	//
	//	from Block b where b.sensorGroup == "1" create
	codeConstantOutcome source.Code = "constant-outcome"

	// The condition of an "if", or an operand of "&&" or "||", is made of literals.
	//
	//	from Block b where b.name.empty && true create
	codeConstantCondition source.Code = "constant-condition"

	// Nothing reads a "val" or "var".
	//
	//	from Block b where { val n = 1; b.name.empty } create
	codeUnusedLocal source.Code = "unused-local"

	// The name of a type means Java's, although a metamodel has a type of that name.
	codeHiddenType source.Code = "hidden-type"

	// The Java implementation may refuse this part of a portable query, fail on it, or give another value.
	codeMaybeNotPortable source.Code = "maybe-not-portable"
)
