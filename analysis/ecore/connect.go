package ecore

import (
	"fmt"
	"slices"
	"strings"

	"neojoin/internal/source"
)

// A typeUse is the meaning of a type as it is written. A wildcard or a parameter
// without a bound has no erasure, and neither has what is not found.
type typeUse struct {
	typeArgument
	declaration declaration // of the classifier, unless it is built in
	failure     string
}

func (l *linker) plainType(from *Document, ref setting) typeUse {
	object, d, cause := l.resolve(from, ref)
	t, ok := object.(Classifier)
	if object != nil && !ok {
		cause = l.miss(ref, fmt.Sprintf("%q is not a type", ref.text))
	}
	return typeUse{typeArgument{erasure: t}, d, cause}
}

// genericType follows bounds only so far, since they can form a cycle.
func (l *linker) genericType(from *Document, e *element, depth int) typeUse {
	if e == nil || depth > MaxNesting {
		return typeUse{}
	}
	if ref, ok := e.setting("eClassifier"); ok {
		return l.plainType(from, ref)
	}
	ref, ok := e.setting("eTypeParameter")
	if !ok {
		return typeUse{typeArgument: typeArgument{erasure: l.genericType(from, e.childIn("eUpperBound", 0), depth+1).erasure}}
	}
	object, d, cause := l.resolve(from, ref)
	parameter, ok := object.(*typeParameter)
	if !ok {
		if object != nil {
			cause = l.miss(ref, fmt.Sprintf("%q is not a type parameter", ref.text))
		}
		return typeUse{failure: cause}
	}
	bound := l.genericType(d.file, d.childIn("eBounds", 0), depth+1)
	return typeUse{typeArgument: typeArgument{bound.erasure, parameter}, failure: bound.failure}
}

func (l *linker) connectType(f *Feature, d declaration) {
	use, written := typeUse{}, d.location
	if generic := d.childIn("eGenericType", 0); generic != nil {
		use = l.genericType(d.file, generic, 0)
	} else if ref, ok := d.setting("eType"); ok {
		use, written = l.plainType(d.file, ref), ref.location
	}
	isReference := d.is("EReference")
	f.Type, f.parameter, f.Unresolved = use.erasure, use.parameter, use.failure
	switch {
	case use.failure != "":
	case f.Type == nil && f.parameter == nil:
		f.Unresolved = l.miss(setting{location: written}, fmt.Sprintf("%s has no type; give it an eType", f))
	case f.Type == nil && isReference:
		f.Type = EObject
	case f.Type == nil:
		f.Type = EJavaObject
	case isReference && !f.IsReference():
		f.Unresolved = l.miss(setting{location: written}, fmt.Sprintf("the reference %s has the data type %s; make it an EAttribute", f, f.Type))
	case !isReference && f.IsReference():
		f.Unresolved = l.miss(setting{location: written}, fmt.Sprintf("the attribute %s has the class %s as its type; make it an EReference", f, f.Type))
	}
	if f.Unresolved != "" {
		f.Type, f.parameter = standInType(d.element), nil
	}
}

// standInType returns a type that fits any value, named like the one that is missing.
func standInType(feature *element) Classifier {
	name := "?"
	if ref, ok := feature.text("eType"); ok && strings.Contains(ref, "/") {
		name = FileName(ref)
	}
	if feature.is("EReference") {
		return &Class{Name: name, Abstract: true, InstanceClass: eObjectInstanceClass}
	}
	return &DataType{Name: name}
}

// A claim is one side's word that two references are opposites.
type claim struct {
	feature, opposite *Feature
	location          source.Location
}

func (l *linker) connectFeatures(f *Feature, d declaration) {
	if ref, ok := d.setting("eOpposite"); ok {
		if opposite, ok := resolveAs[*Feature](l, d.file, ref, "a reference"); ok {
			f.Opposite = opposite
			l.opposites = append(l.opposites, claim{f, opposite, ref.location})
		}
	}
	for _, ref := range d.all("eKeys") {
		if key, ok := resolveAs[*Feature](l, d.file, ref, "an attribute"); ok {
			f.Keys = append(f.Keys, key)
		}
	}
}

// pairOpposites leaves only opposites that name each other, completing those that one side names.
func (l *linker) pairOpposites() {
	var refused []claim
	for _, c := range l.opposites {
		if cause := l.misfit(c.feature, c.opposite); cause != "" {
			l.report(c.location, source.Warning, codeInvalidOpposite, "the opposite of %s is ignored: %s", c.feature, cause)
			refused = append(refused, c)
		} else if c.opposite.Opposite == nil {
			c.opposite.Opposite = c.feature
		}
	}
	for _, c := range refused {
		c.feature.Opposite = nil
		if c.opposite.Opposite == c.feature {
			c.opposite.Opposite = nil
		}
	}
}

func (l *linker) misfit(f, opposite *Feature) string {
	switch {
	case !opposite.IsReference():
		return fmt.Sprintf("%s is an attribute", opposite)
	case !f.Class().IsSubclassOf(opposite.Owner):
		return fmt.Sprintf("its type %s does not have %s", f.Type, opposite)
	case f.Containment && opposite.Containment:
		return fmt.Sprintf("it and %s cannot both be containments", opposite)
	case opposite.Opposite == nil && (!l.fresh[opposite] || !opposite.Class().IsSubclassOf(f.Owner)):
		return fmt.Sprintf("%s does not name it as its opposite", opposite)
	case opposite.Opposite != nil && opposite.Opposite != f:
		return fmt.Sprintf("the opposite of %s is %s", opposite, opposite.Opposite)
	}
	return ""
}

func (l *linker) connectSupers(c *Class, d declaration) {
	for _, ref := range d.all("eSuperTypes") {
		l.addSuper(c, l.plainType(d.file, ref), ref.location)
	}
	for _, generic := range d.childrenIn("eGenericSuperTypes") {
		super := l.genericType(d.file, generic, 0)
		l.addSuper(c, super, generic.location)
		if super.declaration.element != nil {
			l.bindArguments(c, super.declaration, declaration{generic, d.file})
		}
	}
}

func (l *linker) addSuper(c *Class, use typeUse, at source.Location) {
	super, ok := use.erasure.(*Class)
	switch {
	case !ok && use.failure == "":
		l.miss(setting{location: at}, fmt.Sprintf("a supertype of %s is not a class", c))
	case ok && len(c.Supers) <= MaxSupertypes && !slices.Contains(c.Supers, super):
		c.Supers = append(c.Supers, super)
	}
}

func (l *linker) bindArguments(c *Class, super, use declaration) {
	parameters, arguments := super.childrenIn("eTypeParameters"), use.childrenIn("eTypeArguments")
	for i := range min(len(parameters), len(arguments)) {
		if parameter, ok := l.object(declaration{parameters[i], super.file}).(*typeParameter); ok {
			if c.typeArguments == nil {
				c.typeArguments = map[*typeParameter]typeArgument{}
			}
			c.typeArguments[parameter] = l.genericType(use.file, arguments[i], 0).typeArgument
		}
	}
}
