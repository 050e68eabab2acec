package ecore

import "strings"

// addMetaclasses adds the classes with which Ecore describes metamodels, itself included.
func addMetaclasses(p *Package) {
	classes := metaclasses()
	for _, c := range classes {
		p.Add(&Class{Name: c.name, Abstract: c.abstract})
	}
	p.Class("EObject").InstanceClass = eObjectInstanceClass
	p.Class("EStringToStringMapEntry").InstanceClass = "java.util.Map$Entry"
	for _, c := range classes {
		class := p.Class(c.name)
		if c.super != "" {
			class.Supers = []*Class{p.Class(c.super)}
		}
		for _, f := range c.features {
			class.Add(f.build(p))
		}
	}
	for _, pair := range [][2]string{
		{"EModelElement.eAnnotations", "EAnnotation.eModelElement"},
		{"EClass.eOperations", "EOperation.eContainingClass"},
		{"EClass.eStructuralFeatures", "EStructuralFeature.eContainingClass"},
		{"EEnum.eLiterals", "EEnumLiteral.eEnum"},
		{"EOperation.eParameters", "EParameter.eOperation"},
		{"EPackage.eClassifiers", "EClassifier.ePackage"},
		{"EPackage.eFactoryInstance", "EFactory.ePackage"},
		{"EPackage.eSubpackages", "EPackage.eSuperPackage"},
	} {
		a, b := ownFeature(p, pair[0]), ownFeature(p, pair[1])
		a.Opposite, b.Opposite = b, a
	}
}

func ownFeature(p *Package, qualified string) *Feature {
	class, name, _ := strings.Cut(qualified, ".")
	return p.Class(class).Feature(name)
}

type metaclass struct {
	name, super string
	abstract    bool
	features    []metafeature
}

type metafeature struct {
	name, typ string
	traits    trait
}

type trait int

const (
	many trait = 1 << iota
	required
	contains
	readOnly
	volatile
	transient
	unsettable
	derived
	defaultTrue
	defaultOne

	children = many | contains
	backLink = readOnly | transient
	computed = readOnly | volatile | transient | derived
)

func (m metafeature) build(p *Package) *Feature {
	has := func(t trait) bool { return m.traits&t != 0 }
	f := NewFeature(m.name, p.Classifier(m.typ))
	f.Containment, f.Changeable, f.Volatile = has(contains), !has(readOnly), has(volatile)
	f.Transient, f.Unsettable, f.Derived = has(transient), has(unsettable), has(derived)
	if has(many) {
		f.Upper = Unbounded
	}
	if has(required) {
		f.Lower = 1
	}
	switch {
	case has(defaultTrue):
		f.DefaultLiteral, f.HasDefault = "true", true
	case has(defaultOne):
		f.DefaultLiteral, f.HasDefault = "1", true
	}
	return f
}

func metaclasses() []metaclass {
	return []metaclass{
		{"EAttribute", "EStructuralFeature", false, []metafeature{
			{"iD", "EBoolean", 0},
			{"eAttributeType", "EDataType", required | computed},
		}},
		{"EAnnotation", "EModelElement", false, []metafeature{
			{"source", "EString", 0},
			{"details", "EStringToStringMapEntry", children},
			{"eModelElement", "EModelElement", transient},
			{"contents", "EObject", children},
			{"references", "EObject", many},
		}},
		{"EClass", "EClassifier", false, []metafeature{
			{"abstract", "EBoolean", 0},
			{"interface", "EBoolean", 0},
			{"eSuperTypes", "EClass", many | unsettable},
			{"eOperations", "EOperation", children},
			{"eAllAttributes", "EAttribute", many | computed},
			{"eAllReferences", "EReference", many | computed},
			{"eReferences", "EReference", many | computed},
			{"eAttributes", "EAttribute", many | computed},
			{"eAllContainments", "EReference", many | computed},
			{"eAllOperations", "EOperation", many | computed},
			{"eAllStructuralFeatures", "EStructuralFeature", many | computed},
			{"eAllSuperTypes", "EClass", many | computed},
			{"eIDAttribute", "EAttribute", computed},
			{"eStructuralFeatures", "EStructuralFeature", children},
			{"eGenericSuperTypes", "EGenericType", children | unsettable},
			{"eAllGenericSuperTypes", "EGenericType", many | computed},
		}},
		{"EClassifier", "ENamedElement", true, []metafeature{
			{"instanceClassName", "EString", volatile | unsettable},
			{"instanceClass", "EJavaClass", computed},
			{"defaultValue", "EJavaObject", computed},
			{"instanceTypeName", "EString", volatile | unsettable},
			{"ePackage", "EPackage", backLink},
			{"eTypeParameters", "ETypeParameter", children},
		}},
		{"EDataType", "EClassifier", false, []metafeature{{"serializable", "EBoolean", defaultTrue}}},
		{"EEnum", "EDataType", false, []metafeature{{"eLiterals", "EEnumLiteral", children}}},
		{"EEnumLiteral", "ENamedElement", false, []metafeature{
			{"value", "EInt", 0},
			{"instance", "EEnumerator", transient},
			{"literal", "EString", 0},
			{"eEnum", "EEnum", backLink},
		}},
		{"EFactory", "EModelElement", false, []metafeature{{"ePackage", "EPackage", required | transient}}},
		{"EModelElement", "", true, []metafeature{{"eAnnotations", "EAnnotation", children}}},
		{"ENamedElement", "EModelElement", true, []metafeature{{"name", "EString", 0}}},
		{"EObject", "", false, nil},
		{"EOperation", "ETypedElement", false, []metafeature{
			{"eContainingClass", "EClass", backLink},
			{"eTypeParameters", "ETypeParameter", children},
			{"eParameters", "EParameter", children},
			{"eExceptions", "EClassifier", many | unsettable},
			{"eGenericExceptions", "EGenericType", children | unsettable},
		}},
		{"EPackage", "ENamedElement", false, []metafeature{
			{"nsURI", "EString", 0},
			{"nsPrefix", "EString", 0},
			{"eFactoryInstance", "EFactory", required | transient},
			{"eClassifiers", "EClassifier", children},
			{"eSubpackages", "EPackage", children},
			{"eSuperPackage", "EPackage", backLink},
		}},
		{"EParameter", "ETypedElement", false, []metafeature{{"eOperation", "EOperation", backLink}}},
		{"EReference", "EStructuralFeature", false, []metafeature{
			{"containment", "EBoolean", 0},
			{"container", "EBoolean", computed},
			{"resolveProxies", "EBoolean", defaultTrue},
			{"eOpposite", "EReference", 0},
			{"eReferenceType", "EClass", required | computed},
			{"eKeys", "EAttribute", many},
		}},
		{"EStructuralFeature", "ETypedElement", true, []metafeature{
			{"changeable", "EBoolean", defaultTrue},
			{"volatile", "EBoolean", 0},
			{"transient", "EBoolean", 0},
			{"defaultValueLiteral", "EString", 0},
			{"defaultValue", "EJavaObject", computed},
			{"unsettable", "EBoolean", 0},
			{"derived", "EBoolean", 0},
			{"eContainingClass", "EClass", backLink},
		}},
		{"ETypedElement", "ENamedElement", true, []metafeature{
			{"ordered", "EBoolean", defaultTrue},
			{"unique", "EBoolean", defaultTrue},
			{"lowerBound", "EInt", 0},
			{"upperBound", "EInt", defaultOne},
			{"many", "EBoolean", computed},
			{"required", "EBoolean", computed},
			{"eType", "EClassifier", volatile | unsettable},
			{"eGenericType", "EGenericType", contains | volatile | unsettable},
		}},
		{"EStringToStringMapEntry", "", false, []metafeature{{"key", "EString", 0}, {"value", "EString", 0}}},
		{"EGenericType", "", false, []metafeature{
			{"eUpperBound", "EGenericType", contains},
			{"eTypeArguments", "EGenericType", children},
			{"eRawType", "EClassifier", required | readOnly | transient | derived},
			{"eLowerBound", "EGenericType", contains},
			{"eTypeParameter", "ETypeParameter", 0},
			{"eClassifier", "EClassifier", 0},
		}},
		{"ETypeParameter", "ENamedElement", false, []metafeature{{"eBounds", "EGenericType", children}}},
	}
}
