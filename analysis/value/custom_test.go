package value

import (
	"testing"

	"neojoin/analysis/ecore"
)

func TestCustomTypesReadTheSpellingsOfTools(t *testing.T) {
	const refused = ""
	for _, test := range []struct{ instanceClass, text, want string }{
		{"int", "*", "-1"},
		{"java.lang.Long", "*", "-1"},
		{"java.math.BigInteger", "*", "-1"},
		{"int", "010", "10"},
		{"int", "0x1f", "31"},
		{"int", "-0X80000000", "-2147483648"},
		{"int", "0xFFFFFFFF", "-1"},
		{"long", "0xFFFFFFFF", "4294967295"},
		{"long", "0xffffffffffffff00", "-256"},
		{"java.math.BigInteger", "0x10000000000000000", "18446744073709551616"},
		{"java.lang.String", "0x1f", "0x1f"},
		{"int", "0x100000000", refused},
		{"int", "-0x80000001", refused},
		{"byte", "0x100", refused},
		{"int", "0x", refused},
		{"int", "0x-1", refused},
		{"int", "0x1_0", refused},
		{"int", "many", refused},
		{"double", "*", refused},
	} {
		typ := &ecore.DataType{Name: "Custom", InstanceClass: test.instanceClass}
		v, err := ParseLiteral(typ, test.text)
		if (err != nil) != (test.want == refused) || err == nil && (v.String() != test.want || v.Kind() != KindOf(typ)) {
			t.Errorf("%s %q gives the %s %v and %v, want %q", test.instanceClass, test.text, v.Kind(), v, err, test.want)
		}
	}
	for _, text := range []string{"*", "0x1f"} {
		if v, err := ParseLiteral(ecore.EInt, text); err == nil {
			t.Errorf("the EInt %q is read as %v, though EMF refuses it", text, v)
		}
	}
}
