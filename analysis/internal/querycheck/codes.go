package querycheck

import "neojoin/internal/source"

// The header and sources.
const (
	// codeExportURI (warning): the view type's nsURI is empty, or is that of a metamodel that is built in or imported.
	codeExportURI source.Code = "export-uri"

	// codeDuplicateParameter: two parameters have one name.
	codeDuplicateParameter source.Code = "duplicate-parameter"

	// codeParameterType: a parameter is no string, number, boolean, class or EList of a class.
	codeParameterType source.Code = "parameter-type"

	// codeDuplicateAlias: an alias is that of another source of the query, or the name of a parameter.
	codeDuplicateAlias source.Code = "duplicate-alias"

	// codeAbstractSource (warning): an abstract class is a source without "extends".
	codeAbstractSource source.Code = "abstract-source"

	// codeUsingNeedsWith: a query with several joins has a "using" without "with".
	codeUsingNeedsWith source.Code = "using-needs-with"

	// codeUnknownAlias: the name after "with" is not the alias of an earlier source.
	codeUnknownAlias source.Code = "unknown-alias"

	// codeUsingFeature: a feature after "using" is missing on one side, or has two types.
	codeUsingFeature source.Code = "using-feature"

	// codeBadOrder: a key after "order by" is of a type that has no order.
	codeBadOrder source.Code = "bad-order"

	// codeBadLimit: the number after "limit" is no int, or is negative.
	codeBadLimit source.Code = "bad-limit"

	// codeBadIfReferenced: "if referenced" stands on a query whose objects are not made from one source object each, or on the root.
	codeBadIfReferenced source.Code = "bad-if-referenced"

	// codeNeverReferenced (warning): no reference can lead to a class with "if referenced".
	codeNeverReferenced source.Code = "never-referenced"

	// codeMissingBody: a query that joins, groups or has no source lacks a body, or a target pattern does.
	codeMissingBody source.Code = "missing-body"

	// codeMissingName: a query without a source, or a target pattern, lacks a class name.
	codeMissingName source.Code = "missing-name"

	// codeNotPortable: an extension is used in a file that must be portable.
	codeNotPortable source.Code = "not-portable"
	// codeMaybeNotPortable: the Java implementation gives another result on some models.
	codeMaybeNotPortable source.Code = "maybe-not-portable"
	// codeMapByLink: a map of the view would link to its entries in the models, and so be empty in EMF.
	codeMapByLink source.Code = "map-by-link"
)

// Derived features.
const (
	// codeBadDerive: "derive" names a feature that is missing, is not derived, or is defined already.
	codeBadDerive source.Code = "bad-derive"

	// codeNotComputed (warning): an expression reads a derived feature that has no definition.
	codeNotComputed source.Code = "derived-not-computed"

	// codeTransientCopy (information): the copy of a derived feature is transient, and so missing from XMI.
	codeTransientCopy source.Code = "transient-copy"
)

// Features.
const (
	// codeDuplicateFeature: a class has two features of one name.
	codeDuplicateFeature source.Code = "duplicate-feature"

	// codeNotACopy: a feature without ":=" has an expression that does not end in a feature access.
	codeNotACopy source.Code = "not-a-copy"

	// codeUntypedNull: null or an empty list is the value of a feature without a written type.
	codeUntypedNull source.Code = "untyped-null"

	// codeUnsupportedType: a feature's value has a type that Ecore cannot hold.
	codeUnsupportedType source.Code = "unsupported-type"

	// codeFeatureType: a feature's value does not fit its written type.
	codeFeatureType source.Code = "feature-type"

	// codeFeatureLeftOut (warning): a copy of a class lacks a feature whose type was not found in the metamodels.
	codeFeatureLeftOut source.Code = "feature-left-out"

	// codeBadSubquery: a subquery follows an attribute or null, or creates another class than the written type.
	codeBadSubquery source.Code = "bad-subquery"

	// codeBadModifier: a list of modifiers is empty, or a modifier is repeated or does not apply to the feature.
	codeBadModifier source.Code = "bad-modifier"

	// codeBadMultiplicity: an upper bound is 0 or below the lower one, or disagrees with the value on single against many.
	codeBadMultiplicity source.Code = "bad-multiplicity"

	// codeVerboseMultiplicity (warning): n..n, 0..* and 1..* have the short forms n, * and +.
	codeVerboseMultiplicity source.Code = "verbose-multiplicity"

	// codeNullableRequired (warning): an expression that ends in "?." feeds a required feature.
	codeNullableRequired source.Code = "nullable-required"
)

// The classes of references, and the view type.
const (
	// codeAmbiguousTarget: several queries select the objects of a reference.
	codeAmbiguousTarget source.Code = "ambiguous-target"

	// codeCombinedTarget (warning): the class inferred for a reference is that of a query that joins or groups.
	codeCombinedTarget source.Code = "combined-target"

	// codeUnreachableTarget: no query at or below a reference's written class selects its objects.
	codeUnreachableTarget source.Code = "unreachable-target"

	// codeImplicitParent (warning): an implicit class lacks a feature of the class that it would extend.
	codeImplicitParent source.Code = "implicit-parent"

	// codeAmbiguousParent: an implicit class could extend several classes of one supertype or, in a portable file, of several.
	codeAmbiguousParent source.Code = "ambiguous-parent"

	// codeDuplicateRoot: two queries are the root.
	codeDuplicateRoot source.Code = "duplicate-root"

	// codeDuplicateClass: a class has the name of another class or of a data type, or two copied data types have one name.
	codeDuplicateClass source.Code = "duplicate-class"

	// codeRootList: the root's list for a class has the name of another list or of a feature of the root.
	codeRootList source.Code = "root-list"

	// codeNotConforming: the view type departs from the metamodel after "conforms to".
	codeNotConforming source.Code = "not-conforming"
)

// Inheritance.
const (
	// codeUnknownParent: a name after "extends" is that of no query or subquery.
	codeUnknownParent source.Code = "unknown-parent"

	// codeDuplicateParent: a class names one parent twice.
	codeDuplicateParent source.Code = "duplicate-parent"

	// codeInheritanceCycle: a class extends itself, directly or not.
	codeInheritanceCycle source.Code = "inheritance-cycle"

	// codeInheritanceDepth: a class has a chain of more than 256 ancestors.
	codeInheritanceDepth source.Code = "inheritance-depth"

	// codeRootParent (warning): a class extends the root, and so inherits its lists.
	codeRootParent source.Code = "root-parent"

	// codeInheritanceConflict: a class inherits one name from two declarations.
	codeInheritanceConflict source.Code = "inheritance-conflict"

	// codeMissingOverride: a class does not restate a feature that it inherits.
	codeMissingOverride source.Code = "missing-override"

	// codeBadOverride: an override differs from the inherited feature in kind, type, or single against many.
	codeBadOverride source.Code = "bad-override"

	// codeOverrideModifiers (warning): an override has modifiers, which have no effect.
	codeOverrideModifiers source.Code = "override-modifiers"
)
