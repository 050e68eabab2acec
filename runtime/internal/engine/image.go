package engine

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
)

// images finds the view objects that source objects correspond to.
type images struct {
	*assembly
	of []ID // by source object: its image, or one of the constants below
}

const (
	noImage       ID = 0 // never an image, since the view's IDs follow those of a model that has objects
	severalImages ID = -1
)

func newImages(a *assembly) *images { return &images{assembly: a} }

// resolve sets references to the images that their source objects have in the extents.
func (m *images) resolve(extents []*extent, references ...reference) {
	if m.of == nil {
		m.of = make([]ID, m.base)
	}
	eachSource(extents, func(source, image ID) {
		if known := m.of[source]; known == noImage {
			m.of[source] = image
		} else if known != image {
			m.of[source] = severalImages
		}
	})
	for _, r := range references {
		m.resolveOne(extents, r)
	}
	eachSource(extents, func(source, _ ID) { m.of[source] = noImage })
}

func eachSource(extents []*extent, visit func(source, image ID)) {
	for _, e := range extents {
		for i := range int32(e.count) {
			for _, source := range e.sources(i) {
				if source != value.NoID {
					visit(source, e.first+ID(i))
				}
			}
		}
	}
}

func (m *images) resolveOne(extents []*extent, r reference) {
	if r.feature.MapsTo == nil {
		m.resolveOrKeep(extents, r)
		return
	}
	targets := make([]ID, len(r.content.ends))
	for i, source := range r.content.ends {
		switch targets[i] = m.of[source]; targets[i] {
		case noImage:
			m.reportMissing(extents, r, i)
			return
		case severalImages:
			m.reportSeveral(extents, r, source)
			return
		}
	}
	m.link(r, targets)
}

// resolveOrKeep sets a reference of a class of Ecore, which can hold the source objects that have not exactly one image.
func (m *images) resolveOrKeep(extents []*extent, r reference) {
	targets, warned := slices.Clone(r.content.ends), false
	for i, source := range targets {
		switch image := m.of[source]; {
		case image != noImage && image != severalImages:
			targets[i] = image
		case m.view.Definition.Portable:
			m.report(r.feature.NameSpan, codeNotPortable, []ID{source},
				"%s refers to %s, which has %s; a reference into the models is an extension that the Java implementation lacks",
				r.site(), m.model.Describe(source), m.describeImages(extents, source))
			return
		case image == severalImages && !warned:
			warned = true
			m.warn(r.feature.NameSpan, codeKeptInSource, []ID{source},
				"%s refers to %s, which has %s, so it leads into the models; to choose, write a class after the feature's name",
				r.site(), m.model.Describe(source), m.describeImages(extents, source))
		}
	}
	m.link(r, targets)
}

func (m *images) describeImages(extents []*extent, source ID) string {
	var images []ID
	eachSource(extents, func(other, image ID) {
		if other == source && (len(images) == 0 || images[len(images)-1] != image) {
			images = append(images, image)
		}
	})
	if len(images) == 0 {
		return "no object in the view that it can hold"
	}
	var labels []string
	for _, image := range culprits(images) {
		labels = append(labels, m.label(image))
	}
	return fmt.Sprintf("%d objects in the view (%s)", len(images), strings.Join(labels, "; "))
}

func (m *images) reportMissing(extents []*extent, r reference, link int) {
	source, class := r.content.ends[link], r.feature.MapsTo.Name
	owner, _ := slices.BinarySearch(r.content.offsets, int32(link)+1)
	holders := r.sources(int32(owner - 1))
	origin := r.site().String()
	if names := m.describe(holders); names != "" {
		origin += " of " + names
	}
	m.report(r.feature.NameSpan, codeNoImage, append([]ID{source}, holders...),
		"%s refers to %s, which has no %s in the view: %s", origin, m.model.Describe(source), class, m.whyMissing(extents, source))
}

func (m *images) whyMissing(extents []*extent, source ID) string {
	class := m.model.Class(source)
	if !m.model.Owns(source) {
		return fmt.Sprintf("it lies in %s, which gives no rows; name that file itself as an instance model too, or write [owned] and a subquery",
			cmp.Or(m.model.File(source).NsURI, filepath.Base(m.model.File(source).Path)))
	}
	for _, e := range extents {
		s := m.grammar.Plan.Selection(e.query)
		if s != nil && slices.ContainsFunc(s.Nodes, func(n *operator.Node) bool { return n.Admits(class) }) {
			if s.Owner != nil {
				return fmt.Sprintf("%s exists only under a %s, and none holds it", e.query.Class.Name, s.Owner.Query.Class.Name)
			}
			if s.Query.Limit != nil {
				return fmt.Sprintf("the conditions or the limit of the query %s leave it out", s.Query.Class.Name)
			}
			return fmt.Sprintf("the conditions of the query %s leave it out; filter the reference alike", s.Query.Class.Name)
		}
	}
	if !slices.ContainsFunc(extents, func(e *extent) bool { return e.query.Kind != viewdef.Implicit }) {
		return fmt.Sprintf(`an implicit class has no objects of the subclass %s; take them with a subquery, as in "create { name }", or copy an attribute of the target`, class.Name)
	}
	return fmt.Sprintf(`no query for it selects the class %s; add one, or write "from extends"`, class.Name)
}

func (m *images) reportSeveral(extents []*extent, r reference, source ID) {
	var makers []*extent
	eachSource(extents, func(other, image ID) {
		if other == source && !slices.Contains(makers, m.view.extentOf(image)) {
			makers = append(makers, m.view.extentOf(image))
		}
	})
	var classes []string
	for _, e := range makers {
		classes = append(classes, e.query.Class.Name)
	}
	why := "the queries " + operator.Enumerate(classes) + " each make one; write the class that is meant, or let their filters exclude each other"
	if len(makers) == 1 {
		if m.joins.blame(operator.Referenced, r.site(), m.grammar.Plan.Selection(makers[0].query), []ID{source}) {
			return
		}
		why = "it lies in several rows or groups of the query " + classes[0]
	}
	m.report(r.feature.NameSpan, codeSeveralImages, []ID{source},
		"%s refers to %s, which has more than one %s in the view: %s", r.site(), m.model.Describe(source), r.feature.MapsTo.Name, why)
}
