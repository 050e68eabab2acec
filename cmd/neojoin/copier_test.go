package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
)

// A copier writes a query that has a query without a body for each concrete class, and declares each abstract one anew.
type copier struct {
	modelSet
	names map[*ecore.Class]string
}

// renamed matches what a copier adds to a name that is taken.
var renamed = regexp.MustCompile(`_copy\d+`)

func (s modelSet) copyQuery(classes []*ecore.Class) string {
	c, taken := copier{s, map[*ecore.Class]string{}}, map[string]bool{"Root": true}
	for i, class := range classes {
		if c.names[class] = "^" + class.Name; taken[class.Name] {
			c.names[class] += fmt.Sprint("_copy", i)
		}
		taken[class.Name] = true
	}
	lines := []string{fmt.Sprintf(`export copy to "urn:copy:%s"`, filepath.Base(s.folder))}
	for i, p := range s.packages {
		lines = append(lines, fmt.Sprintf("import %q as p%d", p.NsURI, i))
	}
	for _, class := range classes {
		if class.Abstract {
			lines = append(lines, fmt.Sprintf("abstract %s {%s }", c.head(class), c.features(class)))
		} else {
			lines = append(lines, fmt.Sprintf("from %s create %s", c.qualified(class), c.head(class)))
		}
	}
	return strings.Join(lines, "\n")
}

func (c copier) qualified(t ecore.Classifier) string {
	path := strings.Split(ecore.QualifiedName(t), ".")
	if i := slices.Index(c.packages, t.Info().Package.Root()); i >= 0 {
		path[0] = fmt.Sprint("p", i)
	}
	return strings.Join(path, ".^")
}

func (c copier) head(class *ecore.Class) string {
	head, separator := c.names[class], " extends "
	for _, super := range class.Supers {
		if name := c.names[super]; name != "" {
			head, separator = head+separator+name, ", "
		}
	}
	return head
}

func (c copier) features(class *ecore.Class) string {
	var text strings.Builder
	for _, f := range class.AllFeatures() {
		if f.Type.Info().Package == nil {
			continue // its metamodel is not in the set
		}
		fmt.Fprintf(&text, "\n  ^%s: %s", f.Name, cmp.Or(c.names[f.Class()], c.qualified(f.Type)))
		if f.Owner != class && c.names[f.Owner] != "" {
			continue // an override takes no modifiers
		}
		var modifiers []string
		for modifier, applies := range map[string]bool{
			"*": f.Many(), "containment": f.Containment, "id": f.ID, "!unique": !f.Unique,
			"transient": f.Transient, "volatile": f.Volatile, "derived": f.Derived,
		} {
			if applies {
				modifiers = append(modifiers, modifier)
			}
		}
		if slices.Sort(modifiers); modifiers != nil {
			fmt.Fprintf(&text, " [%s]", strings.Join(modifiers, ", "))
		}
	}
	return text.String()
}
