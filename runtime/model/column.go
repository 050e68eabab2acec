package model

import (
	"iter"
	"maps"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// A Column holds the values of one attribute, one for each row, in the narrowest form that fits.
// Rows past its end have the attribute's default.
type Column struct {
	form     form
	kind     value.Kind
	length   int
	fallback value.Value

	bits     pages[uint64]
	texts    pages[string]
	literals pages[*ecore.Literal]
	values   pages[value.Value]
	nulls    []uint64 // the rows of bits and texts that are null
}

type form uint8

const (
	asValues form = iota // lists, big numbers, and values of mixed kinds
	asBits
	asTexts
	asLiterals
)

// NewColumn returns an empty column for an attribute.
func NewColumn(f *ecore.Feature) *Column {
	c := &Column{fallback: value.Default(f)}
	if f.IsReference() || f.Many() {
		return c
	}
	switch c.kind = value.KindOf(f.DataType()); {
	case c.kind.FitsBits():
		c.form = asBits
	case c.kind == value.KindString:
		c.form = asTexts
	case c.kind == value.KindEnum:
		c.form = asLiterals
	}
	return c
}

// Len returns the number of rows.
func (c *Column) Len() int { return c.length }

// Append adds a row. The value of a many-valued attribute is a list.
func (c *Column) Append(v value.Value) { c.Set(c.length, v) }

// Set gives a row its value. Rows that it skips have the default.
func (c *Column) Set(row int, v value.Value) {
	for c.length < row {
		c.Set(c.length, c.fallback)
	}
	if v.Kind() != c.kind && !v.IsNull() && c.form != asValues {
		c.widen()
	}
	c.length = max(c.length, row+1)
	switch c.form {
	case asBits:
		c.bits.put(row, v.Bits())
		c.setNull(row, v.IsNull())
	case asTexts:
		c.texts.put(row, v.Text())
		c.setNull(row, v.IsNull())
	case asLiterals:
		c.literals.put(row, v.Enum())
	default:
		c.values.put(row, v)
	}
}

// widen makes room for values of any kind.
func (c *Column) widen() {
	wide := Column{length: c.length, fallback: c.fallback}
	for row := range c.length {
		wide.values.put(row, c.At(row))
	}
	*c = wide
}

func (c *Column) setNull(row int, null bool) {
	if null {
		for len(c.nulls) <= row/64 {
			c.nulls = append(c.nulls, 0)
		}
		c.nulls[row/64] |= 1 << (row % 64)
	} else if c.isNull(row) {
		c.nulls[row/64] &^= 1 << (row % 64)
	}
}

func (c *Column) isNull(row int) bool {
	word := uint(row) / 64
	return word < uint(len(c.nulls)) && c.nulls[word]&(1<<(uint(row)%64)) != 0
}

// At returns the value of a row.
func (c *Column) At(row int) value.Value {
	switch {
	case row >= c.length:
		return c.fallback
	case c.isNull(row):
		return value.Null
	case c.form == asBits:
		return value.FromBits(c.kind, *c.bits.at(row))
	case c.form == asTexts:
		return value.String(*c.texts.at(row))
	case c.form == asLiterals:
		return value.Enum(*c.literals.at(row))
	}
	return *c.values.at(row)
}

// With returns a column that differs from c in some rows, and shares the pages that have none of them.
func (c *Column) With(values map[int]value.Value) *Column {
	next, rows := *c, slices.Sorted(maps.Keys(values))
	changed := append(slices.Clip(rows), c.length) // rows past the end fill the last page
	next.bits, next.texts = c.bits.detached(changed), c.texts.detached(changed)
	next.literals, next.values, next.nulls = c.literals.detached(changed), c.values.detached(changed), slices.Clone(c.nulls)
	for _, row := range rows {
		next.Set(row, values[row])
	}
	return &next
}

// without returns a column that lacks some ascending rows. It is nil if c is.
func (c *Column) without(rows []int) *Column {
	if c == nil {
		return nil
	}
	rest := &Column{form: c.form, kind: c.kind, fallback: c.fallback}
	for row := range c.length {
		if len(rows) > 0 && rows[0] == row {
			rows = rows[1:]
		} else {
			rest.Append(c.At(row))
		}
	}
	return rest
}

// UnsharedRows yields the rows in which c may differ from an earlier column of the same length.
func (c *Column) UnsharedRows(earlier *Column) iter.Seq[int] {
	return func(yield func(int) bool) {
		sameNulls := slices.Equal(c.nulls, earlier.nulls)
		for row := 0; row < c.length; row++ {
			page := row / pageSize
			if sameNulls && (c.bits.shares(earlier.bits, page) || c.texts.shares(earlier.texts, page) ||
				c.literals.shares(earlier.literals, page) || c.values.shares(earlier.values, page)) {
				row += pageSize - 1
			} else if !yield(row) {
				return
			}
		}
	}
}
