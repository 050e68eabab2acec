package xmi

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"sort"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/decode"
	"neojoin/internal/base/files"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// relink rewrites the links that the changes shift, rename or orphan, in all XML files. It goes by the text of
// a link, so it needs no metamodel; where it has one, that tells links from values that only look like them.
func (p *patcher) relink(cells []listKey) {
	if !slices.ContainsFunc(cells, p.mayAffectLinks) {
		return
	}
	read := map[string]bool{}
	for _, file := range p.Model.Files() {
		if read[files.Canonical(file.Path)] = true; file.Path != "" && p.mayHaveStaleLinks(file, cells) {
			p.editOf(file).relinkAll()
		}
	}
	others, cut := p.Others()
	if cut != "" {
		p.result.Stuck = append(p.result.Stuck, source.Related{Message: "the search for links to rewrite is incomplete: " + cut})
	}
	for _, path := range others {
		if canonical := files.Canonical(path); !read[canonical] {
			read[canonical] = true
			p.relinkOther(path)
		}
	}
}

func (p *patcher) mayAffectLinks(cell listKey) bool {
	f := cell.feature
	if f.IsReference() || f.ID || f.Name == "name" || f.Name == "source" || p.uses.attributes[f.Name] {
		return true
	}
	around := p.Model.ContainingFeature(cell.holder)
	return around != nil && slices.Contains(around.Keys, f)
}

// mayHaveStaleLinks spares a large file the search, if reading it has shown that none of its links rests on what changes.
func (p *patcher) mayHaveStaleLinks(file *model.File, cells []listKey) bool {
	const large = 1 << 20
	text := p.texts[file.Path]
	if len(text.text) < large || text.flawed || p.uses.ids && len(p.targets.byID) > 0 || bytes.Contains(text.text, []byte(":Extension")) {
		return true
	}
	return slices.ContainsFunc(cells, func(cell listKey) bool {
		f := cell.feature
		if !f.IsReference() {
			return p.uses.attributes[f.Name]
		}
		was, now := p.Model.Targets(cell.holder, f), p.draft.Targets(cell.holder, f)
		counted := min(len(was), p.uses.positions[f])
		return len(p.uses.attributes) > 0 || len(now) < counted || !slices.Equal(was[:counted], now[:counted])
	})
}

func (p *patcher) relinkOther(path string) {
	data, err := p.ReadFile(path)
	if err == nil {
		data, _ = files.Unzip(data) // most archives hold no model
	}
	text, decodeErr := decode.XML(data)
	switch {
	case err != nil || decodeErr != nil && bytes.HasPrefix(data, []byte("<?xml")):
		cause := fmt.Sprintf("%s may have links to rewrite, but cannot be read: %s", filepath.Base(path), files.Cause(cmp.Or(err, decodeErr)))
		p.result.Stuck = append(p.result.Stuck, source.Related{Location: source.Location{Path: path}, Message: cause})
	case bytes.HasPrefix(text[xmlio.SkipSpace(text, 0):], []byte("<")):
		e := p.newEdit(path, latestText{text: text})
		if e.relinkAll(); len(e.splices) > 0 {
			p.edited[path] = e
		}
	}
}

// A site is where a word stands.
type site struct {
	open      []int         // the starts of the elements around it, the innermost last
	attribute xmlio.RawAttr // without a name for the text of an element
	word      source.Span
	words     source.Span // all of the value
}

// A foundLink is a word that needs another text.
type foundLink struct {
	site
	*relinking
}

func (e *fileEdit) relinkAll() {
	found := e.findLinks()
	if len(found) == 0 {
		return
	}
	data, _ := e.ReadFile(e.path)
	locator, readOnly := xmlio.NewLocator(e.path, e.text), e.whyReadOnly(e.path, data)
	note := func(to *[]source.Related, l foundLink, format string, args ...any) {
		*to = append(*to, source.Related{Location: locator.Location(l.word), Message: fmt.Sprintf(format, args...)})
	}
	name, orphans := filepath.Base(e.path), map[int][]foundLink{}
	for _, l := range found {
		switch target := e.Model.Describe(l.old); {
		case readOnly != "":
			note(&e.result.Stuck, l, "a link to %s in %s cannot be rewritten: %s", target, name, readOnly)
		case l.unsure:
			note(&e.result.Stuck, l, "%s in %s may be a link to %s, and stays as it is", quote(e.source(l.word)), name, target)
		case l.unspellable && l.target != value.NoID:
			e.refuse(l.old, "%s links to %s by its ID, and a link cannot spell %q; choose an ID without spaces, \":\" and \"#\"", name, target, idIn(e.draft, l.old))
		case l.target == value.NoID:
			note(&e.result.Cleared, l, "a link to %s in %s is cleared", target, name)
			orphans[l.words.Start], e.relinked = append(orphans[l.words.Start], l), e.relinked+1
		default:
			e.replace(l.word, escaped(l.text, e.text[l.words.End]))
			e.relinked++
		}
	}
	for _, links := range orphans {
		e.clear(links)
	}
}

// findLinks returns the words that need another text, apart from those that are replaced already.
func (e *fileEdit) findLinks() (found []foundLink) {
	isReplaced := e.replacedSpans()
	var at site
	visit := func(words source.Span) {
		for word := range xmlio.Words(e.text, words) {
			if l := e.follow(e, e.text[word.Start:word.End]); l != nil && !isReplaced(word) {
				at.word, at.words = word, words
				if l = e.confirm(at, l); l != nil {
					found = append(found, foundLink{site{slices.Clone(at.open), at.attribute, word, words}, l})
				}
			}
		}
	}
	for i := 0; i < len(e.text); {
		end := xmlio.MarkupEnd(e.text, i)
		switch at.attribute = (xmlio.RawAttr{}); {
		case xmlio.IsStartTag(e.text, i):
			at.open = append(at.open, i)
			for a := range xmlio.RawAttrs(e.text, i) {
				at.attribute = a
				visit(a.Value)
			}
			if xmlio.IsEmptyTag(e.text[i:end]) {
				at.open = at.open[:len(at.open)-1]
			}
		case len(at.open) == 0:
		case xmlio.IsEndTag(e.text, i):
			at.open = at.open[:len(at.open)-1]
		case e.text[i] != '<' && end < len(e.text):
			visit(source.Span{Start: i, End: end})
		}
		i = end
	}
	return found
}

// replacedSpans returns a test for the text that is replaced or removed. Text that moves is not.
func (e *fileEdit) replacedSpans() func(source.Span) bool {
	type nested struct {
		source.Span
		moves bool
		outer int
	}
	var all []nested
	for _, s := range e.splices {
		if s.End > s.Start && !s.moves {
			all = append(all, nested{Span: s.Span})
		}
	}
	for _, span := range e.moved {
		all = append(all, nested{Span: span, moves: true})
	}
	slices.SortFunc(all, func(a, b nested) int { return cmp.Or(a.Start-b.Start, b.End-a.End) })
	for i := range all {
		for all[i].outer = i - 1; all[i].outer >= 0 && all[all[i].outer].End < all[i].End; {
			all[i].outer = all[all[i].outer].outer
		}
	}
	return func(word source.Span) bool {
		i := sort.Search(len(all), func(i int) bool { return all[i].Start >= word.End }) - 1
		for i >= 0 && all[i].End <= word.Start {
			i = all[i].outer
		}
		return i >= 0 && !all[i].moves
	}
}

// confirm asks the model whether a word is a link to the object that its text suggests. It returns nil if it is not.
func (e *fileEdit) confirm(at site, l *relinking) *relinking {
	name := string(at.attribute.Name)
	if name == "xmi:id" || name == "xsi:schemaLocation" || bytes.HasPrefix(at.attribute.Name, []byte("xmlns")) {
		return nil
	}
	sure := *l
	sure.unsure = false
	holder, f := e.featureAt(at)
	switch {
	case f == nil && (name == "href" || name == "xmi:idref"):
		return &sure
	case f == nil && name == "" && bytes.ContainsAny(bytes.TrimSpace(e.text[at.words.Start:at.words.End]), " \n"): // prose
		sure.unsure = true
		return &sure
	case f == nil:
		return l
	case !f.IsReference():
		return nil
	case !l.unsure || slices.Contains(e.Model.Targets(holder, f), l.old):
		return &sure
	}
	return nil
}

// featureAt returns the object and the feature that a word gives a value, or nil if they were not read.
func (e *fileEdit) featureAt(at site) (model.ID, *ecore.Feature) {
	const maxLevels = 4 // of the elements around a value
	for depth := len(at.open) - 1; e.file != nil && depth >= max(0, len(at.open)-1-maxLevels); depth-- {
		holder := e.objects.startingAt(at.open[depth])
		if holder == value.NoID {
			continue
		}
		class := e.Model.Class(holder)
		switch mapping := e.mappingOf(class); {
		case depth < len(at.open)-1:
			f := e.featureOfElement(class, xmlio.TagName(e.text[at.open[depth+1]:xmlio.MarkupEnd(e.text, at.open[depth+1])]))
			if isLink := at.attribute.Name == nil || string(at.attribute.Name) == "href"; f != nil && (!f.IsReference() || isLink && !f.Containment) {
				return holder, f
			}
		case at.attribute.Name != nil:
			return holder, e.featureOfAttribute(class, at.attribute.Name)
		case mapping != nil:
			return holder, cmp.Or(mapping.Simple, mapping.Mixed)
		}
		break
	}
	return value.NoID, nil
}

// clear removes the links of one value that have lost their targets. An element that is only such a link goes as a whole.
func (e *fileEdit) clear(orphans []foundLink) {
	at, words := orphans[0].site, e.linkWords(orphans[0].words)
	isOrphan := func(word source.Span) bool {
		return slices.ContainsFunc(orphans, func(l foundLink) bool { return l.word.End == word.End })
	}
	last := len(at.open) - 1
	switch name := string(at.attribute.Name); {
	case slices.ContainsFunc(words, func(word source.Span) bool { return !isOrphan(word) }):
		kept := false
		for i, word := range words {
			if isOrphan(word) && kept {
				e.add(&splice{Span: source.Span{Start: words[i-1].End, End: word.End}})
			} else if isOrphan(word) {
				e.add(&splice{Span: source.Span{Start: word.Start, End: words[i+1].Start}})
			}
			kept = kept || !isOrphan(word)
		}
	case last > 0 && (name == "" || name == "href" || name == "xmi:idref"):
		e.removeChild(e.box(at.open[last-1]), e.element(at.open[last]))
	case name != "":
		e.removeAttribute(at.attribute)
	}
}
