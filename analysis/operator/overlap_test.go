package operator_test

import (
	"fmt"
	"strings"
	"testing"

	"neojoin/analysis/operator"
	"neojoin/internal/testing/operatortest"
)

// shared returns the elements in which the queries A and B overlap.
func shared(plan *operator.Plan) string {
	var elements []string
	for _, o := range plan.Overlaps() {
		if q := o.Queries(); q[0].Class.Name == "A" && q[1].Class.Name == "B" {
			elements = append(elements, o.Elements...)
		}
	}
	return strings.Join(elements, " ")
}

// eitherWay checks two halves of queries in both orders. In each, NAME stands for the class that it creates.
func eitherWay(t *testing.T, x, y, want string) {
	t.Helper()
	for _, pair := range [][2]string{{x, y}, {y, x}} {
		queries := "param limit: EInt\nparam flag: EBoolean\n" +
			strings.ReplaceAll(pair[0], "NAME", "A") + "\n" + strings.ReplaceAll(pair[1], "NAME", "B")
		if got := shared(operatortest.Plan(t, queries)); got != want {
			t.Errorf("%s\n%s\nshare %q, want %q", pair[0], pair[1], got, want)
		}
	}
}

func filtered(alias, filter string) string {
	return fmt.Sprintf("from Station %s where %s create NAME {}", alias, strings.ReplaceAll(filter, "$", alias))
}

func TestExclusiveFilters(t *testing.T) {
	for _, pair := range [][2]string{
		{"$.zone > 5", "$.zone <= 5"},
		{"$.zone > 5", "5 >= $.zone"},
		{"$.zone > 5", "$.zone < 6"},
		{"$.zone > -1", "$.zone == -1"},
		{"$.zone >= 7", "$.zone < 3"},
		{"$.zone == 1", "$.zone == 2"},
		{"$.zone == 1", "$.zone != 1"},
		{"$.zone > limit", "$.zone <= limit"},
		{"$.zone > $.height", "$.height > $.zone"},
		{"$.height > 5", "$.height <= 5.0"},
		{"$.height > 5", "!($.height > 5)"},
		{"$.open", "!$.open"},
		{"$.open", "$.open == false"},
		{"flag", "!flag"},
		{`$.name == "a"`, `$.name == "b"`},
		{`$.name.equals("a")`, `$.name.equals("b")`},
		{`"a".equals($.name)`, `$.name == "b"`},
		{`$.name?.equals("a")`, `$.name != "a"`},
		{"$.size.equals(Size.HUB)", "$.size == Size.HALT"},
		{`$.name === null`, `$.name == "b"`},
		{`$.name === null`, `$.name !== null`},
		{`$.name < "m"`, `$.name >= "m"`},
		{`$.name.startsWith("_")`, `!$.name.startsWith("_")`},
		{"$.fare > 2bd", "$.fare <= 2bd"},
		{"$.fare == 1.0bd", "$.fare == 1.00bd"},
		{"$.size == Size.HUB", "$.size == Size.HALT"},
		{"$.platforms.exists[ p | p.metres > 9 ]", "!$.platforms.exists[ q | q.metres > 9 ]"},
		{"$.open && $.zone == 1", "$.zone == 2"},
		{"$.open where $.zone == 1", "$.zone == 2"},
		{"$.zone == 1 || $.zone == 2", "$.zone > 2"},
		{"$.zone == 1 || $.open", "!($.zone == 1 || $.open)"},
		{"$.zone == 1 && $.open", "!($.zone == 1 && $.open)"},
		{"flag || $.open && ($.zone > 1 || $.height > 1)", "!(flag || $.open && ($.zone > 1 || $.height > 1))"},
		{"$.zone == 1 && $.open && (flag || $.height > 1 && $.height < 2)", "$.zone != 1 || !$.open"},
	} {
		eitherWay(t, filtered("s", pair[0]), filtered("t", pair[1]), "")
	}
}

func TestFiltersThatCanBothHold(t *testing.T) {
	for _, pair := range [][2]string{
		{"$.zone > 5", "$.zone > 5"},
		{"$.zone >= 5", "$.zone <= 5"},
		{"$.zone > 5", "$.zone < 7"},
		{"$.zone != 1", "$.zone != 2"},
		{"$.zone > 5", "$.height <= 5"},
		{"$.zone > limit", "$.zone <= 5"},
		{"$.height > 5", "$.height < 6"},
		{"$.height == 0.0", "$.height == -0.0"},
		{"!($.height > 5)", "!($.height <= 5)"}, // NaN
		{"!($.height > 5)", "!($.height < 9)"},
		{"$.fare == 1.0bd", "$.fare != 1.00bd"},
		{"$.fare >= 1bd", "$.fare <= 1bd"},
		{"!$.height.equals(0.0)", "$.height == 0.0"},
		{"!$.zone.equals(1L)", "$.zone == 1"},
		{"!$.name?.equals($.code)", "$.name == $.code"},
		{`$.name != "a"`, `$.name === null`},
		{`$.name.startsWith("a")`, `!$.name.startsWith("ab")`},
		{"$.zone == 1 || $.open", "$.zone == 2"},
		{"!($.zone == 1 && $.open)", "$.zone == 1"},
	} {
		eitherWay(t, filtered("s", pair[0]), filtered("t", pair[1]), "Station")
	}
}

func TestClassesMeet(t *testing.T) {
	for _, test := range []struct{ x, y, want string }{
		{"Tram", "Tram", "Tram"},
		{"Tram", "Bus", ""},
		{"Bus", "Trolleybus", ""},
		{"extends Bus", "Trolleybus", "Trolleybus"},
		{"extends Bus", "extends Tram", ""},
		{"extends Vehicle", "Bus", "Bus"},
		{"Vehicle", "Bus", "Bus"}, // an abstract class selects its subclasses
		{"extends Vehicle", "extends Bus", "Bus"},
		{"extends Electric", "Bus", ""},
		{"extends Electric", "extends Bus", "Trolleybus"},
		{"extends Vehicle v where v instanceof Tram", "Bus", ""},
		{"extends Vehicle v where v instanceof Electric", "extends Bus", "Trolleybus"},
		{"extends Vehicle v where !(v instanceof Bus)", "Trolleybus", ""},
		{"extends Vehicle v where !(v instanceof Trolleybus)", "extends Bus", "Bus"},
		{"extends Vehicle v where v.seats > 9", "Tram t where t.seats < 9", ""},
	} {
		eitherWay(t, "from "+test.x+" create NAME {}", "from "+test.y+" create NAME {}", test.want)
	}
}

func TestPathsMeet(t *testing.T) {
	count := func(path string) string { return "from Network n create NAME { x := n." + path + ".size }" }
	for _, test := range []struct{ x, y, want string }{
		{count("fleet"), count("fleet"), "Network Vehicle Network.fleet"},
		{count("fleet"), count("spares"), "Network"}, // an object has one container
		{count("fleet.filter[ seats > 9 ]"), count("fleet.reject[ seats > 9 ]"), "Network"},
		{count("fleet.filter(Tram)"), count("fleet.filter(Bus)"), "Network"},
		{count("stations.filter[ open ].flatMap[ platforms ]"), count("stations.filter[ !open ].flatMap[ platforms ]"), "Network"},
		{count("stations.filter[ open ].flatMap[ neighbours ]"), "from Station s where !s.open create NAME {}", "Station"},
		{"from Station s where s.open create NAME { x := s.platforms.size }", "from Station s where !s.open create NAME { x := s.platforms.size }", ""},
		{"from Line l where l.zone == 1 create NAME { x := l.stops.size }", "from Line l where l.zone == 2 create NAME { x := l.stops.size }", "Station"},
		// A filter on the partner says nothing about the other side.
		{"from Line l join Station s using zone where s.open create NAME {}", "from Station s where !s.open create NAME {}", ""},
		{"from Line l join Station s using zone where s.open create NAME {}", "from Line l create NAME {}", "Line"},
	} {
		eitherWay(t, test.x, test.y, test.want)
	}
}

// marks lists the elements of each claim, with "sk" before those that it may skip.
func marks(plan *operator.Plan) map[string]string {
	all := map[string]string{}
	for _, c := range plan.Claims {
		var elements []string
		for _, e := range c.Elements() {
			if c.Skips(e) {
				elements = append(elements, "sk "+e.String())
			} else {
				elements = append(elements, e.String())
			}
		}
		all[c.Name] = strings.Join(elements, ", ")
	}
	return all
}

func TestOverlapWithItself(t *testing.T) {
	for _, test := range []struct{ query, rule, want string }{
		{"from Station s create A { x := s.platforms.size }", "A.x", "Platform, Station.platforms"},
		// Two lines can stop at one station, each by a link of its own.
		{"from Line l create A { x := l.stops.size }", "A.x", "sk Station, Line.stops"},
		// A station with two platforms lies on two matches.
		{"from Network n create A { x := n.stations.flatMap[ platforms ].size }", "A.x", "sk Station, Platform, sk Network.stations, Station.platforms"},
		// Two lines with one home lead to the same platforms.
		{"from Line l create A { x := l.home.platforms.size }", "A.x", "sk Station, sk Platform, sk Line.home, sk Station.platforms"},
		// A station is in a row for each of its lines.
		{"from Station s join Line l using zone create A { x := s.platforms.size }", "A.x", "sk Platform, sk Station.platforms"},
		{"from Station s join Platform p on s.platforms.contains(p) create A {}", "A", "sk Station, Platform, Station.platforms"},
		{"from Line l join Station s on l.home == s create A {}", "A", "Line, sk Station, Line.home"},
		{"from Line l join Station s on l.stops.contains(s) create A {}", "A", "sk Line, sk Station, Line.stops"},
		{"from Line l unique join Station s using zone create A {}", "A", "Line, Station"},
		{"from Station a join Station b using zone create A {}", "A/a", "sk Station"},
		{"from Line l left join Station s using zone create A {}", "A/no-s", "sk Line"},
	} {
		plan := operatortest.Plan(t, test.query)
		if got := marks(plan)[test.rule]; got != test.want {
			t.Errorf("%s\n%s has %q, want %q", test.query, test.rule, got, test.want)
		}
		if len(plan.Overlaps())+len(withCode(plan.Diagnostics(nil), "overlap")) > 0 {
			t.Errorf("%s\nis reported as overlapping", test.query)
		}
	}
}

func TestRulesWithoutSkips(t *testing.T) {
	for queries, want := range map[string]int64{
		"from Station create A {}":                          1,
		"from Station create A {} from Station create B {}": 2 + 2,
		// For each fold: all new, the platform there, or its link too.
		"from Station s create A { x := s.platforms.size  y := s.platforms.size }": 1 + 3 + 3,
	} {
		if got := operatortest.Plan(t, queries).RulesWithoutSkips(); got.Int64() != want {
			t.Errorf("%s\nwould need %d rules, want %d", queries, got, want)
		}
	}
}

func TestCrowdsGetShortReports(t *testing.T) {
	const crowd = 200
	var queries strings.Builder
	for i := range crowd {
		fmt.Fprintf(&queries, "from Station create Q%d {}\n", i)
	}
	diagnostics := operatortest.Plan(t, queries.String()).Diagnostics(nil)
	if len(diagnostics) != crowd {
		t.Fatalf("got %d diagnostics", len(diagnostics))
	}
	d := diagnostics[1]
	if want := "Q1 overlaps with Q0, Q2, Q3, Q4 and more in Station"; d.Message != want || len(d.Related) != 6 {
		t.Errorf("got %q with %d related places, want %q with 6", d.Message, len(d.Related), want)
	}
}
