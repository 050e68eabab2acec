package xmlmap

import (
	"cmp"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/xmlio"
)

// A Kind says what in XML a feature stands for.
type Kind int

// The kinds of ExtendedMetaData.
const (
	Unspecified Kind = iota // an element or an attribute, as in XMI
	Element
	Attribute
	ElementWildcard
	AttributeWildcard
	Group
)

var kinds = map[string]Kind{
	"element": Element, "attribute": Attribute, "group": Group,
	"elementWildcard": ElementWildcard, "attributeWildcard": AttributeWildcard,
}

// A Level is one of the nested elements around a value.
type Level int

// The levels, the outermost first. Without XMLPersistenceMappingExtendedMetaData there is only FeatureElement.
const (
	FeatureWrapper    Level = iota // one for all values
	FeatureElement                 // one for each value, named after the feature
	ClassifierWrapper              // one for all values of a class
	ClassifierElement              // one for each value, named after its class
)

var levelKeys = []string{"featureWrapperElement", "featureElement", "classifierWrapperElement", "classifierElement"}

// A Feature says how one feature is spelled.
type Feature struct {
	*ecore.Feature
	Kind Kind
	Name xmlio.Name // of its attribute, or of its outermost element

	Levels []Level // never empty
	Inner  string  // the name of its FeatureElement
	Suffix string  // follows the name of the class in a ClassifierElement

	// Maps are the feature maps that have an entry for each of its values, itself included if it is one.
	Maps []*ecore.Feature

	group     string     // the name of the feature map that holds its values
	head      xmlio.Name // of the substitution group that a global element belongs to
	wildcards []string
}

func newFeature(f *ecore.Feature) *Feature {
	details, wrapping := f.Annotations[ecore.ExtendedMetaData], f.Annotations[ecore.PersistenceMapping]
	m := &Feature{
		Feature: f, Kind: kinds[details["kind"]], Inner: cmp.Or(details["name"], f.Name), Suffix: wrapping["classifierNameSuffix"],
		wildcards: strings.Fields(details["wildcards"]),
	}
	m.Name = xmlio.Name{Space: details["namespace"], Local: m.Inner}
	if m.Name.Space == "##targetNamespace" {
		m.Name.Space = m.targetNamespace()
	}
	m.group, m.head = m.qualified(details["group"]).Local, m.qualified(details["affiliation"])
	for level, key := range levelKeys {
		if wrapping[key] == "true" {
			m.Levels = append(m.Levels, Level(level))
		}
	}
	switch {
	case m.Levels == nil:
		m.Levels = []Level{FeatureElement}
	case m.Levels[0] == FeatureWrapper:
		m.Name.Local = cmp.Or(wrapping["wrapperName"], m.Inner)
	}
	return m
}

func (f *Feature) targetNamespace() string {
	if p := f.Owner.Package; p != nil && p.Annotations[ecore.ExtendedMetaData]["qualified"] != "false" {
		return Namespace(p.NsURI)
	}
	return ""
}

// qualified reads "NAMESPACE#NAME", where the namespace may be left out.
func (f *Feature) qualified(text string) xmlio.Name {
	i := strings.LastIndexByte(text, '#')
	if i <= 0 {
		return xmlio.Name{Space: f.targetNamespace(), Local: text[i+1:]}
	}
	return xmlio.Name{Space: text[:i], Local: text[i+1:]}
}

func (f *Feature) is(kind Kind) bool {
	return (f.Kind == kind || f.Kind == Unspecified) && (kind == Attribute || f.Levels[0] < ClassifierWrapper)
}

func (f *Feature) admits(space string) bool {
	return len(f.wildcards) == 0 || slices.ContainsFunc(f.wildcards, func(wildcard string) bool {
		switch wildcard {
		case "##any":
			return true
		case "##other":
			return space != "" && space != f.targetNamespace()
		case "##local":
			return space == ""
		case "##targetNamespace":
			return space == f.targetNamespace()
		}
		excluded, negated := strings.CutPrefix(wildcard, "!##")
		return negated && space != "" && space != excluded || space == wildcard
	})
}

// Skips reports whether what a wildcard admits stays XML, even if a metamodel describes it.
func (f *Feature) Skips() bool { return f.Annotations[ecore.ExtendedMetaData]["processing"] == "skip" }
