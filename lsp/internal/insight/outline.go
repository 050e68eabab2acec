package insight

import (
	"fmt"
	"strings"

	"neojoin/analysis/ecore"
)

// Outline lists the classes and enums of a view type, or only one class if that is not nil.
func Outline(viewType *ecore.Package, only *ecore.Class) string {
	if only != nil {
		return outlineClass(only) + "\n"
	}
	parts := []string{fmt.Sprintf("package %s %q", viewType.Name, viewType.NsURI)}
	for _, classifier := range viewType.Classifiers {
		switch c := classifier.(type) {
		case *ecore.Class:
			parts = append(parts, outlineClass(c))
		case *ecore.DataType:
			parts = append(parts, outlineDataType(c))
		}
	}
	return strings.Join(parts, "\n\n") + "\n"
}

func outlineClass(c *ecore.Class) string {
	text := "class " + c.Name
	if c.Abstract {
		text = "abstract " + text
	}
	separator := " extends "
	for _, super := range c.Supers {
		text, separator = text+separator+super.Name, ", "
	}
	for _, feature := range c.Features {
		text += "\n    " + outlineFeature(feature)
	}
	return text
}

// outlineFeature writes a feature's type and modifiers as a query would.
func outlineFeature(f *ecore.Feature) string {
	modifiers := f.Bounds()
	for _, flag := range []struct {
		word string
		set  bool
	}{
		{"containment", f.Containment}, {"id", f.ID}, {"!unique", f.Many() && !f.Unique}, {"!ordered", f.Many() && !f.Ordered},
		{"!changeable", !f.Changeable}, {"volatile", f.Volatile}, {"transient", f.Transient},
		{"unsettable", f.Unsettable}, {"derived", f.Derived},
	} {
		if flag.set {
			modifiers += ", " + flag.word
		}
	}
	return fmt.Sprintf("%s: %s [%s]", f.Name, f.Type, modifiers)
}

func outlineDataType(t *ecore.DataType) string {
	if !t.IsEnum() {
		return strings.TrimSpace("datatype " + t.Name + " " + t.InstanceClass)
	}
	text := "enum " + t.Name
	for _, literal := range t.Literals {
		text += "\n    " + literal.Name
	}
	return text
}
