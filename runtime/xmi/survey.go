package xmi

import (
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/model"
)

// A survey is a look at all values of one feature in one class, for what they ask of the file.
type survey struct {
	*field
	class     *ecore.Class
	lastClass *ecore.Class // of the targets, to look at a run of one class once

	used           bool
	hasNull        bool
	needsVersion11 bool
	byID           bool           // some target has an ID attribute
	typed          []*ecore.Class // the targets that are written with xsi:type
	files          map[*model.File]bool
	err            error
}

// run only reads the layout, so that surveys can run side by side.
func (s *survey) run(l *layout) {
	look := s.lookAtValue
	if s.links != nil {
		look = func(id model.ID) error { return s.lookAtLinks(l, id) }
	}
	harmless := s.links == nil && !s.Many() && value.IsPrimitive(s.DataType())
	for _, id := range l.Instances(s.class, false) {
		if l.isOmitted(id) {
			continue
		}
		if err := look(id); err != nil {
			s.err = fmt.Errorf("cannot write %s of %s: %w", s.Name, l.Describe(id), err)
			return
		}
		if s.used && harmless {
			return
		}
	}
}

func (s *survey) lookAtValue(id model.ID) error {
	v := s.get(id)
	if s.isUnset(v) {
		return nil
	}
	if s.used = true; !s.Many() {
		return s.lookAtText(v)
	}
	for entry := range v.All() {
		if err := s.lookAtText(entry); err != nil {
			return err
		}
	}
	return nil
}

func (s *survey) lookAtText(v value.Value) error {
	var text string
	switch v.Kind() {
	case value.KindNull:
		s.hasNull = true
	case value.KindString, value.KindOpaque:
		text = v.Text()
	case value.KindEnum:
		text = v.Enum().Literal
	}
	needsVersion11, err := xmlio.Check(text)
	s.needsVersion11 = s.needsVersion11 || needsVersion11
	return err
}

func (s *survey) lookAtLinks(l *layout, id model.ID) error {
	targets, _ := s.links(id)
	s.used = s.used || len(targets) > 0 || s.alwaysSet
	s.hasNull = s.hasNull || len(targets) == 0 && s.alwaysSet
	asElements := s.Containment || s.reserved || !l.ownsAll(targets)
	for _, target := range targets {
		class, owned := l.Class(target), l.Owns(target)
		nested := s.Containment && owned
		if !owned {
			s.leaves, s.files[l.File(target)] = true, true
		} else if !nested && l.isOmitted(target) {
			return fmt.Errorf("it refers to %s, which lies under a transient containment and is not written", l.Describe(target))
		}
		if !nested && class != s.lastClass {
			s.lastClass, s.byID = class, s.byID || class.IDFeature() != nil
		}
		if asElements && s.needsType(class, nested) && !slices.Contains(s.typed, class) {
			s.typed = append(s.typed, class)
		}
	}
	return nil
}
