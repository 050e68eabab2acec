package operator_test

import (
	"strings"
	"testing"

	"neojoin/analysis/operator"
	"neojoin/internal/testing/operatortest"
)

func TestSame(t *testing.T) {
	const query = `param most: EInt param least: EInt
from Line l join Station s using zone on s.open where l.zone < most
create A {
    l.name
    longest := s.platforms.max[ metres ]
    tags := s.tags
    stops = l.stops create Stop {}
    plate := create Plate { s.zone }
}`
	for _, test := range []struct {
		old, changed string
		same         bool
	}{
		{"create A", "create B", true},
		{"longest :=", "// A comment.\n length :=", true},
		{"[ metres ]", "[ p | p.metres ]", true},
		{"from Line", "from extends Line", false},
		{"join Station", "left join Station", false},
		{"join Station", "unique join Station", false},
		{"using zone", "using name", false},
		{"on s.open", "on !s.open", false},
		{"< most", "< least", false},
		{"l.name", "s.name", false},
		{"max[", "min[", false},
		{"longest :=", "longest: EByte :=", false},
		{"tags :=", "tags [!unique] :=", false},
		{"{ s.zone }", "{ l.zone }", false},
		{"l.stops", "s.neighbours", false},
	} {
		changed := strings.Replace(query, test.old, test.changed, 1)
		if changed == query {
			t.Fatalf("%q is not in the query", test.old)
		}
		a, b := operatortest.Plan(t, query).Selections[0], operatortest.Plan(t, changed).Selections[0]
		if operator.Same(a, b) != test.same || operator.Same(b, a) != test.same {
			t.Errorf("%q for %q: Same is not %v", test.changed, test.old, test.same)
		}
	}
}
