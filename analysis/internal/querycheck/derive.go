package querycheck

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/internal/imports"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/internal/shipped"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// derive checks one definition of a derived feature.
func (c *checker) derive(node *ast.Derive) {
	c.extension(node.Keyword, `"derive"`, "write the expression where the feature is read")
	class, _ := c.imports.Find(node.Class, imports.Classes, nil).(*ecore.Class)
	it := &expr.Var{Name: expr.It, Type: types.Invalid}
	if class != nil {
		it.Type = types.OfClassifier(class)
	}
	c.enter(node.Start+1, nil)
	if ast.Present(node.Operator) {
		c.enter(node.Operator.End, []*expr.Var{it})
	}
	f := c.derivedFeature(class, node)
	switch {
	case node.Value == nil:
	case f == nil:
		c.exprs.Value(node.Value, c.params.With(it))
	default:
		c.define(node, &viewdef.Derivation{Class: class, Feature: f, It: it, Span: node.Span(), Value: c.exprs.ValueOf(node.Value, c.params.With(it), class, f)})
	}
}

// derivedFeature returns the feature that node defines, or nil after an error.
func (c *checker) derivedFeature(class *ecore.Class, node *ast.Derive) *ecore.Feature {
	if class == nil || node.Feature == nil || node.Feature.Name == "" {
		return nil
	}
	at, f := node.Feature.Span(), class.Feature(node.Feature.Name)
	if f == nil {
		var derived []string
		for _, f := range class.AllFeatures() {
			if f.IsDerived() || isUnsaved(f) {
				derived = append(derived, f.Name)
			}
		}
		c.Errorf(at, codeBadDerive, `%s has no feature %q, and "derive" cannot add one`, class, node.Feature.Name).Suggest(at, node.Feature.Name, derived)
		return nil
	}
	c.symbols.Use(at, symbol.Feature, f)
	switch {
	case !f.IsDerived() && !isUnsaved(f):
		c.Errorf(at, codeBadDerive, "%s is not derived, so the models hold its values", f).SeeElsewhere(f.Location, "%s", f)
	case f.Unresolved != "":
		c.Errorf(at, codeBadDerive, "%s cannot be defined, since its type is missing: %s", f, f.Unresolved)
	default:
		return f
	}
	return nil
}

// define enters d before the definitions for its superclasses.
func (c *checker) define(node *ast.Derive, d *viewdef.Derivation) {
	others := c.Definition.Derivations[d.Feature]
	i := slices.IndexFunc(others, func(other *viewdef.Derivation) bool { return d.Class.IsSubclassOf(other.Class) })
	switch {
	case i < 0:
		i = len(others)
	case others[i].Class == d.Class:
		c.Errorf(node.Feature.Span(), codeBadDerive, "%s.%s is defined already; remove one definition", d.Class, d.Feature.Name).
			See(others[i].Span, "the other definition")
		return
	}
	c.Definition.Derivations[d.Feature] = slices.Insert(others, i, d)
}

// resolveDerived adds the shipped definitions that the file needs, and warns of the derived features that stay without one.
func (c *checker) resolveDerived() {
	for _, node := range c.tree.Derives {
		for _, all := range c.Definition.Derivations {
			if i := slices.IndexFunc(all, func(d *viewdef.Derivation) bool { return d.Span == node.Span() }); i >= 0 {
				c.eachUndefined(all[i].Value, c.warnNotComputed)
				break
			}
		}
	}
	warned := map[source.Span]bool{} // one reference can cause hundreds of implicit classes
	for _, q := range c.queries {
		for _, e := range q.clauseExpressions() {
			c.eachUndefined(e, c.warnNotComputed)
		}
		var copied []string
		for _, f := range q.features {
			if f.node != nil {
				c.eachUndefined(f.Value, c.warnNotComputed)
				c.noteTransientCopy(f)
			} else {
				c.eachUndefined(f.Value, func(get *expr.Get) {
					if !isUnsaved(get.Feature) { // that copy is as empty as its original is once loaded
						copied = append(copied, get.Feature.Name)
					}
				})
			}
		}
		if len(copied) > 0 && !warned[q.NameSpan] {
			warned[q.NameSpan] = true
			c.Warnf(q.NameSpan, codeNotComputed,
				`%s copies derived features that no file holds and nothing computes, so they are empty or have their default: %s; define them with "derive", or write a body without them`,
				q, report.List(copied, "and"))
		}
	}
}

// clauseExpressions returns those before "create".
func (q *query) clauseExpressions() []expr.Expr {
	all := slices.Concat(q.Filters, q.GroupBy, []expr.Expr{q.Limit})
	for _, s := range q.Sources {
		for _, condition := range s.Conditions {
			all = append(all, condition.On)
			if condition.On == nil && condition.With != nil && condition.Theirs != nil && condition.Yours != nil {
				all = append(all, expr.NewGet(expr.NewRef(condition.With.Var, condition.Span), condition.Theirs, condition.Span))
				if condition.Yours != condition.Theirs {
					all = append(all, expr.NewGet(expr.NewRef(s.Var, condition.Span), condition.Yours, condition.Span))
				}
			}
		}
	}
	for _, key := range q.OrderBy {
		all = append(all, key.Value)
	}
	return all
}

// eachUndefined visits the reads in e of features that some objects have no definition for.
func (c *checker) eachUndefined(e expr.Expr, visit func(*expr.Get)) {
	expr.Walk(e, func(e expr.Expr) bool {
		if get, ok := e.(*expr.Get); ok && (get.Feature.NeedsDefinition() || isUnsaved(get.Feature)) {
			c.addShipped(get.Feature)
			if class := types.ClassOf(get.X.Type()); class != nil && !c.isDefined(class, get.Feature) {
				visit(get)
			}
		}
		return true
	})
}

// isUnsaved reports whether f is transient and no more: its tool fills it in after loading, and never saves it.
func isUnsaved(f *ecore.Feature) bool {
	return f.Transient && !f.Derived && !f.Volatile && f.Opposite == nil && f.Annotations[ecore.ExtendedMetaData] == nil && !f.Owner.Package.IsBuiltin()
}

// isDefined reports whether every object of a class has a definition, by its own class or by a subclass.
func (c *checker) isDefined(class *ecore.Class, f *ecore.Feature) bool {
	all := c.Definition.Derivations
	if all.For(class, f) != nil {
		return true
	}
	return len(all[f]) > 0 && class.Abstract && !slices.ContainsFunc(c.Metamodels.Subclasses(class), func(sub *ecore.Class) bool {
		return !sub.Abstract && all.For(sub, f) == nil
	})
}

// addShipped adds the definitions of f that come with the program after the user's, and those that they need.
func (c *checker) addShipped(f *ecore.Feature) {
	if c.sought[f] {
		return
	}
	c.sought[f] = true
	for _, d := range shipped.For(f) {
		c.Definition.Derivations[f] = append(c.Definition.Derivations[f], d)
		c.eachUndefined(d.Value, func(*expr.Get) {})
	}
}

func (c *checker) warnNotComputed(get *expr.Get) {
	f, at := get.Feature, get.Span()
	if strings.HasSuffix(c.File.Slice(at), f.Name) {
		at.Start = at.End - len(f.Name)
	}
	reads := "as its default"
	if f.Many() {
		reads = "as empty"
	}
	receiver, why := types.ClassOf(get.X.Type()), "derived: no file holds it and nothing computes it"
	if isUnsaved(f) {
		why = "transient: its tool does not save it, and nothing computes it"
	} else if parts := receiver.Parts(f); len(parts) > 0 {
		reads = "only what " + report.List(parts, "and") + " hold, and may lack more"
	}
	entry := c.Warnf(at, codeNotComputed, `%s is %s, so it reads %s; define it with "derive"%s`, f, why, reads, describeDerived(f)).
		SeeElsewhere(f.Location, "%s", f)
	if class := cmp.Or(c.imports.NameOf(f.Owner, imports.Classes), c.imports.NameOf(receiver, imports.Classes)); class != "" && !c.Portable && !c.Flooded() {
		c.offerDerive(entry, class, f)
	}
}

// describeDerived quotes what the metamodel says about how to compute f.
func describeDerived(f *ecore.Feature) string {
	const longest = 300
	brief := func(text string) string {
		text = strings.Join(strings.Fields(text), " ")
		if cut := fmt.Sprintf("%.*s", longest, text); len(cut) < len(text) {
			return cut + "…"
		}
		return text
	}
	switch {
	case f.OCL != "":
		return ". In OCL it is: " + brief(f.OCL)
	case f.Doc != "":
		return ". The metamodel says: " + brief(f.Doc)
	}
	return ""
}

// offerDerive offers a definition that gives what the feature reads as today, for the user to fill in.
func (c *checker) offerDerive(entry *report.Entry, class string, f *ecore.Feature) {
	start := "#[]"
	if t := types.Of(f); !f.Many() {
		start = expr.Format(&expr.Const{Node: expr.At(source.Span{}, t), Value: types.Default(t)}, nil)
	}
	at, gap := len(c.File.Text), c.Newline()
	if len(c.tree.Queries) > 0 {
		at, gap = c.aboveComments(c.tree.Queries[0].Start), gap+gap
	}
	name := report.Escape(class) + "." + report.Escape(f.Name)
	entry.Fix("Start a definition of "+name, report.Insert(at, "derive "+name+" := "+start+gap))
}

// aboveComments returns the start of the line comments directly above an offset that starts a line, or else the offset.
func (c *checker) aboveComments(offset int) int {
	for {
		before, startsLine := strings.CutSuffix(c.File.Text[:offset], c.Newline())
		start := strings.LastIndexAny(before, "\r\n") + 1
		if !startsLine || !strings.HasPrefix(before[start:], "//") {
			return offset
		}
		offset = start
	}
}

// noteTransientCopy tells that the copy of a computed feature will be missing from an XMI file.
func (c *checker) noteTransientCopy(f *feature) {
	from := f.Copied
	if from == nil || f.Broken || f.overrides != nil || !from.Derived && !isUnsaved(from) || !f.own.Transient || from.IsContainer() ||
		(from.NeedsDefinition() || isUnsaved(from)) && len(c.Definition.Derivations[from]) == 0 {
		return
	}
	entry := c.Infof(f.NameSpan, codeTransientCopy, `the copy of %s is transient like its original, so XMI omits it; write ":=" to have it stored`, from)
	switch {
	case f.node.Modifiers != nil:
	case f.Named:
		entry.Change(f.node.Operator, ":=")
	default:
		entry.Fix("Have the value stored", report.Insert(f.node.Start, report.Escape(f.own.Name)+" := "))
	}
}
