package proof

import (
	"slices"
	"strings"

	"neojoin/analysis/ecore"
)

const preamble = `export view to "urn:view"
import "` + nsURI + `"
param limit: EInt
param word: EString
param origin: ` + topName + `
param chosen: EList<A>
`

// A generator writes view definitions. It puts each feature of a query on a line of its own.
type generator struct {
	dice
	classes  []*ecore.Class
	reckless bool // it leaves out precautions against failing runs
	names    int

	drafts  []*draft
	filters []filter
}

// A draft is a query whose body is still to be written, since it may refer to later ones.
type draft struct {
	name    string
	source  string // the clauses before "create"
	root    bool
	onlyIf  string // "if referenced", or nothing
	parent  string
	scope   scope
	plain   bool // without join or group
	holds   []*ecore.Class
	total   bool // it makes one object for each instance of holds[0] and its subclasses
	extends bool // it has just the features that a parent has, so that it can be one
}

// A filter is remembered, so that another query can have its opposite.
type filter struct {
	class *ecore.Class
	text  string // with "§" for the alias
}

func newGenerator(d dice, p *ecore.Package, reckless bool) *generator {
	return &generator{dice: d, classes: p.Classes(), reckless: reckless}
}

func (g *generator) definition() string {
	g.drafts, g.filters = nil, nil
	for range g.between(1, 4) {
		g.drafts = append(g.drafts, g.draft())
	}
	if g.percent(12) {
		g.drafts = append(g.drafts, g.rootDraft())
	}
	var queries []string
	if g.percent(15) {
		g.split(pick(g.dice, g.classes[1:]))
	}
	if g.percent(20) {
		queries = append(queries, g.hierarchy())
	}
	for _, q := range g.drafts {
		queries = append(queries, g.query(q))
	}
	g.Shuffle(len(queries), func(i, j int) { queries[i], queries[j] = queries[j], queries[i] })
	return preamble + g.derivations() + strings.Join(queries, "")
}

// derivations defines the derived features, if the metamodel has them: one by recursion, and one that may be a path.
func (g *generator) derivations() string {
	a := g.classes[1]
	if a.Feature("near") == nil {
		return ""
	}
	near := g.word("eContents.filter(A)", "origin.allA")
	if f := g.reference(a, true); !f.Derived && f.Class().IsSubclassOf(a) {
		near = f.Name
	}
	return "derive A.depth := num + (if (eContainer instanceof A) (eContainer as A).depth else 0)\n" +
		"derive A.near := " + near + g.maybe(60, ".filter[ other | other.num"+g.comparison()+g.word("1", "num", "depth")+" ]") + "\n"
}

func (g *generator) top() *ecore.Class { return g.classes[0] }

// class prefers those that other queries select, for the sake of overlaps.
func (g *generator) class() *ecore.Class {
	if other := pick(g.dice, g.drafts); other != nil && len(other.holds) > 0 && g.percent(45) {
		return g.relative(pick(g.dice, other.holds))
	}
	if g.percent(8) {
		return g.top()
	}
	return pick(g.dice, g.classes[1:])
}

func (g *generator) parameters() scope {
	if g.percent(30) {
		return scope{lists: []term{{"chosen", g.classes[1], false}}}
	}
	return scope{objects: []term{{"origin", g.top(), false}}}
}

func (g *generator) rootDraft() *draft {
	if g.percent(30) {
		return &draft{name: g.fresh("Q"), root: true, scope: g.parameters()}
	}
	x := term{g.fresh("x"), g.top(), false}
	if g.reckless {
		x.class = g.class()
	}
	return &draft{
		name: g.fresh("Q"), root: true, source: "from " + x.class.Name + " " + x.text + "\n",
		scope: scope{objects: []term{x}}, holds: []*ecore.Class{x.class},
	}
}

// split adds two queries on a class, whose filters often exclude each other.
func (g *generator) split(class *ecore.Class) {
	x := term{g.fresh("x"), class, false}
	filters := []string{g.predicate(x, scope{}), g.predicate(x, scope{})}
	if n := g.number(x); g.percent(50) {
		filters = []string{n + g.comparison() + g.constant(), n + g.comparison() + g.constant()}
	}
	if g.percent(30) {
		filters[1] = "!(" + pick(g.dice, filters) + ")"
	}
	for _, filter := range filters {
		g.drafts = append(g.drafts, &draft{
			name: g.fresh("Q"), source: "from extends " + class.Name + " " + x.text + "\nwhere " + filter + "\n",
			scope: scope{objects: []term{x}}, plain: true, holds: []*ecore.Class{class},
		})
	}
}

func (g *generator) draft() *draft {
	q := &draft{name: g.fresh("Q")}
	if g.percent(3) {
		q.scope = g.parameters()
		return q
	}
	sides := pick(g.dice, []int{1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4})
	grouped := g.percent(30)
	first, extends := term{g.fresh("x"), g.class(), false}, g.maybe(55, "extends ")
	q.source = "from " + extends + first.class.Name + " " + first.text + "\n"
	if q.plain = sides == 1 && !grouped; q.plain && g.percent(15) {
		q.source, first.text = "from "+extends+first.class.Name+"\n", "it"
	}
	q.scope.objects, q.total = []term{first}, q.plain && extends != ""
	allUnique := g.percent(8)
	for range sides - 1 {
		g.join(q, sides, allUnique || g.percent(6))
	}
	for g.percent(35) {
		q.source, q.total = q.source+"where "+g.filter(q.scope)+"\n", false
	}
	for _, x := range q.scope.objects {
		q.holds = append(q.holds, x.class)
	}
	if grouped {
		keys := []string{g.key(q.scope)}
		for g.percent(30) {
			keys = append(keys, g.key(q.scope))
		}
		q.source += "group by " + strings.Join(keys, ", ") + "\n"
		q.scope = scope{lists: q.scope.objects}
	}
	g.rank(q)
	if q.plain && g.percent(15) {
		q.onlyIf = " if referenced"
	}
	return q
}

func (g *generator) rank(q *draft) {
	var keys []string
	for g.percent(12 + 25*len(keys)%50) {
		key := g.amount(q.scope)
		if len(q.scope.objects) > 0 && g.percent(70) {
			key = g.scalar(pick(g.dice, q.scope.objects))
		}
		keys = append(keys, key+g.maybe(40, " desc"))
	}
	if len(keys) > 0 {
		q.source += "order by " + strings.Join(keys, ", ") + "\n"
	}
	if g.percent(3 + 30*len(keys)) {
		q.source, q.total = q.source+"limit "+g.word("1", "2", "3", "limit")+"\n", false
	}
}

func (g *generator) join(q *draft, sides int, unique bool) {
	earlier := q.scope.objects
	x, y := pick(g.dice, earlier), term{g.fresh("x"), g.class(), false}
	var conditions []string
	switch roll := g.IntN(10); {
	case roll < 2:
		y.class = x.class
	case roll < 6:
		neighbours := those(g.classes, func(c *ecore.Class) bool {
			return g.edge(x, term{class: c}) != "" || c != g.top() && g.edge(term{class: c}, x) != ""
		})
		if len(neighbours) > 0 {
			y.class = pick(g.dice, neighbours)
			conditions = append(conditions, " on "+g.anyEdge(x, y))
		}
	}
	if len(conditions) == 0 && (unique || g.percent(85)) {
		conditions = append(conditions, g.condition(x, y, sides))
	}
	// A second edge closes a cycle.
	if edge := g.anyEdge(pick(g.dice, earlier), y); edge != "" && g.percent(15) {
		conditions = append(conditions, " on "+edge)
	}
	for g.percent(15) {
		conditions = append(conditions, g.condition(pick(g.dice, earlier), y, sides))
	}
	kind := g.word("", "", "", "inner ", "left ", "left ")
	if y.nullable = kind == "left "; unique {
		kind = "unique " + kind
	}
	q.source += kind + "join " + g.maybe(55, "extends ") + y.class.Name + " " + y.text + strings.Join(conditions, "") + "\n"
	q.scope = q.scope.with(y)
}

// anyEdge is edge in either direction.
func (g *generator) anyEdge(x, y term) string {
	return pick(g.dice, those([]string{g.edge(x, y), g.edge(y, x)}, func(edge string) bool { return edge != "" }))
}

func (g *generator) condition(x, y term, sides int) string {
	shared := those(x.class.AllFeatures(), func(f *ecore.Feature) bool {
		other := y.class.Feature(f.Name)
		return other != nil && other.Type == f.Type
	})
	switch roll := g.IntN(20); {
	case roll < 7 && len(shared) > 0:
		names := []string{pick(g.dice, shared).Name}
		if g.percent(15) {
			names = slices.Compact(append(names, pick(g.dice, shared).Name))
		}
		if sides > 2 || g.percent(20) {
			return " with " + x.text + " using " + strings.Join(names, ", ")
		}
		return " using " + strings.Join(names, ", ")
	case roll == 9 && y.class.Feature("name") != nil:
		return " on " + y.text + ".name.length > 0 on " + y.text + ".name !== null" // the guard comes late
	case roll < 9:
		return " on " + g.predicate(pick(g.dice, []term{x, y}), scope{})
	}
	return " on " + g.relation(x, y)
}

func (g *generator) filter(s scope) string {
	x := pick(g.dice, s.objects)
	known := those(g.filters, func(f filter) bool { return x.class.IsSubclassOf(f.class) })
	switch {
	case len(known) > 0 && !x.nullable && g.percent(50):
		return "!(" + strings.ReplaceAll(pick(g.dice, known).text, "§", x.text) + ")"
	case len(s.objects) > 1 && g.percent(40):
		return g.relation(x, pick(g.dice, s.objects))
	case g.percent(3):
		return "limit" + g.comparison() + "1"
	}
	f := filter{x.class, g.predicate(term{"§", x.class, x.nullable}, scope{})}
	g.filters = append(g.filters, f)
	return strings.ReplaceAll(f.text, "§", x.text)
}

func (g *generator) key(s scope) string {
	x := pick(g.dice, s.objects)
	if list := g.attribute(x, "tags", "nums"); list != nil && g.percent(15) {
		return g.read(x, list.Name)
	}
	if g.percent(25) {
		return g.follow(x, 50).text
	}
	return g.scalar(x)
}

// hierarchy gives some queries parents, and returns the abstract class at their top.
func (g *generator) hierarchy() string {
	parents := []string{"Base"}
	if class := pick(g.dice, g.classes[1:]); g.percent(50) {
		// With a query for each class below it, Base has an object for every instance.
		g.drafts = append(g.drafts, &draft{name: "Base", holds: []*ecore.Class{class}, total: true})
		for _, c := range those(g.classes, func(c *ecore.Class) bool { return c.IsSubclassOf(class) && !c.Abstract }) {
			x := term{g.fresh("x"), c, false}
			g.drafts = append(g.drafts, &draft{
				name: g.fresh("Q"), source: "from " + c.Name + " " + x.text + "\n", parent: "Base",
				scope: scope{objects: []term{x}}, plain: true, holds: []*ecore.Class{c},
			})
		}
	} else {
		for _, q := range g.drafts {
			if !q.root && g.percent(70) {
				if q.parent, q.extends = pick(g.dice, parents), g.percent(35); q.extends {
					parents = append(parents, q.name)
				}
			}
		}
	}
	return "abstract Base { label: EString  amount: EDouble }\n"
}

func (g *generator) query(q *draft) string {
	if q.name == "Base" {
		return ""
	}
	head := q.source + "create " + q.name
	var features []string
	switch {
	case q.root:
		head = q.source + "create root " + q.name
	case q.parent != "":
		head += " extends " + q.parent
		features = []string{`label := "" + ` + g.scalar(g.object(q.scope)), "amount: EDouble := " + g.amount(q.scope)}
	case q.plain && g.percent(10):
		return head + q.onlyIf + "\n"
	}
	if !q.extends {
		for range g.between(1, 4) {
			features = append(features, g.feature(q.scope, 0))
		}
	}
	return head + q.onlyIf + " {\n  " + strings.Join(features, "\n  ") + "\n}\n"
}

func (g *generator) amount(s scope) string {
	if list, ok := g.list(s); ok && g.percent(50) {
		return list.text + ".sum" + g.lambda(list, g.number)
	}
	return g.number(g.object(s))
}
