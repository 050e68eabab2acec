package value

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"time"

	"neojoin/analysis/ecore"
)

// A Codec reads and writes the values of one data type as XMI files spell them.
// Making it once saves looking at the type for each value.
type Codec struct {
	typ    *ecore.DataType
	kind   Kind
	schema *ecore.DataType // the one of XML Schema's types, which have their own spellings, that it is or restricts
	custom bool            // a metamodel declares the type

	serialized bool // EMF takes the type for EJavaObject
}

// CodecOf returns the codec of t.
func CodecOf(t *ecore.DataType) Codec {
	c := Codec{typ: t, kind: KindOf(t), serialized: t == ecore.EJavaObject}
	const maxRestrictions = 100 // they may form a cycle
	for base, n := t, 0; base != nil && c.schema == nil && n < maxRestrictions; base, n = base.Base, n+1 {
		if base.Package != nil && base.Package.NsURI == ecore.XMLTypeURI {
			c.schema = base
		}
	}
	c.custom = c.schema != t && (t.Package == nil || t.Package.NsURI != ecore.EcoreURI)
	return c
}

// CodecIn returns the codec that reads an attribute of objects of a class, which may have bound its type parameter.
func CodecIn(class *ecore.Class, f *ecore.Feature) Codec {
	c := CodecOf(class.TypeOf(f).(*ecore.DataType))
	c.serialized = f.Type == ecore.EJavaObject
	return c
}

// ParseLiteral is CodecOf(t).Parse(s).
func ParseLiteral(t *ecore.DataType, s string) (Value, error) { return CodecOf(t).Parse(s) }

// Literal returns the text that a file holds for v as a value of t.
func Literal(t *ecore.DataType, v Value) string { return string(CodecOf(t).Append(nil, v)) }

// Default returns the value of a single-valued feature that is not set. As in EMF,
// a default literal that cannot be read counts as none. For a many-valued feature it is the empty list.
func Default(f *ecore.Feature) Value {
	t := f.DataType()
	switch {
	case f.Many():
		return List(nil)
	case t == nil:
		return Null
	}
	if f.HasDefault {
		if v, err := ParseLiteral(t, f.DefaultLiteral); err == nil {
			return v
		}
	}
	switch {
	case len(t.Literals) > 0:
		return Enum(t.Literals[0])
	case IsPrimitive(t):
		return Zero(KindOf(t))
	}
	return Null
}

// Parse reads a value, which may share memory with s. The error says what s should have been.
func (c Codec) Parse(s string) (Value, error) {
	if c.serialized && isSerialized(s) {
		return c.parseSerialized(s)
	}
	if c.schema != nil {
		s = c.fromSchema(s)
	}
	switch {
	case c.kind != KindOpaque:
	case IsCalendar(c.typ):
		return spelledAs(s, calendarMeaning(s)), nil
	case c.typ.InstanceClass == "javax.xml.datatype.Duration":
		return spelledAs(s, durationMeaning(s)), nil
	}
	switch c.kind {
	case KindEnum:
		return c.parseEnum(s)
	case KindChar:
		return parseChar(s)
	case KindDate:
		return parseDate(s)
	case KindBytes:
		return c.parseBytes(s)
	}
	if c.custom {
		return parseCustom(c.kind, s)
	}
	return Parse(c.kind, s)
}

func (c Codec) parseSerialized(s string) (Value, error) {
	v, err := parseSerialized(s)
	switch decoded := !v.IsNull(); {
	case c.typ == ecore.EJavaObject && !decoded:
		return text(KindOpaque, s), nil // a view can still copy it
	case c.typ != ecore.EJavaObject && decoded && v.kind != c.kind:
		return Null, fmt.Errorf("it is Java's serialised form of the %s %.40s, and no %s", v.kind, v, c.typ.Name)
	}
	return v, err
}

// fromSchema turns XML Schema's spelling into Ecore's.
func (c Codec) fromSchema(s string) string {
	switch c.schema.Name {
	case "String", "AnySimpleType":
		return s
	case "NormalizedString":
		return strings.Map(func(r rune) rune {
			if isXMLSpace(r) {
				return ' '
			}
			return r
		}, s)
	}
	if strings.ContainsFunc(s, isXMLSpace) {
		s = strings.Join(strings.FieldsFunc(s, isXMLSpace), " ")
	}
	switch {
	case c.kind == KindBool && (s == "0" || s == "1"):
		return strconv.FormatBool(s == "1")
	case c.kind.IsFloating() && (s == "INF" || s == "+INF" || s == "-INF"):
		return strings.Replace(s, "INF", "Infinity", 1)
	}
	return s
}

func isXMLSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' }

func (c Codec) parseEnum(s string) (Value, error) {
	if l := c.typ.LiteralByText(s); l != nil {
		return Enum(l), nil
	}
	want := "a literal of " + c.typ.Name
	if l := c.typ.Literal(s); l != nil {
		return Null, fmt.Errorf("%w; files spell %s as %q", malformed(s, want), l.Name, l.Literal)
	}
	const shown = 8
	var literals []string
	for _, l := range c.typ.Literals[:min(shown, len(c.typ.Literals))] {
		literals = append(literals, l.Literal)
	}
	if len(c.typ.Literals) > shown {
		literals = append(literals, "…")
	}
	return Null, malformed(s, want+" ("+strings.Join(literals, ", ")+")")
}

// parseChar reads the number of a character, which is what EMF writes, or the character itself.
func parseChar(s string) (Value, error) {
	if n, err := strconv.ParseUint(s, 10, 16); err == nil {
		return Char(uint16(n)), nil
	}
	if units := Units(s); len(units) == 1 {
		return Char(units[0]), nil
	}
	return Null, malformed(s, "one character or its number")
}

func (c Codec) isBase64() bool { return c.schema != nil && c.schema.Name == "Base64Binary" }

func (c Codec) parseBytes(s string) (Value, error) {
	if c.isBase64() {
		b, err := base64.StdEncoding.DecodeString(strings.ReplaceAll(s, " ", ""))
		if err != nil {
			return Null, malformed(s, "Base64")
		}
		return Bytes(string(b)), nil
	}
	b, err := hex.DecodeString(s)
	if err != nil {
		return Null, malformed(s, "an even number of hexadecimal digits")
	}
	return Bytes(string(b)), nil
}

// Append appends the text of v, not yet escaped for XML, to b. Null has no text.
func (c Codec) Append(b []byte, v Value) []byte {
	if c.custom {
		c.schema = nil // its copy in a view type restricts nothing
	}
	switch {
	case v.kind == KindNull:
		return b
	case c.typ == ecore.EJavaObject && IsSerializable(v.kind):
		return appendSerialized(b, v)
	case v.kind == KindChar:
		return strconv.AppendInt(b, v.Long(), 10)
	case v.kind == KindDate:
		return time.UnixMilli(v.Long()).UTC().AppendFormat(b, "2006-01-02T15:04:05.000-0700")
	case v.kind == KindBytes && c.isBase64():
		return base64.StdEncoding.AppendEncode(b, []byte(v.Text()))
	case v.kind == KindBytes:
		return fmt.Appendf(b, "%X", v.Text())
	case v.kind == KindBigDecimal && c.schema != nil:
		return append(b, v.BigDecimal().Plain()...)
	case v.kind.IsFloating() && c.schema != nil:
		return append(b, strings.Replace(v.String(), "Infinity", "INF", 1)...)
	}
	return Append(b, v, nil)
}
