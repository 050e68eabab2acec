package operator

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
)

// maxSteps bounds a path. A longer one is evaluated as written, which keeps rules readable and analysis quick.
const maxSteps = 32

// project derives π, ρ and α for the features of s.
func (p *Plan) project(s *Selection) {
	for _, target := range s.Targets {
		for _, f := range target.Features {
			site := Site{target, f}
			switch {
			case f.Broken || f.Pattern != nil:
			case f.Target.IsReference():
				p.projectReference(s, site)
			default:
				if aggregate := s.aggregate(site); aggregate != nil {
					s.Aggregates = append(s.Aggregates, aggregate)
				} else {
					s.Projections = append(s.Projections, &Projection{site})
				}
			}
		}
	}
}

func (p *Plan) projectReference(s *Selection, site Site) {
	var owned *Selection
	if nested := site.Feature.Nested; nested != nil && nested.Owned {
		if owned = p.selectionOf[nested]; owned == nil {
			return
		}
	}
	if v, ok := constant(site.Feature.Value); ok && v.IsNull() {
		return
	}
	operands := appendOperands(nil, site.Feature.Value)
	for _, operand := range operands {
		t := tracer{selection: s}
		// A null list is an empty feature, but fails as an operand.
		if get, ok := operand.(*expr.Get); ok && len(operands) == 1 {
			t.mayBeNull = get
		}
		if !t.trace(operand) {
			t = tracer{selection: s}
			t.compute(operand)
		}
		s.References = append(s.References, &Reference{site, &t.path, owned})
	}
}

// appendOperands splits a concatenation of lists.
func appendOperands(operands []expr.Expr, e expr.Expr) []expr.Expr {
	if call := ListCall(e); call != nil {
		switch {
		case call.Func.Name == "+" && len(call.Args) == 2 && isList(call.Args[1]):
			return appendOperands(appendOperands(operands, call.Args[0]), call.Args[1])
		case call.Func.Name == "toList":
			if inner := appendOperands(nil, call.Args[0]); len(inner) > 1 {
				return append(operands, inner...)
			}
		}
	}
	return append(operands, e)
}

// aggregate returns α if the feature is an aggregate over paths, and otherwise nil.
func (s *Selection) aggregate(site Site) *Aggregate {
	e := site.Feature.Value
	// The runtime casts to the attribute's type in any case.
	if convert, ok := e.(*expr.Convert); ok && !convert.Explicit && types.IsPrimitive(convert.X.Type()) {
		e = convert.X
	}
	call := ListCall(e)
	if call == nil || call.Func.Aggregate == 0 || len(call.Args) > 1 && LambdaArg(call) == nil {
		return nil
	}
	a := &Aggregate{Site: site, Call: call, Func: call.Func}
	for _, operand := range appendOperands(nil, call.Args[0]) {
		t := tracer{selection: s}
		if !t.traceValues(operand, call) {
			return nil
		}
		a.Paths = append(a.Paths, &t.path)
	}
	return a
}

// A tracer turns an expression into a path.
type tracer struct {
	selection *Selection
	path      Path
	nodes     []*Node   // those that the steps bind
	mayBeNull *expr.Get // the one list that may be read with "?."
}

// trace extends the path to the object e, or to each object of the list e.
// It reports whether e has the shape of a path.
func (t *tracer) trace(e expr.Expr) bool {
	if len(t.path.Steps) > maxSteps {
		return false
	}
	switch e := t.selection.expand(e).(type) {
	case *expr.Ref:
		return t.start(e)
	case *expr.Get:
		if !e.Feature.IsReference() || t.selection.isDerived(e) || e.Feature.Many() && e.NullSafe && e != t.mayBeNull || !t.trace(e.X) {
			return false
		}
		from := t.path.End
		to := t.bind(objectClass(e, e.Feature.Class()), !e.Feature.Many())
		t.path.Steps = append(t.path.Steps, Step{Node: to, Edge: &Edge{From: from, To: to, Feature: e.Feature}, Get: e})
		return true
	case *expr.Call:
		return ListCall(e) != nil && t.traceCall(e)
	}
	return false
}

func (t *tracer) start(ref *expr.Ref) bool {
	for i, source := range t.selection.Query.Sources {
		if source.GroupVar == ref.Var {
			t.path.End = t.selection.Nodes[i]
			return true
		}
	}
	if t.path.End = nodeOf(t.nodes, ref); t.path.End == nil {
		t.path.End = nodeOf(t.selection.Nodes, ref)
	}
	return t.path.End != nil
}

func (t *tracer) traceCall(call *expr.Call) bool {
	list, lambda := call.Args[0], LambdaArg(call)
	if lambda == nil {
		switch call.Func.Name {
		case "toList":
			return t.trace(list)
		case "filterNull":
			return t.trace(list) && (!t.path.End.Optional || t.keep(notNull(expr.NewRef(t.path.End.Var, call.Span()))))
		case "flatten":
			inner := ListCall(list)
			return inner != nil && inner.Func.Name == "map" && LambdaArg(inner) != nil && t.traceEach(inner.Args[0], LambdaArg(inner))
		}
		return false
	}
	switch call.Func.Name {
	case "map":
		return !isList(lambda.Body) && t.traceEach(list, lambda)
	case "flatMap":
		return t.traceEach(list, lambda)
	case "filter":
		return t.trace(list) && t.keep(t.apply(lambda))
	case "reject":
		return t.trace(list) && t.keep(negate(t.apply(lambda)))
	}
	return false
}

func (t *tracer) traceEach(list expr.Expr, lambda *expr.Lambda) bool {
	if !t.trace(list) {
		return false
	}
	body := t.apply(lambda)
	return !t.selection.ReadsGroup(body) && t.trace(body)
}

// traceValues extends the path to the values that the aggregate call folds.
func (t *tracer) traceValues(list expr.Expr, call *expr.Call) bool {
	lambda := LambdaArg(call)
	if lambda == nil {
		list, lambda = splitValueMap(list)
	}
	if !t.trace(list) {
		return false
	}
	t.path.Value = expr.NewRef(t.path.End.Var, list.Span())
	switch {
	case lambda == nil:
		return true
	case call.Func.Aggregate == library.Count && lambda == LambdaArg(call):
		return t.keep(t.apply(lambda))
	}
	t.path.Value = t.apply(lambda)
	return !t.selection.ReadsGroup(t.path.Value)
}

// splitValueMap takes xs.map[ f ] apart, where f gives no object. It returns any other list whole.
func splitValueMap(list expr.Expr) (expr.Expr, *expr.Lambda) {
	call := ListCall(list)
	for call != nil && call.Func.Name == "toList" {
		call = ListCall(call.Args[0])
	}
	if call != nil && call.Func.Name == "map" {
		if lambda := LambdaArg(call); lambda != nil && types.ClassOf(lambda.Body.Type()) == nil {
			return call.Args[0], lambda
		}
	}
	return list, nil
}

// apply returns the body of a lambda for the end of the path.
func (t *tracer) apply(lambda *expr.Lambda) expr.Expr {
	param := lambda.Params[0]
	return expr.Substitute(lambda.Body, param, expr.NewRef(t.path.End.Var, param.Span))
}

func (t *tracer) keep(condition expr.Expr) bool {
	for _, conjunct := range appendConjuncts(nil, condition) {
		t.path.Steps = append(t.path.Steps, Step{Condition: conjunct})
	}
	return !t.selection.ReadsGroup(condition)
}

func negate(e expr.Expr) expr.Expr {
	return &expr.Unary{Node: expr.At(e.Span(), types.Boolean), Op: expr.Not, X: e}
}

// compute makes the path one step that evaluates e as written.
func (t *tracer) compute(e expr.Expr) {
	t.path.Steps = []Step{{Node: t.bind(objectClass(e, ecore.EObject), true), Computed: e}}
	t.path.WholeGroup = t.selection.Grouped()
}

// bind ends the path at a new node, which it names after its class.
func (t *tracer) bind(class *ecore.Class, optional bool) *Node {
	name := t.selection.freshName(class, t.nodes)
	t.path.End = &Node{&expr.Var{Name: name, Type: types.Class{Class: class}}, class, true, optional, name}
	t.nodes = append(t.nodes, t.path.End)
	return t.path.End
}

// objectClass returns the class of the object or the objects that e gives.
func objectClass(e expr.Expr, otherwise *ecore.Class) *ecore.Class {
	t := e.Type()
	if isList(e) {
		t = types.Elem(t)
	}
	if class := types.ClassOf(t); class != nil {
		return class
	}
	return otherwise
}

// ReadsGroup reports whether e reads the list of a group's objects.
func (s *Selection) ReadsGroup(e expr.Expr) bool {
	if !s.Grouped() {
		return false
	}
	vars := expr.FreeVars(e)
	return slices.ContainsFunc(s.Query.Sources, func(source *viewdef.Source) bool { return slices.Contains(vars, source.GroupVar) })
}
