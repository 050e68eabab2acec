package xmi

import (
	"bytes"
	"cmp"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/files"
	"neojoin/runtime/internal/xmlmap"
	"neojoin/runtime/model"
)

// This file spells the links to objects of the draft: new ones, and old ones whose steps no longer fit.

// A modelState is the model before the changes, or the draft.
type modelState interface {
	Class(model.ID) *ecore.Class
	Get(model.ID, *ecore.Feature) value.Value
	Targets(model.ID, *ecore.Feature) []model.ID
	Container(model.ID) model.ID
}

// linkTo returns the text of a new link, as the file spells its others.
func (s *scope) linkTo(target model.ID, in spelling, isHref bool) string {
	file, fragment := s.fileOf(target), s.fragmentOf(target)
	if s.namesTypes() && nameIn(s.draft, target) != "" && s.idOf(target) == "" {
		if fragment = url.QueryEscape(nameIn(s.draft, target)) + typeMark + s.draft.Class(target).Name; file != s.file {
			return "amlt:/#" + fragment
		}
	}
	switch {
	case file != s.file:
		return cmp.Or(s.uris[file.Path+file.NsURI], file.NsURI, files.RelativeURI(file.Path, filepath.Dir(s.path))) + "#" + fragment
	case isHref || in.class.Package == ecore.Ecore:
		return "#" + fragment
	}
	return fragment
}

func (e *fileEdit) findTypedNames() bool {
	return len(e.uses.attributes) > 0 && bytes.Contains(e.text, []byte(typeMark))
}

// idOf returns the ID by which a link can name an object of the draft, or "".
func (p *patcher) idOf(id model.ID) string {
	text := p.xmiIDs[id]
	if !p.draft.IsNew(id) {
		if text = p.Model.XMIID(id); text != "" && p.Model.UniqueID(id) == "" {
			return ""
		}
	}
	if text == "" {
		text = idIn(p.draft, id)
		if !p.draft.IsNew(id) && text == idIn(p.Model, id) && p.Model.UniqueID(id) == "" {
			return ""
		}
	}
	if !isFragment(text) {
		return ""
	}
	return text
}

// idIn returns the text of an object's ID attribute, or "".
func idIn(m modelState, id model.ID) string {
	if f := idField(m.Class(id)); f != nil && !f.isUnset(m.Get(id, f.Feature)) {
		return value.Literal(f.DataType(), m.Get(id, f.Feature))
	}
	return ""
}

func nameIn(m modelState, id model.ID) string {
	class := m.Class(id)
	if source := class.Feature("source"); class.Name == "EAnnotation" && source != nil {
		return "%" + m.Get(id, source).Text() + "%"
	} else if f := class.Feature("name"); f != nil && !m.Get(id, f).IsNull() {
		return m.Get(id, f).String()
	}
	return ""
}

func (p *patcher) fragmentOf(id model.ID) string {
	if text := p.idOf(id); text != "" {
		return text
	}
	return p.pathOf(id, p.draft.Class(id).Package == ecore.Ecore)
}

// pathOf returns the path of an object in the draft, by positions or, where they serve, by names.
func (p *patcher) pathOf(id model.ID, byNames bool) string {
	file := p.fileOf(id)
	if root := slices.Index(file.Roots, id); root >= 0 && len(file.Roots) > 1 {
		return "/" + strconv.Itoa(max(root, p.rootPosition(id)))
	} else if root >= 0 {
		return "/"
	}
	holder := p.draft.Container(id)
	step := p.positionStep(holder, p.draft.ContainingFeature(id), id)
	if byNames && nameIn(p.draft, id) != "" {
		step = p.nameStep(p.draft, holder, id)
	}
	return p.pathOf(holder, byNames) + "/" + step
}

func (p *patcher) rootPosition(id model.ID) int {
	if p.Model.Container(id) != value.NoID {
		return 0
	}
	return p.Model.Position(id)
}

func (p *patcher) positionStep(holder model.ID, f *ecore.Feature, target model.ID) string {
	if !f.Many() {
		return "@" + f.Name
	}
	place := p.placeOf(holder, f, target)
	if flaws := p.Model.Flaws(f); f.Containment && flaws != nil && flaws(holder) != nil { // such a list has gaps, and never changes
		place = p.Model.Position(target)
	}
	return "@" + f.Name + "." + strconv.Itoa(place)
}

// A namesKey is an object before or after the changes.
type namesKey struct {
	state  modelState
	holder model.ID
}

// childrenByName returns the children of an object under each name.
func (p *patcher) childrenByName(m modelState, holder model.ID) map[string][]model.ID {
	key := namesKey{m, holder}
	if p.names[key] == nil {
		p.names[key] = map[string][]model.ID{}
		for _, f := range m.Class(holder).AllFeatures() {
			if f.Containment && f.IsSaved() {
				for _, child := range m.Targets(holder, f) {
					p.names[key][nameIn(m, child)] = append(p.names[key][nameIn(m, child)], child)
				}
			}
		}
	}
	return p.names[key]
}

func (p *patcher) nameStep(m modelState, holder, child model.ID) string {
	name := nameIn(m, child)
	step := files.Escape(name, "&',/:@")
	if m.Class(child).Name == "EAnnotation" {
		step = "%" + files.Escape(strings.Trim(name, "%"), "/") + "%"
	}
	if namesakes := slices.Index(p.childrenByName(m, holder)[name], child); namesakes > 0 {
		step += "." + strconv.Itoa(namesakes)
	}
	return step
}

// respellPath follows a path in the old model as far as that goes. It returns the object reached, and the path to the same in the draft.
func (p *patcher) respellPath(file *model.File, path string) (reached model.ID, now string) {
	steps := strings.Split(path, "/")[1:]
	position, _ := parsePosition(steps[0])
	i := slices.IndexFunc(file.Roots, func(id model.ID) bool { return max(slices.Index(file.Roots, id), p.rootPosition(id)) == position })
	if i < 0 {
		return value.NoID, path
	}
	reached, now = file.Roots[i], "/"+steps[0]
	if children, _ := p.Model.Contents(reached); xmlmap.IsDocumentRoot(p.Model.Class(reached)) && len(children) == 1 &&
		len(steps) > 1 && !strings.HasPrefix(steps[1], "@"+p.Model.ContainingFeature(children[0]).Name) {
		reached = children[0]
	}
	for i, step := range steps[1:] {
		next, f := p.oldStep(reached, step)
		switch {
		case next == value.NoID:
			return reached, now + "/" + strings.Join(steps[i+1:], "/")
		case p.draft.IsDeleted(next):
		case p.draft.IsDeleted(reached) || p.placeOf(reached, f, next) < 0:
			now = p.pathOf(next, step[0] != '@')
		default:
			now += "/" + p.newStep(reached, f, next, step)
		}
		reached = next
	}
	return reached, now
}

// oldStep returns where a step of a path leads in the old model, or NoID, and by which reference.
func (p *patcher) oldStep(from model.ID, step string) (model.ID, *ecore.Feature) {
	rest, byFeature := strings.CutPrefix(step, "@")
	if !byFeature {
		name, place := files.Unescape(step), 0
		if end := strings.LastIndexByte(step, '%'); end > 0 && step[0] == '%' {
			name = "%" + files.Unescape(step[1:end]) + step[end:]
		}
		byName := p.childrenByName(p.Model, from)
		if dot := strings.LastIndexByte(name, '.'); byName[name] == nil && dot >= 0 {
			place, _ = parsePosition(name[dot+1:])
			name = name[:dot]
		}
		if place >= len(byName[name]) || place < 0 || step == "" {
			return value.NoID, nil
		}
		return byName[name][place], p.Model.ContainingFeature(byName[name][place])
	}
	name, keys, keyed := strings.Cut(rest, "[")
	name, digits, _ := strings.Cut(name, ".")
	f := p.Model.Class(from).Feature(name)
	if f == nil || !f.IsReference() {
		return value.NoID, nil
	}
	targets := p.Model.Targets(from, f)
	place, _ := parsePosition(digits)
	if flaws := p.Model.Flaws(f); keyed {
		place = slices.IndexFunc(targets, func(id model.ID) bool { return hasKeys(p.Model, id, keys) })
	} else if flaws != nil && flaws(from) != nil {
		place = slices.IndexFunc(targets, func(id model.ID) bool { return f.Containment && p.Model.Position(id) == place })
	}
	if place < 0 || place >= len(targets) {
		return value.NoID, nil
	}
	return targets[place], f
}

// hasKeys reports whether an object has the values that follow the opening bracket of a step.
func hasKeys(m modelState, id model.ID, text string) bool {
	keys, err := parseKeys(text)
	return err == nil && !slices.ContainsFunc(keys, func(k key) bool {
		f := m.Class(id).Feature(k.name)
		if f == nil || f.IsReference() {
			return true
		}
		wanted, err := appendWrittenKey(nil, f, k.values)
		return err != nil || !bytes.Equal(wanted, appendKeyOf(nil, f, m.Get(id, f)))
	})
}

// newStep returns a step of the same kind as an old one, for an object that is still in its list.
func (p *patcher) newStep(holder model.ID, f *ecore.Feature, target model.ID, old string) string {
	_, keys, keyed := strings.Cut(old, "[")
	switch {
	case old[0] != '@' && p.nameStep(p.Model, holder, target) == p.nameStep(p.draft, holder, target):
		return old
	case old[0] != '@' && nameIn(p.draft, target) != "":
		return p.nameStep(p.draft, holder, target)
	case old[0] == '@' && keyed:
		if !hasKeys(p.draft, target, keys) {
			keys = p.keysOf(target, keys)
		}
		if targets := p.draft.Targets(holder, f); slices.IndexFunc(targets, func(id model.ID) bool { return hasKeys(p.draft, id, keys) }) == p.placeOf(holder, f, target) {
			return "@" + f.Name + "[" + keys
		}
	case old[0] == '@' && !f.Many():
		return old
	}
	return p.positionStep(holder, f, target)
}

// keysOf spells the keys of a step again, with the values in the draft.
func (p *patcher) keysOf(id model.ID, old string) string {
	keys, _ := parseKeys(old)
	parts := make([]string, len(keys))
	for i, k := range keys {
		f := p.draft.Class(id).Feature(k.name)
		texts := mapped(entriesOf(p.draft.Get(id, f)), func(v value.Value) string {
			return "'" + files.Escape(value.Literal(f.DataType(), v), "&',/:@[]=") + "'"
		})
		if parts[i] = k.name + "=" + cmp.Or(strings.Join(texts, ","), "null"); f.Many() {
			parts[i] = k.name + "=[" + strings.Join(texts, ",") + "]"
		}
	}
	return strings.Join(parts, ",") + "]"
}

// respellTypedName returns a typed name with the names that its object and the containers of that have in the draft.
func (p *patcher) respellTypedName(target model.ID, fragment string) string {
	written, _ := parseTypedName(fragment)
	segments := strings.Split(fragment[:strings.Index(fragment, typeMark)], "/")
	names, last := append(written.containers, written.name), len(segments)-1
	for id := target; id != value.NoID && last >= 0; id = p.Model.Container(id) {
		if was, now := nameIn(p.Model, id), nameIn(p.draft, id); was == names[last] {
			if was != now {
				segments[last] = url.QueryEscape(now)
			}
			last--
		}
	}
	return strings.Join(segments, "/") + typeMark + written.class
}
