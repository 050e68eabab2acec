// Package outline writes the elements of a metamodel as a query would declare them.
package outline

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
)

// Package lists the classes and data types of p in full.
func Package(p *ecore.Package) string {
	parts := []string{fmt.Sprintf("package %s %q", p.Name, p.NsURI)}
	for _, classifier := range p.Classifiers {
		switch c := classifier.(type) {
		case *ecore.Class:
			parts = append(parts, Class(c))
		case *ecore.DataType:
			parts = append(parts, DataType(c.Name, c, math.MaxInt))
		}
	}
	return strings.Join(parts, "\n\n")
}

// Class lists all the features that c declares, with their flags.
func Class(c *ecore.Class) string {
	return heading(c.Name, c) + braced(c.Features, math.MaxInt, func(f *ecore.Feature) string { return f.Name + ": " + TypeAndFlags(f) })
}

// Members lists the first features of c, its own before the inherited.
func Members(name string, c *ecore.Class, limit int) string {
	inherited := slices.DeleteFunc(slices.Clone(c.AllFeatures()), func(f *ecore.Feature) bool { return f.Owner == c })
	return heading(name, c) + braced(slices.Concat(c.Features, inherited), limit, func(f *ecore.Feature) string { return f.Name + ": " + Type(f) })
}

func heading(name string, c *ecore.Class) string {
	text := "class " + name
	if c.Abstract {
		text = "abstract " + text
	}
	separator := " extends "
	for _, super := range c.Supers {
		text, separator = text+separator+super.Name, ", "
	}
	return text
}

// DataType lists the first literals of an enum, or names the Java class of another type.
func DataType(name string, t *ecore.DataType, limit int) string {
	switch {
	case t.IsEnum():
		return "enum " + name + braced(t.Literals, limit, func(l *ecore.Literal) string { return l.Name })
	case t.InstanceClass != "":
		return "datatype " + name + ": " + t.InstanceClass
	}
	return "datatype " + name
}

func braced[T any](members []T, limit int, line func(T) string) string {
	if len(members) == 0 {
		return ""
	}
	var text strings.Builder
	for _, member := range members[:min(len(members), limit)] {
		fmt.Fprintf(&text, "    %s\n", line(member))
	}
	if rest := len(members) - limit; rest > 0 {
		fmt.Fprintf(&text, "    // and %d more\n", rest)
	}
	return " {\n" + text.String() + "}"
}

// Multiplicity returns the bounds of f as a modifier has them.
func Multiplicity(f *ecore.Feature) string {
	switch bounds := f.Bounds(); bounds {
	case "0..1":
		return "?"
	case "0..*":
		return "*"
	case "1..*":
		return "+"
	default:
		return bounds
	}
}

// Type returns the type of f with the bounds, unless they are the usual 0..1.
func Type(f *ecore.Feature) string { return withModifiers(f, nil) }

// TypeAndFlags is Type with the flags in which f differs from Ecore's defaults.
func TypeAndFlags(f *ecore.Feature) string {
	var flags []string
	for flag, set := range map[string]bool{
		"containment": f.Containment, "id": f.ID, "derived": f.Derived, "transient": f.Transient, "volatile": f.Volatile,
		"unsettable": f.Unsettable, "!changeable": !f.Changeable, "!ordered": f.Many() && !f.Ordered, "!unique": f.Many() && !f.Unique,
	} {
		if set {
			flags = append(flags, flag)
		}
	}
	slices.Sort(flags)
	return withModifiers(f, flags)
}

func withModifiers(f *ecore.Feature, modifiers []string) string {
	if bounds := Multiplicity(f); bounds != "?" {
		modifiers = append([]string{bounds}, modifiers...)
	}
	if len(modifiers) == 0 {
		return f.Type.String()
	}
	return f.Type.String() + " [" + strings.Join(modifiers, ", ") + "]"
}
