package engine

import (
	"fmt"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// A converter turns the value of an expression into one that an attribute of the view can hold.
type converter func(value.Value) (value.Value, error)

func newConverter(f *ecore.Feature, maxSize int) converter {
	one := elementConverter(f.DataType())
	if f.Many() {
		return listConverter(one, f.Unique, maxSize)
	}
	unset := value.Default(f)
	return func(v value.Value) (value.Value, error) {
		if v.IsNull() {
			return unset, nil
		}
		return one(v)
	}
}

func elementConverter(t *ecore.DataType) converter {
	kind := value.KindOf(t)
	return func(v value.Value) (value.Value, error) {
		switch {
		case v.Kind() == value.KindEnum && t.IsEnum():
			return value.Enum(t.Literal(v.Enum().Name)), nil // the view type has its own copy of the enum
		case t == ecore.EJavaObject && !v.IsNull() && v.Kind() != kind:
			if !value.IsSerializable(v.Kind()) {
				return value.Null, fmt.Errorf("an EJavaObject cannot hold a value of the kind %s", v.Kind())
			}
		case v.Kind() != kind:
			return value.ConvertChecked(v, kind)
		}
		return v, nil
	}
}

func listConverter(one converter, unique bool, maxSize int) converter {
	return func(list value.Value) (value.Value, error) {
		// A range takes no room until now.
		if list.Kind() == value.KindRange && list.Len() > maxSize {
			return value.Null, fmt.Errorf("this list would have more than %d elements, which is the limit; raise it with --max-value-size", maxSize)
		}
		var seen value.Index
		elements := make([]value.Value, 0, list.Len())
		for i := range list.Len() {
			v, err := one(list.At(i))
			if err != nil {
				return value.Null, err
			}
			if unique {
				if _, added := seen.Add(v); !added {
					continue
				}
			}
			elements = append(elements, v)
		}
		return value.List(elements), nil
	}
}

// retyped returns a column of an earlier view for f. Each view type has its own enums.
func retyped(column *model.Column, f *ecore.Feature) *model.Column {
	if !f.DataType().IsEnum() {
		return column
	}
	result, convert := model.NewColumn(f), newConverter(f, 0)
	for row := range column.Len() {
		v, _ := convert(column.At(row)) // the literals are the same by name
		result.Append(v)
	}
	return result
}
