package xmi

import (
	"fmt"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// unread skips the current element, whose class is at best a subclass of declared, which may be nil.
// It returns the flaw, which tells of the known objects that are lost with it.
func (p *parser) unread(code source.Code, declared *ecore.Class, cause error) defect {
	found := p.defectf(p.xml.Span.Start, code, kindOf(cause, cause.Error()), "%v", cause)
	if !p.lenient {
		p.xml.Skip()
		return found
	}
	if lost, example := p.skipCounting(declared); lost == 1 {
		found.Cause += fmt.Sprintf("; the %s inside this element is not read either", example)
	} else if lost > 1 {
		found.Cause += fmt.Sprintf("; %d objects of known classes inside this element, such as %s, are not read either", lost, example)
	}
	if found.Cause != cause.Error() {
		found.kind += " with contents" // so that the warning for the others does not hide these
	}
	return found
}

// skipCounting skips the current element, and counts the objects in it whose classes can be told.
func (p *parser) skipCounting(declared *ecore.Class) (count int, first *ecore.Class) {
	for open := []*ecore.Class{declared}; len(open) > 0; {
		switch p.xml.Next() {
		case xmlio.Start:
			class := p.likelyClass(open[len(open)-1])
			if open = append(open, class); class != nil {
				if count++; first == nil {
					first = class
				}
			}
		case xmlio.End:
			open = open[:len(open)-1]
		case xmlio.Done:
			return count, first
		}
	}
	return count, first
}

// likelyClass returns the class of the object that the current element spells, or nil.
func (p *parser) likelyClass(container *ecore.Class) *ecore.Class {
	marks := p.marks()
	if marks.link != nil {
		return nil
	}
	if name, ok := p.xml.Resolve(marks.typeName); ok && marks.typeName != "" {
		class, _ := p.classOf(name)
		return class
	}
	if container != nil {
		if f := container.Feature(p.xml.Name.Local); f != nil && f.Containment {
			return f.Class()
		}
	}
	if p.xml.Name.Space != "" && !xmlio.IsXMI(p.xml.Name.Space) {
		class, _ := p.classOf(p.xml.Name)
		return class
	}
	return nil
}

// refuse skips the current element, which was to be a value of a feature of a row of t.
func (p *parser) refuse(t *table, s *slot, row int32, code source.Code, format string, args ...any) {
	offset := p.xml.Span.Start
	p.spoil(t.IDs[row], s.feature, p.unread(code, s.class, fmt.Errorf(format, args...)))
	p.keepPlace(s, row, offset)
}

// keepPlace leaves a gap in a list for an element that was not read, so that no path finds its neighbour.
func (p *parser) keepPlace(s *slot, row int32, offset int) {
	if s.class != nil && s.many && p.countEntry() {
		p.references = push(p.references, reference{slot: s, offset: uint32(offset), target: dangling})
		s.link(row, ^model.ID(len(p.references)-1))
	}
}
