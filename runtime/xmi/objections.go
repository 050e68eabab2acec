package xmi

import (
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// Objections warns of what EMF would hold against the file that [Write] makes of a view:
// a repeated ID, a count outside a feature's bounds, and a value that it refuses to set.
// There is at most one warning for each feature, at its declaration.
func Objections(m *model.Model) []source.Diagnostic {
	r := review{layout: &layout{Model: m}, reported: map[*ecore.Feature]bool{}, holders: map[string]model.ID{}}
	classes := m.Classes()
	r.findOmitted(classes)
	for _, c := range classes {
		for _, f := range c.AllFeatures() {
			if f.Required() || f.Upper > 1 {
				r.each(c, f, r.outOfBounds)
			}
			if !f.IsReference() && !f.Transient && needsFactory(f.DataType()) {
				r.each(c, f, r.unreadable)
			}
			if !f.Changeable && !f.Many() && !f.Transient && !f.IsContainer() {
				r.each(c, f, r.unchangeable)
			}
		}
		if f := idField(c); f != nil {
			r.each(c, f.Feature, r.repeatedID)
		}
	}
	source.Sort(r.warnings)
	return r.warnings
}

// needsFactory reports whether t is known to have no way from a text but the generated code of its metamodel.
func needsFactory(t *ecore.DataType) bool {
	if t.Package != nil && t.Package.NsURI == ecore.XMLTypeURI || value.KindOf(t) != value.KindOpaque {
		return false
	}
	return slices.ContainsFunc([]string{"java.util.", "java.time.", "javax.xml.datatype.", "org.eclipse.emf."}, func(prefix string) bool {
		return strings.HasPrefix(t.InstanceClass, prefix)
	})
}

func (r *review) unreadable(id model.ID, f *field) string {
	if f.count(id) == 0 {
		return ""
	}
	return fmt.Sprintf("EMF cannot read %s of %s, since only generated code makes a %s of a text; calculate it with toString", f.Name, r.Describe(id), f.DataType().InstanceClass)
}

// A review collects objections.
type review struct {
	*layout
	reported map[*ecore.Feature]bool
	holders  map[string]model.ID // of the IDs so far
	warnings []source.Diagnostic
}

// each reports the first object of a class against which there is an objection.
func (r *review) each(c *ecore.Class, feature *ecore.Feature, objection func(model.ID, *field) string) {
	f := r.newField(feature)
	for _, id := range r.Instances(c, false) {
		if r.isOmitted(id) {
			continue
		}
		if message := objection(id, f); message != "" {
			if !r.reported[feature] {
				r.reported[feature] = true
				r.warnings = append(r.warnings, feature.Location.Diagnosticf(source.Warning, codeObjection, "%s", message))
			}
			return
		}
	}
}

// count returns how many values the feature has once the file is loaded.
func (f *field) count(id model.ID) int {
	stored := !f.Transient || f.IsContainer()
	switch {
	case f.links != nil && stored:
		targets, _ := f.links(id)
		return len(targets)
	case f.links != nil || !stored && (f.Many() || f.fallback.IsNull()):
		return 0
	case f.Many():
		return f.get(id).Len()
	case stored && f.get(id).IsNull():
		return 0
	}
	return 1
}

func (r *review) outOfBounds(id model.ID, f *field) string {
	switch n := f.count(id); {
	case n < f.Lower && f.Transient:
		return fmt.Sprintf(`EMF will find the XMI invalid: %s is required but transient, and so not written; write "[!transient]"`, f.Feature)
	case n < f.Lower:
		return fmt.Sprintf("EMF will find the XMI invalid: %s needs at least %s, and %s has %d; give the feature a lower bound of 0",
			f.Feature, values(f.Lower), r.Describe(id), n)
	case f.Upper != ecore.Unbounded && n > f.Upper:
		return fmt.Sprintf("EMF will find the XMI invalid: %s holds at most %s, and %s has %d; raise the upper bound",
			f.Feature, values(f.Upper), r.Describe(id), n)
	}
	return ""
}

func values(n int) string {
	if n == 1 {
		return "1 value"
	}
	return fmt.Sprintf("%d values", n)
}

func (r *review) unchangeable(id model.ID, f *field) string {
	if f.links != nil && f.count(id) == 0 || f.links == nil && f.isUnset(f.get(id)) {
		return ""
	}
	return fmt.Sprintf(`EMF will not load the XMI: it cannot set %s of %s, which is not changeable; write "[changeable]"`, f.Feature, r.Describe(id))
}

func (r *review) repeatedID(id model.ID, f *field) string {
	v := f.get(id)
	if f.isUnset(v) || v.IsNull() {
		return ""
	}
	text := value.Literal(f.DataType(), v)
	first, repeated := r.holders[text]
	if !repeated {
		r.holders[text] = id
		return ""
	}
	return fmt.Sprintf(`EMF will find the XMI invalid: %s and %s have the same ID %.80q; write "[!id]" for %s`,
		r.Describe(first), r.Describe(id), text, f.Feature)
}
