package xmi

import (
	"bytes"
	"maps"
	"regexp"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/model"
)

// applyTag sets the features whose XML attributes differ between two start tags of an object.
func (v *revision) applyTag(r retagging) bool {
	class := v.model.Class(r.object)
	was, restBefore, okBefore := v.attributesOf(r.old)
	now, restAfter, okAfter := v.attributesOf(r.new)
	if !okBefore || !okAfter || restBefore != restAfter {
		return false
	}
	parsed := v.parse(slices.Concat(bytes.TrimSuffix(r.new[:len(r.new)-1], []byte("/")), []byte("/>")), class, false)
	if parsed == nil {
		return false
	}
	t, names := parsed.tables[0], maps.Clone(was)
	maps.Copy(names, now)
	for _, name := range slices.Sorted(maps.Keys(names)) {
		old, had := was[name]
		if text, has := now[name]; had && has && old == text {
			continue
		}
		f := class.Feature(name)
		if f == nil || f.Containment || !v.isFree(class, f) || f == class.IDFeature() && v.usesIDs() ||
			(!had || f.Many() || f.IsReference()) && v.hasChildNamed(r.object, name) {
			return false
		}
		if !f.IsReference() {
			v.draft.Apply(model.Change{Kind: model.SetValue, Object: r.object, Feature: f, Value: t.Value(f, 0)})
			continue
		}
		targets, ok := v.resolveAll(parsed, t.Links[f].Of(0))
		if !ok || v.uses.fragile || slices.ContainsFunc(v.model.Targets(r.object, f), func(id model.ID) bool { return !v.model.Owns(id) }) {
			return false
		}
		v.setLinks(r.object, f, targets)
	}
	return true
}

var namespaceDeclaration = regexp.MustCompile(`xmlns[^=]*=\s*("[^"]*"|'[^']*')`)

// attributesOf returns the attributes of a start tag that may be features, and as one text all else that the tag says.
func (v *revision) attributesOf(tag []byte) (plain map[string]string, rest string, ok bool) {
	reader := xmlio.NewReader("", slices.Concat(v.head, tag))
	if outer := reader.Next(); outer != xmlio.Start || reader.Next() != xmlio.Start {
		return nil, "", false
	}
	plain = map[string]string{}
	others := namespaceDeclaration.FindAllString(string(tag), -1)
	for _, a := range reader.Attrs {
		if a.Space == "" && a.Local != "href" && a.Local != "targetNamespace" {
			plain[a.Local] = a.Value
		} else {
			others = append(others, reader.Source(a.Span))
		}
	}
	return plain, strings.Join(others, " "), true
}

// hasChildNamed reports whether an element gives a feature of an object values too, in the old text.
func (v *revision) hasChildNamed(id model.ID, feature string) bool {
	start := v.model.Offset(id)
	i := xmlio.MarkupEnd(v.old, start)
	if xmlio.IsEmptyTag(v.old[start:i]) {
		return false
	}
	for ; !xmlio.IsEndTag(v.old, i); i = xmlio.ElementEnd(v.old, i) {
		if name := xmlio.TagName(v.old[i:xmlio.MarkupEnd(v.old, i)]); xmlio.IsStartTag(v.old, i) && string(xmlio.Local(name)) == feature {
			return true
		}
	}
	return false
}

// resolveAll returns the targets of parsed links. It knows the plain ones within the file: by an ID, or by a path of positions.
func (v *revision) resolveAll(parsed *document, entries []model.ID) (targets []model.ID, ok bool) {
	for _, entry := range entries {
		if entry >= 0 {
			return nil, false
		}
		r, target := parsed.references[^entry], value.NoID
		if text := strings.TrimPrefix(r.text, "#"); strings.HasPrefix(text, "/") {
			target = v.walk(text)
		} else if !v.changedIDs {
			v.uses.ids, target = true, v.identify(text)
		}
		if target == value.NoID || !v.model.Class(target).IsSubclassOf(r.slot.class) {
			return nil, false
		}
		targets = append(targets, target)
	}
	return targets, true
}

// walk follows a path in the old model, and notes the positions that it rests on.
func (v *revision) walk(path string) model.ID {
	steps, ok := strings.CutPrefix(path, "//@")
	if !ok {
		return value.NoID
	}
	id := v.file.Roots[0]
	for step := range strings.SplitSeq(steps, "/@") {
		name, digits, positioned := strings.Cut(step, ".")
		position, isNumber := parsePosition(digits)
		f := v.model.Class(id).Feature(name)
		if f == nil || !f.Containment || !v.isFree(v.model.Class(id), f) || positioned != f.Many() || positioned && !isNumber || position >= len(v.model.Targets(id, f)) {
			return value.NoID
		}
		id, v.uses.positions[f] = v.model.Targets(id, f)[position], max(v.uses.positions[f], position+1)
	}
	return id
}

// usesIDs reports whether a link may rest on an ID that is about to change. No later link of the revision will.
func (v *revision) usesIDs() bool {
	v.changedIDs = true
	return v.uses.ids || v.uses.fragile
}

// identify returns the one old object of the file that has an ID, or NoID.
func (v *revision) identify(id string) model.ID {
	if v.byID == nil {
		v.byID = map[string]model.ID{}
		for k := range v.objects.len {
			v.noteIDs(v.objects.at(k))
		}
	}
	if object, known := v.byID[id]; known && !strings.Contains(id, "#") {
		return object
	}
	return value.NoID
}

func (v *revision) noteIDs(object model.ID) {
	ids := []string{v.model.XMIID(object)}
	if f := v.model.Class(object).IDFeature(); f != nil {
		// Only a string is sure to be spelt in the file as it is in the model.
		v.oddIDs = v.oddIDs || f.Many() || f.HasDefault || f.Type != ecore.EString
		ids = append(ids, v.model.Get(object, f).Text())
	}
	for _, id := range ids {
		if other, taken := v.byID[id]; taken && other != object {
			v.byID[id] = value.NoID
		} else if id != "" {
			v.byID[id] = object
		}
	}
}

// keepsIDsUnique reports whether no link can have come to mean a new object.
func (v *revision) keepsIDsUnique() bool {
	if !v.uses.ids {
		return true
	}
	for _, id := range v.newIDs {
		v.identify(id)
		if _, taken := v.byID[id]; taken || strings.ContainsAny(id, "%?") {
			return false
		}
	}
	return !v.oddIDs
}
