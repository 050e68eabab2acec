// Package columns reads the features of many objects of a model, having resolved each feature once.
package columns

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// A Reader reads one feature.
type Reader struct {
	*ecore.Feature
	Get   func(model.ID) value.Value
	Links func(model.ID) ([]model.ID, int) // nil for an attribute
	Codec value.Codec                      // of an attribute
}

// NewReader returns the reader of a feature.
func NewReader(m *model.Model, f *ecore.Feature) Reader {
	if f.IsReference() {
		return Reader{Feature: f, Get: m.Getter(f), Links: m.Links(f)}
	}
	return Reader{Feature: f, Get: m.Getter(f), Codec: value.CodecOf(f.DataType())}
}

// Targets returns those of a reference.
func (r Reader) Targets(object model.ID) []model.ID {
	targets, _ := r.Links(object)
	return targets
}

// Literal returns a value of an attribute as a file spells it, but never in Java's serialised form.
func (r Reader) Literal(v value.Value) string {
	if r.Type == ecore.EJavaObject && v.Kind() == value.KindDate {
		return value.Literal(ecore.EDate, v)
	} else if r.Type == ecore.EJavaObject {
		return v.String()
	}
	return string(r.Codec.Append(nil, v))
}

// Readers has those of each class of a model, made on first use. It serves one goroutine.
type Readers struct {
	model   *model.Model
	byClass map[*ecore.Class][]Reader
}

// NewReaders returns the readers of a model.
func NewReaders(m *model.Model) Readers { return Readers{m, map[*ecore.Class][]Reader{}} }

// Of returns one for each feature of a class, in their order.
func (all Readers) Of(class *ecore.Class) []Reader {
	readers, ok := all.byClass[class]
	if !ok {
		for _, f := range class.AllFeatures() {
			readers = append(readers, NewReader(all.model, f))
		}
		all.byClass[class] = readers
	}
	return readers
}

// Named returns the reader for the feature of a class that has that name, or nil.
func (all Readers) Named(class *ecore.Class, name string) *Reader {
	readers := all.Of(class)
	for i := range readers {
		if readers[i].Name == name {
			return &readers[i]
		}
	}
	return nil
}

// IsSet reports whether v is worth showing. Unlike XMI, that includes 0 and false.
func IsSet(v value.Value) bool { return !v.IsNull() && (!v.Kind().IsIterable() || v.Len() > 0) }
