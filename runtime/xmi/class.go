package xmi

import (
	"errors"
	"fmt"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/suggest"
	"neojoin/internal/xmlio"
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
	pkg, err := p.packageOf(name.Space)
	if err != nil {
		return nil, fmt.Errorf("cannot find the class %s: %w", quote(name.Local), err)
	}
	c := pkg.Class(name.Local)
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
	p.byType[name] = p.tableOf(c)
	return p.byType[name], nil
}

// tableOfFeature returns the table for a contained element that names no type.
func (p *parser) tableOfFeature(s *slot) (*table, error) {
	switch {
	case s.feature.Unresolved != "":
		return nil, fmt.Errorf("the type of %s is unknown: %s", s.feature, s.feature.Unresolved)
	case s.class.Abstract:
		return nil, fmt.Errorf("this element needs an xsi:type, since %s holds the abstract class %s%s", s.feature, s.class, p.subclassHint(s.class))
	}
	return p.tableOf(s.class), nil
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
		p.byClass[c] = &table{document: p.document, byName: map[string]*slot{}, Table: &model.Table{
			Class: c, File: p.File, Columns: map[*ecore.Feature]*model.Column{}, Links: map[*ecore.Feature]model.Links{},
		}}
		p.tables = append(p.tables, p.byClass[c])
	}
	return p.byClass[c]
}

// packageOf finds the package of a namespace: by its nsURI, else by the file that xsi:schemaLocation gives.
func (p *parser) packageOf(space string) (*ecore.Package, error) {
	if pkg := p.loader.metamodel(space); pkg != nil {
		return pkg, nil
	}
	if space == "" {
		return nil, errors.New(`it has no namespace; declare its metamodel's nsURI with xmlns="..."`)
	}
	for _, s := range p.schemas {
		if s.NsURI == space {
			if pkg := s.find(p.loader.Metamodels); pkg != nil {
				return pkg, nil
			}
		}
	}
	var known []string
	for _, pkg := range p.loader.Metamodels.Packages() {
		known = append(known, pkg.NsURI)
	}
	hint := suggest.Hint(space, known)
	if hint == "" {
		hint = "; add its .ecore file to the metamodel path"
	}
	return nil, fmt.Errorf("no metamodel has the nsURI %s%s", quote(space), hint)
}
