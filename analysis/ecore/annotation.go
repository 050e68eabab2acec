package ecore

import (
	"strings"

	"neojoin/internal/base/xmlio"
)

// The sources of the annotations that say how files spell a model.
const (
	// ExtendedMetaData maps a metamodel to an XML Schema.
	ExtendedMetaData = "http:///org/eclipse/emf/ecore/util/ExtendedMetaData"
	// PersistenceMapping adds wrapper elements to that mapping, as in ReqIF.
	PersistenceMapping = "http:///org/eclipse/sphinx/emf/serialization/XMLPersistenceMappingExtendedMetaData"
)

const (
	genModel  = "http://www.eclipse.org/emf/2002/GenModel"
	oclPrefix = "http://www.eclipse.org/emf/2002/Ecore/OCL" // followed by the dialect
)

// Annotations holds details by their annotation's source and their key.
// Only those of [ExtendedMetaData] and [PersistenceMapping] are kept.
type Annotations map[string]map[string]string

// annotation reads an annotation of e, and keeps what reading models or hovering needs.
func (p *parser) annotation(e *element) {
	switch source, _ := p.Attr("", "source"); {
	case source == ExtendedMetaData || source == PersistenceMapping:
		if e.annotations == nil {
			e.annotations = Annotations{}
		}
		details := map[string]string{}
		e.annotations[source] = details
		p.details(func(key, text string) { details[key] = text })
	case source == genModel:
		p.details(func(key, text string) {
			if key == "documentation" {
				e.doc = prose(text)
			}
		})
	case strings.HasSuffix(source, "/documentation"):
		p.details(func(key, text string) {
			if key == "description" && e.doc == "" {
				e.doc = prose(text)
			}
		})
	case strings.HasPrefix(source, oclPrefix):
		p.details(func(key, text string) {
			if key == "derivation" || key == "derive" {
				e.settings = append(e.settings, setting{feature: "ocl", text: prose(text)})
			}
		})
	case source == "union":
		e.settings = append(e.settings, setting{feature: source, text: "true"})
		p.Skip()
	case source == "subsets" || source == "redefines":
		p.annotationReferences(e, source)
	case source == "duplicates":
		p.duplicates(e)
	default:
		p.Skip()
	}
}

func prose(text string) string { return strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n")) }

func (p *parser) details(each func(key, text string)) {
	for p.nextChild() {
		if p.Name.Local == "details" {
			key, _ := p.Attr("", "key")
			text, _ := p.Attr("", "value")
			each(key, text)
		}
		p.Skip()
	}
}

// annotationReferences makes the references of the open annotation settings of e.
func (p *parser) annotationReferences(e *element, source string) {
	text, _ := p.Attr("", "references")
	p.setTargets(e, source, text, p.Span)
	for p.nextChild() {
		if href, ok := p.Attr("", "href"); ok && p.Name.Local == "references" {
			p.setTargets(e, source, href, p.Span)
		}
		p.Skip()
	}
}

// duplicates reads the copies by which UML2 says more about the features that a class inherits.
func (p *parser) duplicates(class *element) {
	for p.nextChild() {
		written, _ := p.typeName()
		if p.Name.Local != "contents" || written != (xmlio.Name{Space: EcoreURI, Local: "EReference"}) {
			p.Skip()
			continue
		}
		copied := &element{}
		copied.name, _ = p.Attr("", "name")
		for p.nextChild() {
			if source, _ := p.Attr("", "source"); source == "subsets" || source == "redefines" {
				p.annotationReferences(copied, source)
			} else {
				p.Skip()
			}
		}
		class.duplicates = append(class.duplicates, copied)
	}
}
