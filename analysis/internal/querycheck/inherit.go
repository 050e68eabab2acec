package querycheck

import (
	"slices"
	"strings"

	"neojoin/analysis/symbol"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// maxDepth bounds a chain of ancestors, since every stage keeps a list of them for each class.
const maxDepth = 256

// maxUnrestated bounds the work on a file whose classes lack their overrides.
// In a valid file, a class inherits no more features than it has itself.
const maxUnrestated = 100_000

// visit is a query's state in a depth-first walk up its parents.
type visit int

const (
	unvisited visit = iota
	linking         // its parents are being linked
	linked
	collected // its declarations are known
)

// linkParents resolves the written parents of all queries, and leaves out those that close a cycle.
func (c *checker) linkParents() {
	for _, q := range c.queries {
		c.link(q, nil)
	}
}

// link links q after its parents. The path holds the classes that lead here.
func (c *checker) link(q *query, path []*query) {
	if q.visit != unvisited || q.node == nil {
		return
	}
	q.visit, path = linking, append(path, q)
	for i, name := range q.node.Parents {
		parent := c.parent(q, name)
		switch {
		case parent == nil:
			c.lost, c.lostParent = true, true
		case parent.visit == linking:
			c.lost, c.lostParent = true, true
			c.reportCycle(name, path[slices.Index(path, parent):])
		case slices.Contains(q.parents, parent):
			c.Errorf(name.Span(), codeDuplicateParent, "%s extends %s twice", q, parent).
				Fix("Remove the repeated parent", source.Edit{Span: source.Span{Start: q.node.Parents[i-1].End, End: name.End}})
		default:
			c.link(parent, path)
			c.extendWithinLimit(q, parent, name.Span())
		}
	}
	q.visit = linked
}

func (c *checker) parent(q *query, name *ast.QualifiedName) *query {
	if name.Incomplete() {
		return nil
	}
	if parent := c.viewClass(name); parent != nil {
		c.symbols.Use(name.Last().Span(), symbol.ViewClass, parent.Class)
		return parent
	}
	if c.lostName {
		return nil
	}
	entry := c.Errorf(name.Span(), codeUnknownParent, "no query or subquery creates a class %q", name)
	if c.Flooded() {
		return nil
	}
	others := slices.DeleteFunc(c.classNames(), func(other string) bool { return other == q.Class.Name })
	if entry.Suggest(name.Span(), name.String(), others); len(entry.Fixes) == 0 && c.imports.Has(name) {
		entry.Message += `; a parent is a class of the view, so declare one with "abstract" or "create"`
	}
	return nil
}

func (c *checker) reportCycle(closing *ast.QualifiedName, cycle []*query) {
	last := cycle[len(cycle)-1]
	if len(cycle) == 1 {
		c.Errorf(closing.Span(), codeInheritanceCycle, "%s cannot extend itself", last)
		return
	}
	shown := firstFew(cycle[:len(cycle)-1])
	names := []string{last.String()}
	for _, q := range shown {
		names = append(names, q.String())
	}
	if len(shown) < len(cycle)-1 {
		names = append(names, "...")
	}
	entry := c.Errorf(closing.Span(), codeInheritanceCycle, "%s would be its own ancestor: %s extends %s", last, strings.Join(names, " extends "), last)
	for _, q := range shown {
		entry.See(q.NameSpan, "%s is part of the cycle", q)
	}
}

func (c *checker) extendWithinLimit(q, parent *query, at source.Span) {
	if parent.depth < maxDepth {
		q.depth = max(q.depth, parent.depth+1)
		c.extend(q, parent, at)
		return
	}
	c.lost, c.lostParent = true, true
	c.Errorf(at, codeInheritanceDepth, "%s would have a chain of more than %d ancestors, which is the limit", q, maxDepth)
}

func (c *checker) extend(q, parent *query, at source.Span) {
	q.parents, q.parentSpans = append(q.parents, parent), append(q.parentSpans, at)
	q.Class.Supers = append(q.Class.Supers, parent.Class)
	parent.children = append(parent.children, q)
	if parent == c.root {
		c.Warnf(at, codeRootParent, `%s extends the root and so inherits its lists of all objects; move the shared features to an "abstract" class`, q)
	}
}

// descendants returns top and the classes below it.
func descendants(top *query) []*query {
	all, seen := []*query{top}, map[*query]bool{}
	for i := 0; i < len(all); i++ { // the slice grows
		for _, child := range all[i].children {
			if !seen[child] {
				seen[child], all = true, append(all, child)
			}
		}
	}
	return all
}

// inherit links the implicit classes, and finds the feature that each override restates.
func (c *checker) inherit() {
	for _, q := range c.queries {
		c.collectDeclarations(q)
	}
}

func (c *checker) collectDeclarations(q *query) {
	if q.visit == collected {
		return
	}
	q.visit = collected
	if q.original != nil {
		c.linkImplicit(q)
	}
	q.declarations = c.inherited(q)
	for _, inherited := range q.declarations {
		if f := q.byName[inherited.own.Name]; f != nil {
			f.overrides = inherited
		} else {
			c.unrestated++
		}
	}
	for _, f := range q.features {
		if f.overrides == nil && q.byName[f.own.Name] == f {
			q.declarations = append(q.declarations, f)
		}
	}
}

// inherited returns the declarations of q's parents, one for each name.
func (c *checker) inherited(q *query) []*feature {
	for _, parent := range q.parents {
		c.collectDeclarations(parent)
	}
	switch {
	case len(q.parents) == 0:
		return nil
	case c.unrestated > maxUnrestated:
		c.lose(q)
		return nil
	case len(q.parents) == 1:
		return slices.Clip(q.parents[0].declarations)
	}
	var all []*feature
	byName := map[string]*feature{}
	for i, parent := range q.parents {
		for _, f := range parent.declarations {
			switch first := byName[f.own.Name]; {
			case first == nil:
				byName[f.own.Name], all = f, append(all, f)
			case first != f:
				c.reportConflict(q, q.parentSpans[i], first, f)
			}
		}
	}
	return all
}

func (c *checker) reportConflict(q *query, at source.Span, first, second *feature) {
	q.incomplete, c.lost = true, true
	if f := q.byName[first.own.Name]; f != nil {
		f.Broken = true
	}
	if c.lostParent {
		return // the missing parent may be the one that they share
	}
	c.Errorf(at, codeInheritanceConflict, "%s inherits %q from both %s and %s; rename one, or declare it in a parent that they share",
		q, first.own.Name, first.owner, second.owner).
		See(first.NameSpan, "%s", first).See(second.NameSpan, "%s", second)
}
