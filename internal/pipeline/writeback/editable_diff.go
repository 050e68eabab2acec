package writeback

import (
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/objects/columns"
	"neojoin/internal/objects/identity"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// A viewDiff finds the edits that have made a file from an editable view.
type viewDiff struct {
	Subject
	*Edits
	edited        *model.Model
	before, after columns.Readers
	queries       map[*ecore.Class]*viewdef.Query
	objects       []model.ID // in the view, by the ID in the file; for a new one, that of its edit
	present       map[model.ID]bool
	sources       map[sourcePlace]model.ID // made when it is first asked
}

// DiffEditable returns the edits after which the view is a model that was read from a file, whose origin has been checked.
// What is wrong with it becomes the refusal of [Apply].
func DiffEditable(s Subject, path string, edited *model.Model) *Edits {
	d := &viewDiff{
		Subject: s, Edits: &Edits{at: source.Location{Path: path}}, edited: edited, before: columns.NewReaders(s.View.Model), after: columns.NewReaders(edited),
		queries: map[*ecore.Class]*viewdef.Query{}, objects: slices.Repeat([]model.ID{value.NoID}, edited.Len()), present: map[model.ID]bool{},
	}
	for _, q := range s.View.Definition.Queries {
		d.queries[q.Class] = q
	}
	if d.identify(); d.refusal != nil {
		return d.Edits
	}
	d.addCreations()
	for id := range edited.Objects() {
		if s.View.Model.Owns(d.objects[id]) {
			d.addChanges(id)
		}
	}
	for object := range s.View.Model.Objects() {
		// The object of a target pattern goes with its owner.
		if q := s.View.Query(object); !d.present[object] && d.isWritten(object) && (q.Kind != viewdef.Pattern || d.present[s.View.Model.Container(object)]) {
			d.list = append(d.list, edit{op: opDelete, at: d.at, object: object, query: q, implied: true})
		}
	}
	return d.Edits
}

// CheckOrigin returns why the xmi:id of a root is not that of the view, or nil.
func CheckOrigin(s Subject, params map[string]value.Value, at source.Location, rootID string) *Refusal {
	recorded, isEditable := strings.CutPrefix(rootID, originPrefix)
	parts := strings.Split(recorded, "_")
	if !isEditable || len(parts) != len(originParts) {
		return refusef(at, CodeBadEdit, `this is no editable view, since its one root lacks the xmi:id that tells where it came from; write one with "neojoin view --editable"`)
	}
	for i, hash := range originOf(s.View, params) {
		if parts[i] != hash {
			return refusef(at, CodeStale, `this view is out of date, since %s; write it again with "neojoin view --editable", and repeat the edits`, originParts[i])
		}
	}
	return nil
}

// Refused returns edits that come to a refusal.
func Refused(r *Refusal) *Edits { return &Edits{at: r.Location, refusals: refusals{r}} }

// isWritten reports whether XMI has an object of the view.
func (d *viewDiff) isWritten(object model.ID) bool {
	for m := d.View.Model; m.Container(object) != value.NoID; object = m.Container(object) {
		if m.ContainingFeature(object).Transient {
			return false
		}
	}
	return true
}

// identify takes an object with an xmi:id of another form for a new one, since an editor may give it one.
func (d *viewDiff) identify() {
	view := d.View.Model
	for id := range d.edited.Objects() {
		digits, isOurs := strings.CutPrefix(d.edited.XMIID(id), objectPrefix)
		number, err := strconv.ParseUint(digits, 10, 30)
		object := model.ID(view.Base().Len()) + model.ID(number)
		switch at := d.edited.Location(id); {
		case id == d.edited.Roots()[0]:
			object = d.View.Root
		case !isOurs || err != nil || !view.Owns(object):
			if d.queries[d.edited.Class(id)] == nil {
				d.add(refusef(at, CodeBadEdit, "the view has no class %s", d.edited.Class(id).Name))
			}
			continue
		case d.present[object]:
			d.add(refusef(at, CodeBadEdit, "an earlier object has this xmi:id too; take it out of the copy, which is then a new object"))
		}
		if view.Class(object) != d.edited.Class(id) {
			d.add(refusef(d.edited.Location(id), CodeBadEdit, "this xmi:id is that of a %s; take it out, and the object is a new one", view.Class(object).Name))
		}
		d.objects[id], d.present[object] = object, true
	}
}

// addCreations sets the references of new objects afterwards, so that they may lead to each other.
func (d *viewDiff) addCreations() {
	var links []edit
	var created []model.ID
	for id := range d.edited.Objects() {
		if d.objects[id] == value.NoID && !d.isPartOfNew(id) {
			d.objects[id], created = model.ID(d.View.Model.Len()+len(created)), append(created, id)
		}
	}
	for _, id := range created {
		e := edit{op: opCreate, at: d.edited.Location(id), object: d.objects[id], query: d.queries[d.edited.Class(id)]}
		for _, f := range d.fieldsOf(id) {
			if f.feature.IsReference() && slices.ContainsFunc(entriesOf(f.feature, f.value), func(v value.Value) bool { return v.Object() >= e.object }) {
				links = append(links, edit{op: opSet, at: e.at, object: e.object, query: e.query, fields: []field{f}})
			} else {
				e.fields = append(e.fields, f)
			}
		}
		d.list = append(d.list, e)
	}
	d.list = append(d.list, links...)
}

func (d *viewDiff) isPartOfNew(id model.ID) bool {
	container := d.edited.Container(id)
	return d.queries[d.edited.Class(id)].Kind == viewdef.Pattern && !d.View.Model.Owns(d.objects[container]) &&
		patternNamed(d.queries[d.edited.Class(container)], d.edited.ContainingFeature(id).Name) != nil
}

// fieldsOf returns the values that a new object has, with those of its target patterns. A file cannot tell
// a default from no value, so one counts as given only where it can be written.
func (d *viewDiff) fieldsOf(id model.ID) (fields []field) {
	q := d.queries[d.edited.Class(id)]
	for _, f := range d.after.Of(q.Class) {
		v := f.Get(id)
		switch isUnset := value.Equal(v, value.Default(f.Feature)); {
		case patternNamed(q, f.Name) != nil && !isUnset:
			fields = append(fields, d.fieldsOf(v.Object())...)
		case isUnset && (v.IsNull() || f.Many() || d.Grammar.WhyNotWritable(q, f.Feature) != ""):
		default:
			fields = append(fields, field{d.edited.Location(id), q, f.Feature, d.inView(v)})
		}
	}
	return fields
}

// inView returns a value of the file, with its objects as the edits name them.
func (d *viewDiff) inView(v value.Value) value.Value {
	if ids, isLinks := v.IDs(); isLinks {
		objects := make([]model.ID, len(ids))
		for i, id := range ids {
			objects[i] = d.objectFor(id)
		}
		return value.Objects(objects)
	} else if v.Kind() == value.KindObject {
		return value.Object(d.objectFor(v.Object()))
	}
	return v
}

func (d *viewDiff) objectFor(id model.ID) model.ID {
	if d.edited.Owns(id) {
		return d.objects[id]
	}
	base, file := d.View.Model.Base(), d.edited.File(id)
	if d.sources == nil {
		d.sources = map[sourcePlace]model.ID{}
		for id := range model.ID(base.Len()) {
			d.sources[sourcePlace{base.File(id).Path + base.File(id).NsURI, base.Offset(id)}] = id
		}
	}
	object, known := d.sources[sourcePlace{file.Path + file.NsURI, d.edited.Offset(id)}]
	if !known {
		d.add(refusef(d.at, CodeNotWritable, "a link leads to %s, which is not in the models of the query", d.edited.Describe(id)))
		return value.NoID
	}
	return object
}

type sourcePlace struct {
	file   string
	offset int
}

func (d *viewDiff) addChanges(id model.ID) {
	object := d.objects[id]
	q := d.View.Query(object)
	for i, f := range d.before.Of(q.Class) {
		was, now := f.Get(object), d.inView(d.after.Of(q.Class)[i].Get(id))
		isRootList := identity.Of(d.View).IsRootList(f.Feature)
		switch {
		case f.Transient || f.IsContainer() || value.Equal(was, now):
		case !f.IsReference() && !f.Many() && f.Literal(was) == f.Literal(now) && !was.IsNull() && !now.IsNull():
		case isRootList && d.Grammar.WhyNotWritable(q, f.Feature) != "":
			d.checkRootList(id, f.Feature, was, now)
		case f.IsReference() && value.Equal(d.withoutMissing(f.Feature, was), now): // the deletion clears the links
		default:
			d.list = append(d.list, edit{op: opSet, at: d.edited.Location(id), object: object, query: q, fields: []field{{d.edited.Location(id), q, f.Feature, now}}})
		}
	}
}

func (d *viewDiff) withoutMissing(f *ecore.Feature, v value.Value) value.Value {
	kept := slices.DeleteFunc(entriesOf(f, v), func(link value.Value) bool { return d.View.Model.Owns(link.Object()) && !d.present[link.Object()] })
	if f.Many() {
		return value.List(kept)
	}
	return append(kept, value.Null)[0]
}

// checkRootList refuses the changes to a list of the root that would be lost. Others follow from what is created, deleted and moved.
func (d *viewDiff) checkRootList(root model.ID, f *ecore.Feature, was, now value.Value) {
	before, _ := was.IDs()
	after, _ := now.IDs()
	had, has := setOf(before), setOf(after)
	for _, object := range after {
		if d.View.Model.Owns(object) && !had[object] {
			d.kept = append(d.kept, object)
		}
	}
	keep := func(ids []model.ID, in map[model.ID]bool) []model.ID {
		return slices.DeleteFunc(slices.Clone(ids), func(id model.ID) bool { return !in[id] })
	}
	if !slices.Equal(keep(before, has), keep(after, had)) {
		d.add(refusef(d.edited.Location(root), CodeNotWritable, "the order of %s comes from the models and the query, and cannot be written", f.Name))
	}
}
