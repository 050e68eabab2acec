package xmi

import "neojoin/internal/source"

const (
	// An instance file is missing, is not a regular file, or may not be read.
	codeUnreadable source.Code = "model-unreadable"
	// An instance file is not well-formed XML, or not in the encoding that it declares.
	codeMalformed source.Code = "model-malformed"
	// An instance file passes a limit on its size or its number of objects.
	codeLimit source.Code = "model-limit"
	// An element names a metamodel or class that is unknown, abstract, or does not fit its place.
	codeClass source.Code = "model-class"
	// An attribute or element names a feature that its object's class does not have.
	codeFeature source.Code = "model-feature"
	// A value does not fit its feature: it is no literal of the type, or is one value too many.
	codeValue source.Code = "model-value"
	// A reference leads to no object, or to one of the wrong class. Equal ones are reported once.
	codeReference source.Code = "model-reference"
	// A reference uses an ID that several objects of a file have. The first of them is taken.
	codeAmbiguousID source.Code = "model-ambiguous-id"
	// The two sides of a pair of opposite references disagree. Each is read as it is written.
	codeOpposite source.Code = "model-opposite"
	// An object contains itself, or has two containers.
	codeContainment source.Code = "model-containment"
	// A part of an instance file has no place in the model, and is not read.
	codeIgnored source.Code = "model-ignored"
	// A file uses another version of a metamodel's nsURI, and is read with the version that is there.
	codeNamespaceVersion source.Code = "namespace-version"
	// A view is written as XMI that EMF will not load, or will find invalid.
	codeObjection source.Code = "invalid-for-emf"
)
