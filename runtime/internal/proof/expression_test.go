package proof

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
)

// A term is an expression that gives an object, or a list of objects.
type term struct {
	text     string
	class    *ecore.Class
	nullable bool // the object, or an element of the list, may be null
}

// A scope is what an expression can read: single objects, or the lists of a group.
type scope struct{ objects, lists []term }

func (s scope) with(x term) scope { return scope{append(slices.Clip(s.objects), x), s.lists} }

// fresh returns a name that the definition does not use yet.
func (g *generator) fresh(prefix string) string {
	g.names++
	return prefix + strconv.Itoa(g.names)
}

// slips reports whether to leave out a precaution.
func (g *generator) slips() bool { return g.reckless && g.percent(25) }

func (g *generator) read(x term, member string) string {
	if x.nullable && !g.slips() {
		return x.text + "?." + member
	}
	return x.text + "." + member
}

// readList is read for a list that is used further.
func (g *generator) readList(x term, f *ecore.Feature) string {
	if x.nullable && !g.slips() {
		return "(" + x.text + "?." + f.Name + " ?: #[])"
	}
	if x.nullable && g.percent(50) {
		return x.text + "?." + f.Name
	}
	return x.text + "." + f.Name
}

// attribute returns one of the named attributes that x has, or nil.
func (g *generator) attribute(x term, names ...string) *ecore.Feature {
	return pick(g.dice, those(x.class.AllFeatures(), func(f *ecore.Feature) bool { return slices.Contains(names, f.Name) }))
}

func (g *generator) reference(class *ecore.Class, many bool) *ecore.Feature {
	return pick(g.dice, those(class.AllFeatures(), func(f *ecore.Feature) bool { return f.IsReference() && f.Many() == many }))
}

func (g *generator) relative(class *ecore.Class) *ecore.Class {
	return pick(g.dice, those(g.classes, func(c *ecore.Class) bool { return related(c, class) }))
}

func (g *generator) subclass(class *ecore.Class) *ecore.Class {
	return pick(g.dice, those(g.classes, func(c *ecore.Class) bool { return c.IsSubclassOf(class) }))
}

// follow takes single-valued references from x, each in p percent of the calls.
func (g *generator) follow(x term, p int) term {
	if f := g.reference(x.class, false); f != nil && g.percent(p) {
		return g.follow(term{g.read(x, f.Name), f.Class(), true}, 25)
	}
	return x
}

// number returns an expression of a numeric type that is null only by a slip.
func (g *generator) number(x term) string {
	x = g.follow(x, 10)
	if f := g.reference(x.class, true); f != nil && g.percent(8) {
		return g.readList(x, f) + ".size"
	}
	if !x.nullable && g.percent(2) {
		return x.text + g.word(".eContents.size", ".eAllContents.size", ".eClass.name.length")
	}
	f := g.attribute(x, "num", "real", "ratio", "rank", "wide", "serial", "depth")
	if f == nil {
		return g.word("1", "limit")
	}
	text := g.read(x, f.Name)
	switch {
	case f.Name == "rank" && !g.slips():
		return "(" + text + " ?: 1)"
	case f.Name == "ratio" && !g.slips():
		return "(" + text + " ?: 0.0)"
	case g.percent(10):
		return "(" + text + g.word(" + 1", " % 2", " * -1", " - limit", " / 2.0") + ")"
	case f.Name == "num" && g.percent(3):
		return "new BigDecimal(" + text + ").intValue"
	case g.percent(20) && g.slips():
		return "(6 / " + text + ")"
	}
	return text
}

// scalar returns a single value of any type, perhaps null.
func (g *generator) scalar(x term) string {
	x = g.follow(x, 15)
	if f := g.attribute(x, "name", "num", "real", "ratio", "rank", "flag", "kind", "code"); f != nil && g.percent(80) {
		return g.read(x, f.Name)
	}
	return g.number(x)
}

func (g *generator) constant() string {
	return g.word("0", "1", "2", "1", "-1", "0.0", "-0.0", "1.5", "1L", "limit", "Double.NaN")
}

func (g *generator) comparison() string { return g.word(" < ", " <= ", " > ", " >= ", " == ", " != ") }

// predicate returns a condition on x, which seldom reads the rest of the scope.
func (g *generator) predicate(x term, s scope) string {
	for {
		if text := g.tryPredicate(x, s); text != "" {
			return text
		}
	}
}

func (g *generator) tryPredicate(x term, s scope) string {
	about := func(name string, tests ...string) string {
		if x.class.Feature(name) == nil {
			return ""
		}
		return strings.ReplaceAll(pick(g.dice, tests), "$", g.read(x, name))
	}
	switch g.IntN(22) {
	case 0, 1, 2:
		return g.number(x) + g.comparison() + g.constant()
	case 3:
		return g.word("0", "1", "2") + g.comparison() + g.number(x)
	case 4:
		return about("num", "$"+g.comparison()+g.word("0", "1", "2"))
	case 5:
		return about("name", `$ == "a"`, `$ != "a"`, `$ != "b"`, "$ !== null", "$ === null", "$ != word", `$ !== null && $.startsWith("a")`,
			`"a".equals($)`, `!Objects.equals($, "b")`, `$ !== null && $.matches("(?!b).")`)
	case 6:
		return about("flag", "$", "!$", "$ == false")
	case 7:
		return about("kind", "$ == Kind.RED", "$ != Kind.RED", "$ != Kind.BLUE", `$?.literal == "green"`)
	case 8:
		return about(g.word("rank", "ratio"), "$ !== null", "$ === null", "$ !== null && $ > 0", "$ === null || $ <= 1")
	case 9:
		if !x.nullable && g.percent(25) {
			return x.text + `.eClass.name == "` + g.subclass(x.class).Name + `"`
		}
		return x.text + " instanceof " + g.subclass(x.class).Name
	case 10:
		return g.follow(x, 100).text + g.word(" !== null", " !== null", " === null")
	case 11, 20, 21:
		if g.percent(50) {
			return g.search(x)
		}
		if f := g.reference(x.class, true); f != nil {
			list := term{g.readList(x, f), f.Class(), false}
			return list.text + g.word(".exists", ".forall") + g.lambda(list, func(v term) string { return g.predicate(v, s) })
		}
	case 12:
		return "!(" + g.predicate(x, s) + ")"
	case 13:
		return "(" + g.predicate(x, s) + " || " + g.predicate(x, s) + ")"
	case 14:
		return g.predicate(x, s) + " && " + g.predicate(x, s)
	case 15, 16:
		if len(s.objects) > 0 {
			return g.relation(x, pick(g.dice, s.objects))
		}
	case 17:
		if x.nullable {
			return x.text + " !== null && " + g.predicate(term{x.text, x.class, false}, s)
		}
	case 18:
		if len(s.lists) > 0 {
			return g.number(x) + g.comparison() + pick(g.dice, s.lists).text + ".size"
		}
	case 19:
		if g.slips() {
			return about("name", "$.length > 0")
		}
	}
	return ""
}

// shared returns a list that many objects lead to.
func (g *generator) shared(x term) (term, bool) {
	holder := g.follow(x, 100)
	if holder.text == x.text || g.percent(30) {
		holder = term{"origin", g.top(), false}
	}
	f := g.reference(holder.class, true)
	if f == nil || x.text == "it" {
		return term{}, false
	}
	list := term{g.readList(holder, f), f.Class(), false}
	if !g.reckless && holder.nullable && g.percent(50) { // a path, which fails on null
		list.text = "#[" + holder.text + "].filterNull.flatMap[ " + f.Name + " ]"
	}
	for g.percent(25) {
		list = g.extend(list, scope{})
	}
	return list, true
}

// correlated returns a lambda that relates the elements of a list to x.
func (g *generator) correlated(list, x term) string {
	return g.lambda(list, func(v term) string {
		parts := []string{g.relation(v, x)}
		for g.percent(35) {
			parts = slices.Insert(parts, g.IntN(len(parts)+1), g.word(g.relation(v, x), g.predicate(v, scope{}), g.predicate(x, scope{})))
		}
		return strings.Join(parts, " && ")
	})
}

// search returns a condition on x that searches a shared list, or "".
func (g *generator) search(x term) string {
	list, ok := g.shared(x)
	if !ok {
		return ""
	}
	test := g.correlated(list, x)
	negated := strings.Replace(strings.TrimSuffix(test, " ]"), " | ", " | !(", 1) + ") ]"
	if strings.Contains(test, "return ") {
		negated = test
	}
	return g.word(
		g.maybe(50, "!")+list.text+".exists"+test, list.text+".forall"+negated, list.text+".reject"+negated+".size > 1",
		list.text+g.word(".findFirst", ".findLast")+test+"?.name == word", list.text+".count"+test+" == 1",
		list.text+".filter"+test+g.word(".size > 1", ".empty", ".sum[ it?.name?.length ] > 0"),
		list.text+".map"+g.lambda(list, g.number)+".toList.contains("+g.number(x)+")")
}

// lambda returns a function of the elements of a list.
func (g *generator) lambda(list term, body func(term) string) string {
	v := term{g.fresh("v"), list.class, list.nullable}
	if g.percent(3) {
		return "[ " + v.text + " | if (limit > 1) return " + strings.Repeat("("+body(v)+"); ", 2) + "]"
	}
	return "[ " + v.text + " | " + body(v) + " ]"
}

// edge returns the condition that a reference leads from x to y, or "".
func (g *generator) edge(x, y term) string {
	f := pick(g.dice, those(x.class.AllFeatures(), func(f *ecore.Feature) bool { return f.IsReference() && related(f.Class(), y.class) }))
	switch {
	case f == nil:
		return ""
	case f.Many() && x.nullable && g.percent(50):
		return fmt.Sprintf("%s !== null && %[1]s.%s.contains(%s)", x.text, f.Name, y.text)
	case f.Many():
		return g.readList(x, f) + ".contains(" + y.text + ")"
	case g.percent(30):
		return y.text + " == " + g.read(x, f.Name)
	}
	return g.read(x, f.Name) + g.word(" == ", " === ") + y.text
}

// relation returns a condition on two objects.
func (g *generator) relation(x, y term) string {
	for {
		if g.percent(50) {
			x, y = y, x
		}
		if text := g.tryRelation(x, y); text != "" {
			return text
		}
	}
}

func (g *generator) tryRelation(x, y term) string {
	equal := func(names ...string) string {
		f, h := g.attribute(x, names...), g.attribute(y, names...)
		if f == nil || h == nil {
			return ""
		}
		switch a, b := g.read(x, f.Name), g.read(y, h.Name); g.IntN(10) {
		case 0:
			return "Objects.equals(" + a + ", " + b + ")"
		case 1, 2:
			return a + g.word(".equals(", "?.equals(") + b + ")"
		default:
			return a + g.word(" == ", " == ", " == ", " === ") + b
		}
	}
	switch g.IntN(20) {
	case 0, 1, 2:
		return g.edge(x, y)
	case 3:
		return g.edge(g.follow(x, 60), g.follow(y, 30))
	case 4:
		return equal("name", "code")
	case 5:
		return equal("num", "serial", "wide")
	case 6:
		return equal(g.word("real", "ratio", "rank", "kind", "flag", "tags", "code"))
	case 7:
		return g.number(x) + " == " + g.number(y)
	case 8:
		return g.number(x) + g.word(" < ", " < ", " <= ", " != ") + g.number(y)
	case 9:
		list, member := x.class.Feature("tags"), g.attribute(y, "name", "code")
		if g.percent(50) {
			list, member = x.class.Feature("nums"), g.attribute(y, "num", "rank", "serial", "wide")
		}
		if list != nil && member != nil {
			return g.readList(x, list) + ".contains(" + g.read(y, member.Name) + ")"
		}
	case 10, 11:
		if list, ok := g.list(scope{objects: []term{x}}); ok && related(list.class, y.class) && g.percent(40) {
			return list.text + ".toList.contains(" + y.text + ")"
		} else if ok {
			return list.text + ".exists" + g.lambda(list, func(v term) string { return g.relation(v, y) })
		}
	case 12:
		if related(x.class, y.class) && g.percent(25) {
			return g.read(x, "equals("+y.text+")")
		} else if related(x.class, y.class) {
			return x.text + g.word(" == ", " != ", " !== ") + y.text
		}
	case 13:
		return "(" + g.relation(x, y) + " || " + g.relation(x, y) + ")"
	case 14:
		return g.relation(x, y) + " && " + g.predicate(y, scope{})
	case 16, 17:
		a, b := g.number(x), g.number(y)
		return g.word(
			a+" > "+b+" - 1 && "+a+" <= "+b+" + 1", a+g.comparison()+b+" && "+g.number(x)+g.comparison()+g.number(y), "!("+a+g.comparison()+b+")",
			"Math.abs("+a+" - "+b+")"+g.comparison()+g.constant(), a+" - "+b+g.comparison()+g.constant(), g.relation(x, y)+" && "+a+" >= "+b)
	case 18, 19:
		if f, h := g.attribute(x, "name", "code"), g.attribute(y, "name", "code"); f != nil && h != nil {
			a, b := g.read(x, f.Name), g.read(y, h.Name)
			if !g.slips() {
				a, b = "("+a+` ?: "Ab")`, "("+b+` ?: "A")`
			}
			return a + g.word(".startsWith(", ".endsWith(", ".equalsIgnoreCase(", "?.equalsIgnoreCase(", "?.startsWith(", " < (", " >= (") + b + ")"
		}
	case 15:
		if g.percent(30) {
			return g.read(x, "eContainer") + " == " + y.text
		}
	}
	return ""
}

// list returns a list of objects, unless the scope leads to none.
func (g *generator) list(s scope) (term, bool) {
	list := pick(g.dice, s.lists)
	if len(s.lists) == 0 {
		x := g.follow(pick(g.dice, s.objects), 15)
		f := g.reference(x.class, true)
		if f == nil {
			return term{}, false
		}
		list = term{g.readList(x, f), f.Class(), false}
		if !x.nullable && g.percent(5) {
			list.text = x.text + g.word(".eContents", ".eAllContents") + ".filter(" + f.Class().Name + ")"
		}
	}
	for g.percent(55) {
		list = g.extend(list, s)
	}
	return list, true
}

// extend adds a step to a list, if the one that it draws fits.
func (g *generator) extend(list term, s scope) term {
	one, many := g.reference(list.class, false), g.reference(list.class, true)
	step := func(call string, class *ecore.Class, nullable bool) term {
		return term{list.text + call, class, nullable}
	}
	if next := pick(g.dice, []*ecore.Feature{one, many}); next != nil && next.Class().IsSubclassOf(list.class) && g.percent(25) {
		return step(".closure[ "+next.Name+" ]", next.Class(), false)
	}
	switch roll := g.IntN(14); {
	case roll < 3 && one != nil:
		return step(".map"+g.lambda(list, func(v term) string { return g.read(v, one.Name) }), one.Class(), true)
	case roll < 6 && many != nil:
		each := g.lambda(list, func(v term) string {
			inner := term{g.readList(v, many), many.Class(), false}
			if g.percent(15) {
				return inner.text + ".filter" + g.lambda(inner, func(w term) string { return g.predicate(w, s.with(v)) })
			}
			return inner.text
		})
		return step(g.word(".flatMap"+each, ".flatMap"+each, ".map"+each+".flatten"), many.Class(), false)
	case roll < 9:
		test := g.lambda(list, func(v term) string { return g.predicate(v, s) })
		return step(g.word(".filter", ".filter", ".reject")+test, list.class, list.nullable)
	case roll < 11:
		return step(".filterNull", list.class, false)
	case roll < 12:
		class := g.subclass(list.class)
		return step(".filter("+class.Name+")", class, false)
	case roll < 13:
		return step(".toList", list.class, list.nullable)
	}
	return step(g.word(".sortBy"+g.lambda(list, g.number), ".take(2)", ".tail", ".toSet", ".toList.reverseView"), list.class, list.nullable)
}

// concatenation is list, at times with further operands.
func (g *generator) concatenation(s scope) (term, bool) {
	list, ok := g.list(s)
	for ok && g.percent(35) {
		if other, found := g.list(s); found && related(list.class, other.class) {
			if list.class.IsSubclassOf(other.class) {
				list.class = other.class
			}
			list.text, list.nullable = "("+list.text+" + "+other.text+")", list.nullable || other.nullable
		}
	}
	return list, ok
}

// object returns a single object.
func (g *generator) object(s scope) term {
	if len(s.objects) > 0 && g.percent(75) {
		return g.follow(pick(g.dice, s.objects), 70)
	}
	list, ok := g.list(s)
	if !ok {
		return pick(g.dice, s.objects)
	}
	choice := g.word(".sortBy"+g.lambda(list, g.number)+".head", ".head", ".lastOrNull",
		".findFirst"+g.lambda(list, func(v term) string { return g.predicate(v, s) }))
	return term{list.text + choice, list.class, true}
}

// aggregate returns an aggregate over a list of the scope, or "".
func (g *generator) aggregate(s scope) string {
	list, ok := g.concatenation(s)
	if !ok {
		return ""
	}
	if len(s.objects) > 1 && g.percent(30) {
		return list.text + ".filter" + g.lambda(list, func(v term) string {
			return g.number(v) + g.word(" < ", " >= ") + g.number(pick(g.dice, s.objects))
		}) + ".size"
	}
	if len(s.objects) > 0 && g.percent(40) {
		list.text += ".filter" + g.correlated(list, pick(g.dice, s.objects))
	}
	values := g.lambda(list, func(v term) string {
		if len(s.objects) > 0 && g.percent(10) {
			return g.number(v) + " + " + g.number(pick(g.dice, s.objects))
		}
		return g.number(v)
	})
	name := g.word("sum", "avg", "min", "max", "median", "mode", "range")
	switch roll := g.IntN(20); {
	case roll < 3:
		return list.text + g.word(".size", ".length", ".count")
	case roll < 5:
		return list.text + ".count" + g.lambda(list, func(v term) string { return g.predicate(v, s) })
	case roll < 6 && list.class.Feature("kind") != nil:
		return list.text + ".filterNull.mode[ kind ]"
	case roll < 7 && list.class.Feature("nums") != nil:
		return list.text + ".filterNull.flatMap[ nums ]." + g.word("size", "sum", "median")
	case roll < 14:
		return list.text + ".map" + values + g.maybe(20, ".toList") + "." + name
	}
	return list.text + "." + name + values
}
