package querycheck

import (
	"cmp"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// A shape tells what a feature's expression gives.
type shape struct {
	elem types.Type // of one value; Null if any type would do
	many bool
	open bool // single and many would both do
}

var (
	unknownShape = shape{elem: types.Invalid, open: true}
	anyShape     = shape{elem: types.Null, open: true}
)

func (s shape) known() bool { return s.elem != types.Invalid }

func shapeOf(t types.Type) shape {
	switch {
	case types.IsInvalid(t):
		return unknownShape
	case t == types.Null:
		return anyShape
	case t != types.Bytes && types.Elem(t) != nil:
		return shape{elem: types.Elem(t), many: true}
	}
	return shape{elem: t}
}

// feature checks a feature of a body as far as that needs no other query.
func (c *checker) feature(q *query, node *ast.Feature, visible env) {
	f := &feature{
		Feature: &viewdef.Feature{Span: node.Span(), Named: node.Name != nil, Modifiers: modifierSpan(node)},
		owner:   q, node: node, own: ecore.NewFeature("", ecore.EJavaObject), values: anyShape,
	}
	c.Features[node] = f.Feature
	q.features = append(q.features, f)
	if node.Name != nil {
		f.own.Name, f.NameSpan = node.Name.Name, node.Name.Span()
	}
	switch {
	case node.Pattern != nil:
		c.pattern(f, node.Pattern, visible)
	case node.Value != nil:
		c.value(f, visible)
	case q.Kind != viewdef.Abstract || node.Type == nil:
		f.values = unknownShape
	}
	if node.Subquery != nil && node.Value != nil {
		c.subquery(f, node.Subquery, visible)
	}
	f.own.Location = c.File.Location(f.NameSpan)
	c.claimFeatureName(f)
}

func modifierSpan(node *ast.Feature) source.Span {
	at := node.Start
	switch {
	case node.Modifiers != nil:
		return node.Modifiers.Span()
	case node.Type != nil:
		at = node.Type.End
	case node.Name != nil:
		at = node.Name.End
	}
	return source.Span{Start: at, End: at}
}

func (c *checker) claimFeatureName(f *feature) {
	q, name := f.owner, f.own.Name
	switch first := q.byName[name]; {
	case name == "":
		f.Broken, q.incomplete, c.lost = true, true, true
	case first == nil:
		q.byName[name] = f
	case f.Named:
		c.fail(f, f.NameSpan, codeDuplicateFeature, "%s has a feature %q already; choose another name", q, name).
			See(first.NameSpan, "the other feature")
	default:
		c.fail(f, f.NameSpan, codeDuplicateFeature, `%s has a feature %q already; name this one with "NAME = " before it`, q, name).
			See(first.NameSpan, "the other feature")
	}
}

func (c *checker) value(f *feature, visible env) {
	node := f.node
	f.Value = c.exprs.Value(node.Value, visible.scope)
	if !f.Named {
		f.NameSpan = node.Value.Span()
		if name := lastName(node.Value); name != nil {
			f.NameSpan = name.Span()
		}
	}
	c.exprs.CheckStored(f.Value)
	get, isGet := f.Value.(*expr.Get)
	switch f.values = shapeOf(f.Value.Type()); {
	case !f.values.known():
	case node.Calculated:
		c.calculate(f)
	case isGet:
		f.copy(types.ClassOf(get.X.Type()), get.Feature)
	default:
		c.reportNoCopy(f)
	}
}

// lastName returns the name that an expression ends in, or nil.
func lastName(e ast.Expr) *ast.Ident {
	switch e := outermost(e).(type) {
	case *ast.Ident:
		return e
	case *ast.Member:
		return e.Name
	}
	return nil
}

// outermost returns e without its parentheses and, if it is a call, without its arguments.
func outermost(e ast.Expr) ast.Expr {
	switch e := e.(type) {
	case *ast.Paren:
		return outermost(e.X)
	case *ast.Call:
		return e.Fun
	}
	return e
}

func (c *checker) reportNoCopy(f *feature) {
	node := f.node
	f.values = unknownShape
	switch {
	case f.owner.garbled:
	case f.Named:
		c.fail(f, node.Operator, codeNotACopy,
			`"=" copies a feature, and this expression does not end in one; write ":=" to calculate a value`).
			Change(node.Operator, ":=")
	default:
		name := "value"
		if last := lastName(node.Value); last != nil && last.Name != expr.It {
			name = report.Escape(last.Name)
		}
		c.fail(f, node.Value.Span(), codeNotACopy,
			`only a feature access can stand alone; write "%s := " before this expression to calculate a value`, name).
			Fix("Name the feature "+name, report.Insert(node.Start, name+" := "))
	}
}

// copy gives f the type, bounds and flags of a feature as class has it.
func (f *feature) copy(class *ecore.Class, from *ecore.Feature) {
	t := from.Type
	if class != nil {
		t = class.TypeOf(from)
	}
	*f.own = ecore.Feature{
		Name: cmp.Or(f.own.Name, from.Name), Type: t, Lower: from.Lower, Upper: from.Upper,
		Unique: from.Unique, Ordered: from.Ordered, Changeable: from.Changeable,
		Volatile: from.Volatile, Transient: from.Transient, Unsettable: from.Unsettable, Derived: from.Derived,
		Containment: from.Containment, ID: from.ID,
	}
	// EMF sets such a reference through its opposite. The copy has none, and could never be loaded.
	if from.Opposite != nil && !from.Many() && !from.Transient {
		f.own.Changeable = true
	}
	f.Copied, f.values = from, shape{elem: types.OfClassifier(t), many: from.Many()}
	f.typed = !f.own.IsReference() && f.typeName() == nil
}

// copyFeatures gives q all features of a source class.
func (c *checker) copyFeatures(q *query, class *ecore.Class) {
	all := class.AllFeatures()
	q.byName, q.features = make(map[string]*feature, len(all)), make([]*feature, 0, len(all))
	var it expr.Expr
	if len(q.Sources) > 0 {
		it = expr.NewRef(q.Sources[0].Var, q.NameSpan)
	}
	// One allocation for all: a big metamodel brings thousands of features.
	parts := make([]struct {
		feature
		public viewdef.Feature
		own    ecore.Feature
	}, len(all))
	for i, from := range all {
		if !c.canCopy(q, class, from) {
			continue
		}
		p := &parts[i]
		p.public = viewdef.Feature{Span: q.NameSpan, NameSpan: q.NameSpan}
		p.feature = feature{Feature: &p.public, owner: q, own: &p.own}
		f := &p.feature
		f.copy(class, from)
		f.own.Location = q.Class.Location
		if it != nil {
			f.Value = &expr.Get{Node: expr.At(q.NameSpan, types.OfIn(class, from)), X: it, Feature: from}
		}
		q.features, q.byName[from.Name] = append(q.features, f), f
	}
}

func (c *checker) canCopy(q *query, class *ecore.Class, from *ecore.Feature) bool {
	why := from.Unresolved
	if class.Feature(from.Name) != from {
		why = "another feature of " + class.Name + " has that name"
	}
	if why != "" && c.withinQuota(q.NameSpan, codeFeatureLeftOut) {
		c.Warnf(q.NameSpan, codeFeatureLeftOut, "%s is left out of %s: %s", from, q, why).SeeElsewhere(from.Location, "%s", from)
	}
	return why == ""
}

// calculate infers the bounds of a feature with ":=", and its type if that is a data type.
func (c *checker) calculate(f *feature) {
	if f.values.many {
		f.own.Upper = ecore.Unbounded
		c.requireList(f)
	}
	at, elem := f.node.Value.Span(), f.values.elem
	switch {
	case elem == types.Null:
		if f.node.Type == nil && f.node.Subquery == nil {
			c.fail(f, at, codeUntypedNull, `this value has no type to infer; write one after the name, as in "%s: EString"`, f.own.Name)
		}
	case f.node.Type != nil && f.node.Type.Last().Name == ecore.EJavaObject.Name && converts(elem, types.Object):
	case types.Classifier(elem) == nil || elem == types.Object && !readsJavaObject(f.Value):
		c.fail(f, at, codeUnsupportedType, "Ecore cannot hold a value of type %s%s", f.Value.Type(), holdingAdvice(f.values))
		f.values = unknownShape
	case types.ClassOf(elem) == nil && f.node.Type == nil:
		if f.values.many || canStayUnset(f.Value) {
			elem = types.Box(elem)
		} else {
			elem = types.Unbox(elem)
		}
		f.own.Type, f.typed = types.Classifier(elem), true
	}
}

// readsJavaObject reports whether e may have the type Object from a model, and not from mixing values by mistake.
func readsJavaObject(e expr.Expr) (reads bool) {
	expr.Walk(e, func(e expr.Expr) bool {
		get, ok := e.(*expr.Get)
		reads = reads || ok && get.Feature.Type == ecore.EJavaObject
		return !reads
	})
	return reads
}

// canStayUnset reports whether e is an aggregate that has no value for an empty list.
func canStayUnset(e expr.Expr) bool {
	call, ok := e.(*expr.Call)
	return ok && (call.Func.Aggregate == library.Median || call.Func.Aggregate == library.Mode)
}

func holdingAdvice(values shape) string {
	switch {
	case values.many && types.Elem(values.elem) != nil:
		return `; make it one list with ".flatten"`
	case values.elem == types.Object || values.elem == types.Number || values.elem == types.Comparable:
		return "; give all its branches or elements one type"
	}
	return "; a feature holds strings, numbers, booleans, dates, enum literals or objects, singly or in a list"
}

func (c *checker) requireList(f *feature) {
	t, node := f.Value.Type(), f.node.Value
	if !c.Portable || types.As(t, types.List) != nil {
		return
	}
	entry := c.extension(node.Span(), "a feature with a value of type "+t.String(), `add ".toList"`)
	switch at := node.Span(); node.(type) {
	case *ast.Ident, *ast.Member, *ast.Call, *ast.Paren, *ast.Collection:
		entry.Fix(`Add ".toList"`, report.Insert(at.End, ".toList"))
	default:
		entry.Fix(`Add ".toList"`, report.Insert(at.Start, "("), report.Insert(at.End, ").toList"))
	}
}

func (c *checker) checkNullSafety(f *feature) {
	if f.node == nil || f.Broken || !f.declaration().own.Required() {
		return
	}
	if member, ok := outermost(f.node.Value).(*ast.Member); ok && member.NullSafe {
		entry := c.Warnf(member.Operator, codeNullableRequired,
			`"?." can leave the required feature %q without a value; make the feature optional, or give a default with "?:"`, f.own.Name)
		if f.overrides == nil && f.node.Modifiers == nil {
			optional := "?"
			if f.own.Many() {
				optional = "*"
			}
			entry.Fix("Make the feature optional", f.annotate(" ["+optional+"]"))
		}
	}
}

// annotate returns the edit that writes text after f's name and type, and names f if it has no written name.
func (f *feature) annotate(text string) source.Edit {
	switch {
	case !f.Named:
		return report.Insert(f.node.Start, report.Escape(f.own.Name)+text+" = ")
	case f.node.Type != nil:
		return report.Insert(f.node.Type.End, text)
	}
	return report.Insert(f.node.Name.End, text)
}
