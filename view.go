package neojoin

import (
	"context"
	"encoding/json"
	"io"
	"iter"

	"neojoin/analysis/value"
	"neojoin/internal/objects/identity"
	"neojoin/internal/pipeline/workspace"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

// A View never changes, and is safe for concurrent use.
type View struct{ run *workspace.Evaluation }

// Objects yields those of the class of the view type with a name, and of its subclasses.
func (v *View) Objects(class string) iter.Seq[Object] {
	return func(yield func(Object) bool) {
		if c := v.run.View.Definition.ViewType.Class(class); c != nil {
			for _, id := range v.run.View.Model.Instances(c, true) {
				if !yield(Object{v, id}) {
					return
				}
			}
		}
	}
}

// WriteXMI writes the view as EMF would. Links into the models are relative to path, which may be "".
func (v *View) WriteXMI(w io.Writer, path string) error { return xmi.Write(w, v.run.View.Model, path) }

// An Object is one of a view, or one of the models that the view refers to.
type Object struct {
	view *View
	id   model.ID
}

func (o Object) String() string { return o.view.run.View.Model.Describe(o.id) }

// Get returns the value of a feature: nil, a bool, an int64, a float64, an Object, a []any of these, or else its text.
// It also reports whether the object's class has the feature.
func (o Object) Get(feature string) (v any, ok bool) {
	m := o.view.run.View.Model
	f := m.Class(o.id).Feature(feature)
	if f == nil {
		return nil, false
	}
	return o.plain(m.Get(o.id, f)), true
}

func (o Object) plain(v value.Value) any {
	switch kind := v.Kind(); {
	case v.IsNull():
		return nil
	case kind == value.KindBool:
		return v.Bool()
	case kind.IsIntegral() && kind != value.KindChar:
		return v.Long()
	case kind.IsFloating():
		return v.Double()
	case kind == value.KindObject:
		return Object{o.view, v.Object()}
	case kind.IsIterable():
		list := make([]any, v.Len())
		for i := range list {
			list[i] = o.plain(v.At(i))
		}
		return list
	}
	return v.String()
}

// Key names an object of a view in an [Edit]. It is "" for an object of the models.
func (o Object) Key() string {
	if view := o.view.run.View; view.Model.Owns(o.id) {
		return identity.NewKeys(identity.Of(view)).Of(o.id)
	}
	return ""
}

// MarshalJSON makes an object the value of a reference in an [Edit].
func (o Object) MarshalJSON() ([]byte, error) { return json.Marshal(map[string]string{"key": o.Key()}) }

// An Edit is one of docs/editing.md, which tells what each Op takes.
type Edit struct {
	Op      string            `json:"op"`
	Object  string            `json:"object,omitempty"`
	Feature string            `json:"feature,omitempty"`
	Value   any               `json:"value,omitempty"`
	Class   string            `json:"class,omitempty"`
	Values  map[string]any    `json:"values,omitzero"`
	Into    map[string]string `json:"into,omitempty"`
	Sources []string          `json:"sources,omitempty"`
}

// Apply changes the files of the models so that their view shows some edits, and returns the paths of those files.
// A refusal writes nothing, and is an [*Error]; for the code side-effect, its Related lists them.
func (v *View) Apply(ctx context.Context, edits []Edit, allowSideEffects bool) (written []string, err error) {
	edits = append([]Edit{}, edits...)
	for i, e := range edits {
		if e.Op == "set" && e.Value == nil {
			edits[i].Value = json.RawMessage("null")
		} else if e.Op == "create" && e.Values == nil {
			edits[i].Values = map[string]any{}
		}
	}
	text, err := json.Marshal(map[string][]Edit{"edits": edits})
	if err != nil {
		return nil, err
	}
	tried, err := v.run.TryEdits(ctx, "edits", text, allowSideEffects)
	if err == nil {
		err = tried.Write()
	}
	if err != nil {
		return nil, err
	} else if r := tried.Refusal; r != nil {
		refusal := &Error{Diagnostics: []Diagnostic{r.Diagnostic}}
		for _, choice := range r.Choices {
			refusal.Choices = append(refusal.Choices, "{"+choice.Member+"}")
		}
		return nil, refusal
	}
	for _, patch := range tried.Files {
		written = append(written, patch.Path)
	}
	return written, nil
}
