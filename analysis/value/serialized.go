package value

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"strings"
)

// EMF writes an EJavaObject, and so an attribute whose type is a type parameter, as Java's serialised form in hexadecimal digits.
const (
	streamStart = "ACED0005"

	tagString, tagLongString = "\x74", "\x7C"
)

// A fixedForm is the stream of a value of constant size: its bytes between two texts.
type fixedForm struct {
	before string
	size   int
	after  string
}

func classDescription(name, version, rest string) string {
	return "\x72" + string(binary.BigEndian.AppendUint16(nil, uint16(len(name)))) + name + version + rest + "\x78"
}

// boxForm describes a class with one field, which is of the primitive type that Java abbreviates as letter.
func boxForm(name, version, letter string, size int) fixedForm {
	before := "\x73" + classDescription("java.lang."+name, version, "\x02\x00\x01"+letter+"\x00\x05value")
	if name != "Boolean" && name != "Character" {
		before += classDescription("java.lang.Number", "\x86\xAC\x95\x1D\x0B\x94\xE0\x8B", "\x02\x00\x00")
	}
	return fixedForm{before: before + "\x70", size: size}
}

var fixedForms = map[Kind]fixedForm{
	KindBool:   boxForm("Boolean", "\xCD\x20\x72\x80\xD5\x9C\xFA\xEE", "Z", 1),
	KindByte:   boxForm("Byte", "\x9C\x4E\x60\x84\xEE\x50\xF5\x1C", "B", 1),
	KindShort:  boxForm("Short", "\x68\x4D\x37\x13\x34\x60\xDA\x52", "S", 2),
	KindChar:   boxForm("Character", "\x34\x8B\x47\xD9\x6B\x1A\x26\x78", "C", 2),
	KindInt:    boxForm("Integer", "\x12\xE2\xA0\xA4\xF7\x81\x87\x38", "I", 4),
	KindLong:   boxForm("Long", "\x3B\x8B\xE4\x90\xCC\x8F\x23\xDF", "J", 8),
	KindFloat:  boxForm("Float", "\xDA\xED\xC9\xA2\xDB\x3C\xF0\xEC", "F", 4),
	KindDouble: boxForm("Double", "\x80\xB3\xC2\x4A\x29\x6B\xFB\x04", "D", 8),
	KindDate:   {"\x73" + classDescription("java.util.Date", "\x68\x6A\x81\x01\x4B\x59\x74\x19", "\x03\x00\x00") + "\x70\x77\x08", 8, "\x78"},
}

// IsSerializable reports whether an EJavaObject can be given a value of that kind.
func IsSerializable(kind Kind) bool { return kind == KindString || fixedForms[kind].size > 0 }

func isSerialized(s string) bool {
	return len(s) >= len(streamStart) && strings.EqualFold(s[:len(streamStart)], streamStart)
}

var errSerialized = errors.New("it is Java's serialised form of something other than a string, a date or a boxed value")

// parseSerialized reads a text that [isSerialized].
func parseSerialized(s string) (Value, error) {
	decoded, err := hex.DecodeString(s[len(streamStart):])
	if err != nil {
		return Null, errSerialized
	}
	stream := string(decoded)
	for tag, lengthSize := range map[string]int{tagString: 2, tagLongString: 8} {
		if rest, ok := strings.CutPrefix(stream, tag); ok && len(rest) >= lengthSize && bigEndian(rest[:lengthSize]) == uint64(len(rest)-lengthSize) {
			// Java's UTF-8 spells zero in two bytes, and each half of a surrogate pair on its own.
			return Joined(strings.ReplaceAll(rest[lengthSize:], "\xC0\x80", "\x00")), nil
		}
	}
	for kind, form := range fixedForms {
		if rest, ok := strings.CutPrefix(stream, form.before); ok && len(rest) >= form.size && rest[form.size:] == form.after {
			return fromSerializedBits(kind, bigEndian(rest[:form.size])), nil
		}
	}
	return Null, errSerialized
}

func bigEndian(s string) (n uint64) {
	for _, b := range []byte(s) {
		n = n<<8 | uint64(b)
	}
	return n
}

func fromSerializedBits(kind Kind, bits uint64) Value {
	switch {
	case kind == KindBool:
		return Bool(bits != 0)
	case kind == KindFloat:
		return Float(math.Float32frombits(uint32(bits)))
	case kind.IsIntegral():
		return Integral(kind, int64(bits))
	}
	return FromBits(kind, bits)
}

// appendSerialized appends the text of a value whose kind [IsSerializable].
func appendSerialized(b []byte, v Value) []byte {
	form, bits := fixedForms[v.kind], v.bits
	switch v.kind {
	case KindFloat:
		bits = uint64(math.Float32bits(v.Float()))
	case KindString:
		var text []byte
		for _, unit := range Units(v.Text()) {
			text = AppendRune(text, rune(unit))
		}
		form = fixedForm{tagString, 2, strings.ReplaceAll(string(text), "\x00", "\xC0\x80")}
		if bits = uint64(len(form.after)); bits > math.MaxUint16 {
			form.before, form.size = tagLongString, 8
		}
	}
	return fmt.Appendf(b, "%s%X%X%X", streamStart, form.before, binary.BigEndian.AppendUint64(nil, bits)[8-form.size:], form.after)
}
