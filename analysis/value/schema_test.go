package value

import (
	"testing"

	"neojoin/analysis/ecore"
)

func TestSchemaTypesCompareByValue(t *testing.T) {
	for _, c := range []struct {
		typ, a, b string
		order     int
	}{
		{"DateTime", "2024-03-04T10:00:00+01:00", "2024-03-04T09:00:00.000Z", 0},
		{"DateTime", "2024-03-04T24:00:00", " 2024-03-05T00:00:00 ", 0},
		{"DateTime", "2024-03-04T10:00:00", "2024-03-04T10:00:00Z", -1},
		{"DateTime", "2024-03-04T10:00:00+02:00", "2024-03-04T09:00:00Z", -1},
		{"DateTime", "2024-03-04T10:00:00Z", "2024-03-04T10:00:00.5Z", -1},
		{"Time", "10:00:00-01:00", "11:00:00Z", 0},
		{"Date", "2024-03-04+00:00", "2024-03-04Z", 0},
		{"Duration", "PT90M", "PT1H30M0.0S", 0},
		{"Duration", "P1Y", "P12M", 0},
		{"Duration", "-PT0S", "P0D", 0},
		{"Duration", "PT9S", "PT10S", -1},
		{"Duration", "P30D", "P1M", -1},
		{"Boolean", "1", "true", 0},
		{"Double", "INF", " +INF", 0},
		{"Token", "a  b", "a b", 0},
	} {
		base := ecore.XMLType.DataType(c.typ)
		for _, typ := range []*ecore.DataType{base, {Name: "Restricted", InstanceClass: base.InstanceClass, Base: base}} {
			a, errA := ParseLiteral(typ, c.a)
			b, errB := ParseLiteral(typ, c.b)
			if errA != nil || errB != nil || Equal(a, b) != (c.order == 0) || (hashOf(a) == hashOf(b)) != (c.order == 0) || max(-1, Compare(a, b)) != c.order {
				t.Errorf("%s: %q and %q compare as %d (%v, %v), want %d", typ, c.a, c.b, Compare(a, b), errA, errB, c.order)
			}
			if a.Kind() == KindOpaque && Literal(typ, a) != c.a {
				t.Errorf("%q is written as %q", c.a, Literal(typ, a))
			}
		}
	}
}
