package proof

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
)

// A sample is a query that has made objects in a case with a view.
type sample struct {
	*testCase
	*viewdef.Query
	selection *operator.Selection
	rows      []row
	objects   []*object
	trace     *trace
}

func clause(pattern string) func(sample) bool {
	re := regexp.MustCompile(pattern)
	return func(s sample) bool {
		return s.Kind == viewdef.Main && len(s.Sources) > 0 && re.MatchString(s.queryText[s.Span.Start:s.SourceEnd])
	}
}

func ofKind(kind viewdef.Kind) func(sample) bool {
	return func(s sample) bool { return s.Kind == kind }
}

func sides(n int) func(sample) bool { return func(s sample) bool { return len(s.Sources) == n } }

// filled looks for a reference that has links.
func filled(test func(*operator.Reference) bool) func(sample) bool {
	return func(s sample) bool {
		return slices.ContainsFunc(s.selection.References, func(r *operator.Reference) bool {
			return test(r) && slices.ContainsFunc(s.objects, func(x *object) bool { return len(x.links[r.Feature.Target]) > 0 })
		})
	}
}

func listed(test func([]link) bool) func(sample) bool {
	return func(s sample) bool {
		return slices.ContainsFunc(s.Features, func(f *viewdef.Feature) bool {
			return f.Target.IsReference() && f.Target.Many() && slices.ContainsFunc(s.objects, func(x *object) bool { return test(x.links[f.Target]) })
		})
	}
}

func holding(test func(value.Value) bool) func(sample) bool {
	return func(s sample) bool {
		return slices.ContainsFunc(s.objects, func(x *object) bool {
			return slices.ContainsFunc(slices.Concat(slices.Collect(maps.Values(x.values))...), test)
		})
	}
}

// edges looks at the reference edges of a join, each as the positions of its ends.
func edges(test func([][2]int) bool) func(sample) bool {
	return func(s sample) bool {
		var all [][2]int
		for _, stage := range s.selection.Stages {
			for _, e := range stage.Matched().Edges {
				all = append(all, [2]int{slices.Index(s.selection.Nodes, e.From), slices.Index(s.selection.Nodes, e.To)})
			}
		}
		return len(all) > 0 && test(all)
	}
}

func overlapsWith(s sample, other *operator.Selection) bool {
	return slices.ContainsFunc(s.grammar.Plan.Overlaps(), func(o operator.Overlap) bool { return o.Involves(s.Query) && o.Involves(other.Query) })
}

// hasTwin looks for another query that filters the same class.
func hasTwin(overlapping bool) func(sample) bool {
	return func(s sample) bool {
		filters := func(q *viewdef.Query) bool { return len(q.Sources) == 1 && len(q.Filters) > 0 }
		return filters(s.Query) && slices.ContainsFunc(s.grammar.Plan.Selections, func(other *operator.Selection) bool {
			return other != s.selection && filters(other.Query) && other.Nodes[0].Class == s.Sources[0].Class && overlapsWith(s, other) == overlapping
		})
	}
}

// sharing looks for an element that two applications have taken, one of them by a rule of the sample.
func sharing(test func(e sourceElement, own, other *compiler.Rule) bool) func(sample) bool {
	return func(s sample) bool {
		for e, takings := range s.trace.taken {
			for i, own := range takings {
				for j, other := range takings {
					if i != j && own.rule.Claim.Selection == s.selection && test(e, own.rule, other.rule) {
						return true
					}
				}
			}
		}
		return false
	}
}

func apart(a, b *compiler.Rule) bool { return a.Claim.Selection != b.Claim.Selection }

func constructs() map[string]func(sample) bool {
	all := map[string]func(sample) bool{
		"where":               clause(`\nwhere `),
		"overlapping filters": hasTwin(true),
		"exclusive filters":   hasTwin(false),
		"inner join":          clause(`\n(inner )?join `),
		"unique join":         clause(`\nunique (inner )?join `),
		"unique left join":    clause(`\nunique left join `),
		"cross join":          clause(`join (extends )?\w+ x\d+(\n|$)`),
		"join after left":     clause(`left join .*\n.*join `),
		"using":               clause(` using `),
		"using doubles":       clause(` using r(eal|atio)`),
		"on ==":               clause(` on .* == `),
		"on contains":         clause(` on .*\.contains\(`),
		"on exists":           clause(` on .*\.exists\[`),
		"on equals":           clause(` on .*\w\.equals\(`),
		"order by":            func(s sample) bool { return len(s.OrderBy) > 0 && len(s.objects) > 1 },
		"limit":               func(s sample) bool { return s.Limit != nil && len(s.GroupBy) == 0 && len(s.objects) < len(s.rows) },
		"if referenced":       func(s sample) bool { return s.IfReferenced },
		"closure":             clause(`\.closure\[`),
		"contents":            clause(`\.e(All)?Contents`),
		"eClass":              clause(`\.eClass\.`),
		"return":              clause(`\breturn `),
		"on ||":               clause(` on .* \|\| `),
		"on &&":               clause(` on .* && `),
		"on <":                clause(` on .* < `),
		"guarded null":        clause(` !== null && `),
		"excused failure":     func(s sample) bool { return s.oracle.excused[s.Query] },
		"parameter":           clause(`\b(limit|word)\b`),
		"no source":           func(s sample) bool { return s.Kind == viewdef.Main && len(s.Sources) == 0 },
		"two sides":           sides(2),
		"three sides":         sides(3),
		"four sides":          sides(4),
		"subquery":            ofKind(viewdef.Subquery),
		"implicit class":      ofKind(viewdef.Implicit),
		"target pattern":      ofKind(viewdef.Pattern),
		"nested pattern":      func(s sample) bool { return s.Kind == viewdef.Pattern && s.Parent.Kind == viewdef.Pattern },
		"owned":               func(s sample) bool { return s.selection.Owner != nil },
		"nested owned":        func(s sample) bool { return s.selection.Owner != nil && s.selection.Owner.Owner != nil },
		"create root":         func(s sample) bool { return s.Query == s.definition.Root },
		"abstract parent":     func(s sample) bool { return len(s.Class.Supers) > 0 && s.Class.Supers[0].Abstract },
		"concrete parent":     func(s sample) bool { return len(s.Class.Supers) > 0 && !s.Class.Supers[0].Abstract },
		"one key":             func(s sample) bool { return len(s.GroupBy) == 1 && len(s.rows) > len(s.objects) },
		"several keys":        func(s sample) bool { return len(s.GroupBy) > 1 && len(s.rows) > len(s.objects) },
		"self-join":           func(s sample) bool { return len(s.Sources) > 1 && s.Sources[0].Class == s.Sources[1].Class },
		"missing partner":     func(s sample) bool { return slices.Contains(slices.Concat(s.rows...), value.NoID) },
		"subclass":            func(s sample) bool { return len(s.Sources) > 0 && s.model.Class(s.rows[0][0]) != s.Sources[0].Class },
		"edge forwards":       edges(func(all [][2]int) bool { return all[0][0] < all[0][1] }),
		"edge backwards":      edges(func(all [][2]int) bool { return all[0][0] > all[0][1] }),
		"cycle of edges":      edges(func(all [][2]int) bool { return len(all) >= len(distinctEnds(all)) }),
		"path of steps":       filled(func(r *operator.Reference) bool { return len(r.Path.Steps) > 1 }),
		"computed reference":  filled(func(r *operator.Reference) bool { return len(r.Path.Steps) > 0 && r.Path.Steps[0].Computed != nil }),
		"containment":         filled(func(r *operator.Reference) bool { return r.Feature.Target.Containment && r.Owned == nil }),
		"abstract target":     filled(func(r *operator.Reference) bool { return r.Class().Abstract }),
		"source as target":    filled(func(r *operator.Reference) bool { return r.Feature.MapsTo == nil }),
		"empty list":          listed(func(links []link) bool { return len(links) == 0 }),
		"list with repeats":   listed(func(links []link) bool { return len(links) > 1 && slices.Contains(links[1:], links[0]) }),
		"enum":                holding(func(v value.Value) bool { return v.Kind() == value.KindEnum }),
		"null":                holding(value.Value.IsNull),
		"NaN":                 holding(func(v value.Value) bool { return math.IsNaN(v.Double()) }),
		"-0.0":                holding(func(v value.Value) bool { return value.Equal(v, value.Double(math.Copysign(0, -1))) }),

		"queries share an object": sharing(func(e sourceElement, a, b *compiler.Rule) bool { return e.reference == nil && apart(a, b) }),
		"queries share a link":    sharing(func(e sourceElement, a, b *compiler.Rule) bool { return e.reference != nil && apart(a, b) }),
		"a rule overlaps itself":  sharing(func(_ sourceElement, a, b *compiler.Rule) bool { return a == b }),
		"a join's side is shared": sharing(func(_ sourceElement, a, b *compiler.Rule) bool { return a.Multi != nil && apart(a, b) }),
		"two joins share a side": sharing(func(_ sourceElement, a, b *compiler.Rule) bool {
			return a.Multi != nil && b.Multi != nil && apart(a, b)
		}),
		"a class shares with another": sharing(func(_ sourceElement, a, b *compiler.Rule) bool {
			return a.Path == nil && b.Path == nil && len(a.Nodes) == 1 && len(b.Nodes) == 1 && a.Nodes[0].Class != b.Nodes[0].Class
		}),
		"aggregate of nothing": func(s sample) bool {
			return slices.ContainsFunc(s.grammar.Rules, func(r *compiler.Rule) bool {
				return r.Claim.Selection == s.selection && r.Claim.Role == operator.Fold &&
					len(r.Claim.Aggregate.Paths) == 1 && len(r.Edges) > 0 && !s.trace.hasTaken(r)
			})
		},
		"shared target": func(s sample) bool {
			return len(s.objects) > 1 && listed(func(links []link) bool {
				return len(links) > 0 && len(those(s.objects, func(x *object) bool {
					return slices.Contains(slices.Concat(slices.Collect(maps.Values(x.links))...), links[0])
				})) > 1
			})(s)
		},
		"paths with +": func(s sample) bool {
			return filled(func(r *operator.Reference) bool {
				return len(those(s.selection.References, func(other *operator.Reference) bool { return other.Site == r.Site })) > 1
			})(s)
		},
		"proved 1-on-1": func(s sample) bool {
			return slices.ContainsFunc(s.grammar.Plan.Joins, func(j *operator.Join) bool {
				return j.Selection == s.selection && len(s.rows) > 1 && j.Guaranteed == operator.Cardinality{}
			})
		},
	}
	for _, name := range strings.Fields("count sum avg min max median mode range") {
		for _, lambda := range []bool{false, true} {
			for _, grouped := range []bool{false, true} {
				all[fmt.Sprintf("%s, lambda %t, group %t", name, lambda, grouped)] = func(s sample) bool {
					return s.selection.Grouped() == grouped && slices.ContainsFunc(s.selection.Aggregates, func(a *operator.Aggregate) bool {
						return a.Name() == name && len(a.Call.Args) > 1 == lambda
					})
				}
			}
		}
	}
	return all
}

func distinctEnds(edges [][2]int) map[int]bool {
	ends := map[int]bool{}
	for _, e := range edges {
		ends[e[0]], ends[e[1]] = true, true
	}
	return ends
}

var failures = []error{errEvaluation, errUnique, errID, errRoot, errNoImage, errAmbiguous, errContainment}

const nonEmpty = "a view with objects"

// A census counts the cases in which each construct has contributed to a view, and those with each failure.
type census struct {
	tally
	constructs map[string]func(sample) bool
}

func (n *census) count(c *testCase, t *trace) {
	found := map[string]bool{}
	for _, failure := range failures {
		found[failure.Error()] = errors.Is(c.oracle.err, failure)
	}
	for q, objects := range c.oracle.view {
		if c.oracle.err != nil || q.Kind == viewdef.ImplicitRoot {
			continue
		}
		found[nonEmpty] = true
		s := sample{c, q, c.grammar.Plan.Selection(q), c.oracle.rows[q], objects, t}
		for name, occurs := range n.constructs {
			found[name] = found[name] || occurs(s)
		}
	}
	for name, occurs := range found {
		if occurs {
			n.add(name)
		}
	}
}

// judge fails the test if the generator has missed something in that many cases.
func (n *census) judge(t *testing.T, cases int) {
	names := slices.Sorted(maps.Keys(n.constructs))
	for _, failure := range failures {
		names = append(names, failure.Error())
	}
	for _, name := range append(names, nonEmpty) {
		t.Logf("%7d %s", n.counts[name], name)
		if least := cases / 1000; n.counts[name] < least {
			t.Errorf("%s: want at least %d cases", name, least)
		}
	}
	if n.counts[nonEmpty] < cases*2/3 {
		t.Errorf("only %d of %d cases give %s", n.counts[nonEmpty], cases, nonEmpty)
	}
}
