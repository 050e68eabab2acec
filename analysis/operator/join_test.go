package operator_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/operator"
	"neojoin/internal/source"
	"neojoin/internal/testing/operatortest"
)

func withCode(diagnostics []source.Diagnostic, codes ...source.Code) []source.Diagnostic {
	return slices.DeleteFunc(diagnostics, func(d source.Diagnostic) bool { return !slices.Contains(codes, d.Code) })
}

func TestGuaranteedCardinalities(t *testing.T) {
	for _, test := range [][2]string{
		{"Line l join Station s", "n:m"},
		{"Line l join Station s using zone", "n:m"},
		{"Line l join Station s on l.stops.contains(s)", "n:m"},

		// The partner's ID.
		{"Line l join Station s on l.stationCode == s.code", "n:1"},
		{"Line l join Station s on s.code == l.name.trim && s.open", "n:1"},
		{"Station s join Line l on l.stationCode == s.code", "1:n"},
		{"Station a join Station b using code", "1:1"},
		{"Tram t join Bus b using serial", "1:1"},
		{"Line l join Tram t on t.serial == l.zone + 1L", "n:1"},
		{`Line l join Station s on s.code == "HBF"`, "n:1"},
		{"Line l join Station s where l.stationCode == s.code", "n:1"},
		{"Line l join Station s on l.stationCode.equals(s.code)", "n:1"},
		{"Line l join Station s on s.code?.equals(l.stationCode)", "n:1"},
		{"Line l join Station s on !l.stationCode.equals(s.code)", "n:m"},
		{"Line l join Station s on l.stationCode == s.code || s.open", "n:m"},
		{"Line l join Station s on l.stationCode != s.code", "n:m"},
		{"Line l join Station s on l.stationCode == s.code.trim", "n:m"},
		{"Line l join Station s on s.code == s.name", "n:m"},
		{"Line l join Tram t on t.serial as byte == l.zone", "n:m"},

		// A single-valued reference.
		{"Line l join Station s on l.home == s", "n:1"},
		{"Line l join Station s on s === l.home", "n:1"},
		{"Station s join Line l on l.home == s", "1:n"},
		{"Tram t join Station s on t.line.home == s", "n:1"},
		{"Station s join Signal x on s.signal == x", "1:1"},
		{"Station s join Signal x on s.signal.equals(x)", "1:1"},
		{"Platform p join Station s on p.eContainer == s", "n:1"},

		// A containment, or a single-valued opposite.
		{"Network n join Line l on n.lines.contains(l)", "1:n"},
		{"Line l join Network n on n.lines.contains(l)", "n:1"},
		{"Line l join Tram t on l.vehicles.contains(t)", "1:n"},

		// Chains.
		{"Tram t join Line l on t.line == l join Station s on l.home == s", "n:1 n:1"},
		{"Network n join Station s on n.stations.contains(s) join Platform p on s.platforms.contains(p)", "1:n 1:n"},
		{"Signal x join Station s on x.guards == s join Station again on again.code == s.code", "1:1 1:1"},
		{"Line l join Station s on l.home == s join Signal x on s.signal == x", "n:1 n:1"},

		// Left joins.
		{"Line l left join Station s on l.home == s", "n:1"},
		{"Station s left join Platform p on s.platforms.contains(p)", "1:n"},
		{"Station s left join Signal x on s.signal == x", "1:1"},
		// Every station without a signal meets every other one here.
		{"Station s left join Signal x on s.signal == x join Station t on t.signal == x", "1:1 n:m"},
	} {
		var got []string
		for _, j := range operatortest.Plan(t, "from "+test[0]+" create A {}").Joins {
			got = append(got, j.Guaranteed.String())
		}
		if strings.Join(got, " ") != test[1] {
			t.Errorf("from %s is %v, want %s", test[0], got, test[1])
		}
	}
}

func TestSeveritiesOfMisuse(t *testing.T) {
	const maybe, not = "join-maybe-not-one-on-one", "join-not-one-on-one"
	for _, misuse := range []string{
		"from Station s unique join %s create A {}",
		"from Station s left join %s create A {} from Line l create B { home: A = l.home }",
		"from Station s join %s create A { s.platforms create Edge {} }",
		"from Station s join %s create A { s.code }",
	} {
		for _, test := range []struct{ partner, static, withModels string }{
			{"Signal x on s.signal == x", "", ""},
			{"Line l on l.home == s", "warning " + maybe, "information " + maybe},
			{"Line l using zone", "warning " + maybe, "error " + not},
		} {
			query := fmt.Sprintf(misuse, test.partner)
			plan := operatortest.Plan(t, query)
			verdict := func(observed *operator.Observed) string {
				var all []string
				for _, d := range withCode(plan.Diagnostics(observed), maybe, not) {
					all = append(all, fmt.Sprint(d.Severity, " ", d.Code))
				}
				return strings.Join(all, ", ")
			}
			if static, withModels := verdict(nil), verdict(operatortest.Observe(t, plan)); static != test.static || withModels != test.withModels {
				t.Errorf("%s\ngets %q, and %q with models; want %q and %q", query, static, withModels, test.static, test.withModels)
			}
		}
	}
}
