package proof

import (
	"slices"
	"strings"

	"neojoin/analysis/ecore"
)

const maxNesting = 3

func (g *generator) feature(s scope, depth int) string {
	for {
		var rest string
		switch roll := g.IntN(20); {
		case roll < 3:
			rest = g.copiedAttribute(s)
		case roll < 6:
			rest = g.calculatedAttribute(s)
		case roll < 11, roll > 16 && len(s.lists) > 0:
			if aggregate := g.aggregate(s); aggregate != "" {
				rest = g.maybe(12, g.word(": EDouble", ": EInt", ": ELongObject")) + " := " + aggregate
			}
		case roll < 12 && depth < maxNesting:
			rest = " := create " + g.fresh("P") + g.body(s, depth)
		case depth < maxNesting:
			rest = g.referenceFeature(s, depth)
		}
		if rest != "" {
			return g.fresh("f") + rest
		}
	}
}

func (g *generator) body(s scope, depth int) string {
	features := []string{g.feature(s, depth+1)}
	for g.percent(25) {
		features = append(features, g.feature(s, depth+1))
	}
	return " { " + strings.Join(features, "  ") + " }"
}

func (g *generator) copiedAttribute(s scope) string {
	x := g.object(s)
	if len(s.objects) > 0 && g.percent(60) {
		x = pick(g.dice, s.objects)
	}
	f := pick(g.dice, those(x.class.AllFeatures(), func(f *ecore.Feature) bool { return !f.IsReference() }))
	var head string
	switch {
	case f == nil:
		return ""
	case g.reckless && len(s.objects) > 1 && !f.Many():
		head = " [id]"
	case f.ID:
		head = g.maybe(50, " [!id]")
	case f.Many():
		head = g.maybe(40, g.word(" [unique]", " [!unique]"))
	case f.Name == "name":
		head = g.maybe(25, " [id]")
	case slices.Contains([]string{"num", "real", "ratio", "rank", "wide"}, f.Name):
		head = g.maybe(30, g.word(": EInt", ": EDouble", ": EByte", ": EFloatObject"))
	}
	return head + " = " + g.read(x, f.Name)
}

func (g *generator) calculatedAttribute(s scope) string {
	x := g.object(s)
	switch g.IntN(12) {
	case 0:
		return g.word(": EString := null", ": EInt := null", " := limit", " := word", " := Kind.GREEN", " := #[1, limit, 1]")
	case 1, 2:
		return " := " + g.predicate(x, s)
	case 3:
		return " := " + g.scalar(x) + ` + "/" + ` + g.scalar(g.object(s))
	case 4, 5, 6, 7:
		if list, ok := g.concatenation(s); ok {
			return g.maybe(50, " [!unique]") + " := " + list.text + ".map" + g.lambda(list, g.scalar) + g.maybe(70, ".filterNull")
		}
	case 8:
		if list, ok := g.list(s); ok && g.slips() {
			return " := " + list.text + ".same" + g.lambda(list, g.scalar)
		}
	}
	return " := " + g.scalar(x)
}

// referenceFeature returns a reference without its name.
func (g *generator) referenceFeature(s scope, depth int) string {
	if g.percent(3) {
		return " := " + g.read(g.object(s), "eContainer") // of Ecore's class, so it stays a source object
	}
	value, operator, modifiers := g.referenceValue(s)
	exact := those(g.drafts, func(q *draft) bool {
		return slices.ContainsFunc(q.holds, func(c *ecore.Class) bool { return value.class.IsSubclassOf(c) })
	})
	if total := those(exact, func(q *draft) bool { return q.total }); len(total) > 0 && g.percent(70) {
		exact = total
	}
	var class, subquery string
	inner := scope{objects: []term{{"it", value.class, false}}}
	switch roll := g.IntN(20); {
	case roll < 6 && len(exact) > 0:
		class = ": " + pick(g.dice, exact).name
	case roll < 9:
	case roll < 13:
		subquery = " create " + g.fresh("O") + g.body(inner, depth)
		modifiers = []string{"owned"}
	case roll < 19:
		subquery = " create " + g.fresh("S") + g.body(inner, depth)
	default:
		subquery = " create " + g.fresh("S")
	}
	if len(modifiers) > 0 {
		class += " [" + strings.Join(modifiers, ", ") + "]"
	}
	return class + operator + value.text + subquery
}

func (g *generator) referenceValue(s scope) (value term, operator string, modifiers []string) {
	if x := pick(g.dice, s.objects); x.class != nil && g.percent(35) {
		x = g.follow(x, 15)
		if f := g.reference(x.class, g.percent(65)); f != nil {
			if f.Containment && g.percent(30) {
				modifiers = []string{"!containment"}
			}
			return term{g.read(x, f.Name), f.Class(), true}, " = ", modifiers
		}
	}
	value, many := g.concatenation(s)
	if !many || g.percent(30) {
		value, many = g.object(s), false
	}
	switch {
	case g.percent(10):
		modifiers = []string{"containment"}
	case many && g.percent(45):
		modifiers = []string{"!unique"}
	}
	return value, " := ", modifiers
}
