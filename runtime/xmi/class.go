package xmi

import (
	"fmt"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/suggest"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/internal/xmlmap"
	"neojoin/runtime/model"
)

// tableOfWrittenType returns the table for the value of an xsi:type.
func (p *parser) tableOfWrittenType(qualified string) (*table, error) {
	name, ok := p.xml.Resolve(qualified)
	if !ok {
		prefix, _, _ := strings.Cut(qualified, ":")
		return nil, fmt.Errorf(`the prefix of the type %s is not declared; add xmlns:%.80s="..." with its metamodel's nsURI`, quote(qualified), prefix)
	}
	return p.tableOfType(name)
}

func (p *parser) tableOfType(name xmlio.Name) (*table, error) {
	if t := p.byType[name]; t != nil {
		return t, nil
	}
	c, err := p.classOf(name)
	if err != nil {
		return nil, err
	}
	p.byType[name] = p.tableOf(c)
	return p.byType[name], nil
}

// classOf returns the class for a name, if that can have objects.
func (p *parser) classOf(name xmlio.Name) (*ecore.Class, error) {
	known, ok := p.classes[name]
	if !ok {
		known.class, known.err = p.findClass(name)
		p.classes[name] = known
	}
	return known.class, known.err
}

type classOrError struct {
	class *ecore.Class
	err   error
}

func (p *parser) findClass(name xmlio.Name) (*ecore.Class, error) {
	pkg, err := p.packageOf(name.Space)
	if err != nil {
		return nil, &kindedError{"namespace " + name.Space, fmt.Errorf("cannot find the class %s: %w", quote(name.Local), err)}
	}
	c := xmlmap.ClassNamed(pkg, name.Local)
	switch {
	case c == nil:
		var names []string
		for _, c := range pkg.Classes() {
			names = append(names, c.Name)
		}
		return nil, fmt.Errorf("the metamodel %s has no class %s%s", quote(pkg.NsURI), quote(name.Local), suggest.Hint(name.Local, names))
	case c.Abstract:
		return nil, fmt.Errorf("the class %s is abstract, and so has no objects%s", c, p.subclassHint(c))
	}
	return c, nil
}

// tableOfImplied returns the table for an element in s that names no type, and so has the class c.
func (p *parser) tableOfImplied(s *slot, c *ecore.Class) (*table, error) {
	switch {
	case s.feature.Unresolved != "":
		return nil, fmt.Errorf("the type of %s is unknown: %s", s.feature, s.feature.Unresolved)
	case c.Abstract:
		return nil, fmt.Errorf("this element needs an xsi:type, since %s holds the abstract class %s%s", s.feature, c, p.subclassHint(c))
	}
	return p.tableOf(c), nil
}

func (p *parser) subclassHint(c *ecore.Class) string {
	for _, sub := range p.loader.Metamodels.Subclasses(c) {
		if !sub.Abstract {
			return "; name a subclass such as " + sub.Name
		}
	}
	return ""
}

func (p *parser) tableOf(c *ecore.Class) *table {
	if p.byClass[c] == nil {
		p.byClass[c] = &table{document: p.document, mapping: xmlmap.Of(c), byName: map[string]*slot{}, Table: &model.Table{
			Class: c, File: p.File, Columns: map[*ecore.Feature]*model.Column{}, Links: map[*ecore.Feature]model.Links{},
		}}
		p.tables = append(p.tables, p.byClass[c])
	}
	return p.byClass[c]
}
