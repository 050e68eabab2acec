package xmi

import (
	"cmp"
	"fmt"
	"strings"

	"neojoin/internal/base/xmlio"
	"neojoin/runtime/model"
)

// qnames is what a file says about references of the form "prefix:ID". In BPMN, WSDL and their like, a file
// has a target namespace, and an element <import namespace="…" location="…"> for each file that it refers to.
type qnames struct {
	target       string
	defaultSpace string
	imports      map[string][]string // the locations for each namespace
	written      map[string]xmlio.Name
}

// noteTargetNamespace looks at the current element, which is a root.
func (p *parser) noteTargetNamespace() {
	if target, ok := p.xml.Attr("", "targetNamespace"); ok && p.qnames == nil {
		unprefixed, _ := p.xml.Resolve("")
		p.qnames = &qnames{target, unprefixed.Space, map[string][]string{}, map[string]xmlio.Name{}}
		p.parts = 0
	}
}

func (q *qnames) noteImport(element *xmlio.Reader) {
	if element.Name.Local == "import" {
		space, _ := element.Attr("", "namespace")
		location, _ := element.Attr("", "location")
		schemaLocation, _ := element.Attr("", "schemaLocation")
		if location = cmp.Or(location, schemaLocation); location != "" {
			q.imports[space] = append(q.imports[space], location)
		}
	}
}

// noteReference expands a prefix while it is in force.
func (q *qnames) noteReference(element *xmlio.Reader, text string) {
	if strings.Contains(text, ":") && !strings.Contains(text, "#") {
		if name, ok := element.Resolve(text); ok {
			q.written[text] = name
		}
	}
}

// lookUpQName finds the object for a reference that is no ID in its own file.
func (l *loader) lookUpQName(from *document, r *reference) (model.ID, error) {
	q := from.qnames
	name, ok := q.written[r.text]
	if !ok {
		name = xmlio.Name{Space: q.defaultSpace, Local: r.text}
	}
	id, err := model.ID(0), error(nil)
	if name.Space == q.target || q.imports[name.Space] == nil {
		if id, err = l.lookUpID(from, from, r, name.Local); err != nil && ok && name.Space != q.target {
			err = fmt.Errorf("no import element gives a location for the namespace %s", quote(name.Space))
		}
		if err == nil {
			return id, nil
		}
	}
	for _, location := range q.imports[name.Space] {
		var d *document
		if d, err = l.open(from, location, r); err == nil {
			if id, err = l.lookUpID(from, d, r, name.Local); err == nil {
				break
			}
		}
	}
	return id, err
}
