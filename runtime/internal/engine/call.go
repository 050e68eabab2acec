package engine

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
)

// A callPlanner keeps the calls on long lists from costing the whole list for each row. A call that gets the same arguments
// again gives the result that it has kept, which is again the same argument for the next call: so invariants are hoisted
// however far they reach. A search in a list that comes again, for something that differs, becomes a semijoin.
type callPlanner struct{ family *family }

// Rewrite counts without making the list where it is only asked how many elements meet a bound.
func (callPlanner) Rewrite(call *expr.Call) expr.Expr {
	if operator.ListCall(call) == nil || len(call.Args) > 1 || call.Func.Aggregate != library.Count && call.Func.Name != "isEmpty" {
		return nil
	}
	filter := operator.ListCall(call.Args[0])
	if filter == nil || filter.Func.Name != "filter" || operator.LambdaArg(filter) == nil {
		return nil
	}
	isOrder := func(e expr.Expr) bool { x, _, _, _ := order(e); return x != nil }
	if !slices.ContainsFunc(appendConjuncts(nil, operator.LambdaArg(filter).Body, true), isOrder) {
		return nil
	}
	counts := library.Methods("count")
	count := *counts[slices.IndexFunc(counts, func(f *library.Func) bool { return f.Accepts(2) })]
	count.Name = filter.Func.Name // a failure speaks of what is written
	size := &expr.Call{Node: expr.At(filter.Span(), types.Int), Func: &count, Args: filter.Args}
	if call.Func.Aggregate == library.Count {
		return size
	}
	return expr.NewEqual(size, &expr.Const{Node: size.Node, Value: value.Int(0)}, call.Span())
}

// quickOnLists names the functions whose time does not grow with their receiver.
var quickOnLists = []string{
	"size", "length", "isEmpty", "isNullOrEmpty", "get", "getOrDefault", "containsKey", "head", "tail", "getFirst", "getLast",
	"last", "lastOrNull", "take", "drop", "subList", "unmodifiableView", "->",
}

func (p callPlanner) Wrap(call *expr.Call, impl library.Impl) library.Impl {
	isList := func(e expr.Expr) bool { return types.Elem(e.Type()) != nil || types.As(e.Type(), types.Map) != nil }
	reaches := call.Func.Navigates || call.Func.Name == "closure"
	if slices.Contains(quickOnLists, call.Func.Name) || !reaches && !slices.ContainsFunc(call.Args, isList) {
		return impl
	}
	site, long := &callSite{Call: call, family: p.family, impl: impl, reaches: reaches}, p.family.run.longList()
	return func(env *library.Env, args []value.Value) (value.Value, error) {
		if reaches || args[0].Len() >= long || len(args) > 1 && args[1].Len() >= long {
			return site.call(env, args)
		}
		return impl(env, args)
	}
}

// A callSite holds what one written call remembers.
type callSite struct {
	*expr.Call
	family  *family
	impl    library.Impl
	reaches bool // its result may be long although its arguments are not

	prepared bool
	captured []int     // the slots of the variables that its lambdas read from outside
	search   *semijoin // nil unless its lambda is a condition that reads some
	busy     bool      // a derived feature may lead back to the call

	results map[callKey]value.Value
	lists   map[value.Identity]*knownList
	weight  int // of both
	epoch   int
	pairs   pairCount
}

// A callKey holds the arguments other than lambdas, and then the captured variables.
type callKey [4]value.Identity

// A knownList is a long list that a search has been given before.
type knownList struct {
	searches int
	sieve    *sieve
	parts    map[*int32]value.Value // the elements at some lasting rows, by the address of the first
	members  value.Value            // as a set
}

// maxRemembered bounds the elements that one call keeps alive, beside those of its longest list.
const maxRemembered = 1 << 22

func (s *callSite) prepare() {
	s.prepared = true
	captured := s.family.capturedBy(s.Call)
	for _, v := range captured {
		s.captured = append(s.captured, s.family.evaluator.Slot(v))
	}
	if conditions := searchConditions(s.Call); conditions != nil && captured != nil {
		s.search = s.family.newSemijoin(keyFinder{operator.LambdaArg(s.Call).Params, captured}, conditions)
	}
}

// capturedBy returns the variables that the lambdas of a call read from outside, other than parameters.
func (f *family) capturedBy(call *expr.Call) (captured []*expr.Var) {
	for _, arg := range call.Args {
		if lambda, ok := arg.(*expr.Lambda); ok {
			captured = append(captured, slices.DeleteFunc(expr.FreeVars(lambda), f.isParam)...)
		}
	}
	return captured
}

func (f *family) isParam(v *expr.Var) bool {
	return slices.ContainsFunc(f.run.grammar.Plan.Definition.Params, func(p *viewdef.Param) bool { return p.Var == v })
}

// searchConditions returns the conditions without which an element does not matter to a call, or nil.
func searchConditions(call *expr.Call) []expr.Expr {
	lambda := operator.LambdaArg(call)
	if lambda == nil || types.IsPrimitive(lambda.Params[0].Type) || lambda.Body.Type() != types.Boolean {
		return nil
	}
	switch call.Func.Name {
	case "exists", "filter", "count", "findFirst", "findLast":
		return appendConjuncts(nil, lambda.Body, true)
	case "forall", "reject":
		return appendConjuncts(nil, lambda.Body, false)
	}
	return nil
}

func (s *callSite) call(env *library.Env, args []value.Value) (value.Value, error) {
	if s.busy {
		return s.impl(env, args)
	}
	s.busy = true
	defer func() { s.busy = false }()
	if !s.prepared {
		s.prepare()
	}
	if s.results == nil || s.epoch != s.family.epoch || s.weight > maxRemembered+2*args[0].Len() {
		s.results, s.lists, s.weight, s.epoch = map[callKey]value.Value{}, map[value.Identity]*knownList{}, 0, s.family.epoch
	}
	kind := args[0].Kind()
	switch isSearch := s.search != nil || s.Func.Name == "contains" && kind == value.KindList; {
	case s.Func.Name == "contains" && !isSearch, s.Func.Name == "toList" && kind == value.KindList:
		return s.impl(env, args)
	case isSearch && (kind == value.KindList || kind == value.KindSet):
		if v, answered, err := s.searchKnown(env, args); answered || err != nil {
			return v, err
		}
	}
	return s.remembered(env, args)
}

func (s *callSite) keyOf(args []value.Value) (key callKey, ok bool) {
	parts := key[:0]
	for i, arg := range args {
		if _, isLambda := s.Args[i].(*expr.Lambda); !isLambda {
			parts = append(parts, arg.Identity())
		}
	}
	for _, slot := range s.captured {
		parts = append(parts, s.family.frame.Vars[slot].Identity())
	}
	return key, len(parts) <= len(key)
}

func (s *callSite) remembered(env *library.Env, args []value.Value) (value.Value, error) {
	key, ok := s.keyOf(args)
	if v, known := s.results[key]; ok && known {
		return v, nil
	}
	before := s.family.frame.Steps()
	v, err := s.impl(env, args)
	work := s.family.frame.Steps() - before
	if s.captured != nil {
		s.family.tried(&s.pairs, s.Args[len(s.Args)-1].Span(), min(work, args[0].Len()))
	}
	// A lambda that has ended early is quicker to call again than to remember.
	if long := s.family.run.longList(); ok && err == nil && (max(work, v.Len()) >= long || s.captured == nil && !s.reaches) {
		s.results[key], s.weight = v, s.weight+8+v.Size()+args[0].Size()/8
	}
	return v, err
}

// searchKnown answers a search by an index, if the list has come often enough.
func (s *callSite) searchKnown(env *library.Env, args []value.Value) (v value.Value, answered bool, err error) {
	list := args[0]
	known := s.lists[list.Identity()]
	if known == nil {
		known = &knownList{}
		s.lists[list.Identity()], s.weight = known, s.weight+8+list.Size()
	}
	if known.searches++; known.searches <= s.family.run.patience() {
		return v, false, nil
	}
	if s.search == nil {
		if known.members.IsNull() {
			known.members = value.Set(slices.Collect(list.All()))
		}
		return value.Bool(known.members.IndexOf(args[1]) >= 0), true, nil
	}
	if known.sieve == nil {
		frame, slot := s.family.frame, s.family.evaluator.Slot(operator.LambdaArg(s.Call).Params[0])
		if known.sieve, err = s.search.open(list.Len(), func(row int32) { frame.Vars[slot] = list.At(int(row)) }); err != nil {
			return v, false, err
		}
	}
	if s.needsOnlyTally() {
		if x, err := known.sieve.aimOrdered(); x != nil {
			count, first := x.tally()
			return s.fromTally(list, count, first), true, nil
		} else if err != nil {
			return v, false, err
		}
	}
	c, err := known.sieve.find()
	if err != nil || !c.usable || len(c.rows) == list.Len() && !c.exact {
		return v, false, err
	}
	if part := known.part(list, c.found); !c.exact || s.Func.Name == "findLast" {
		v, err = s.remembered(env, []value.Value{part, args[1]})
	} else if v = part; s.needsOnlyTally() {
		v = s.fromTally(part, part.Len(), 0)
	}
	return v, true, err
}

func (s *callSite) needsOnlyTally() bool {
	return s.Func.Aggregate == library.Count || s.Func.Name == "exists" || s.Func.Name == "forall" || s.Func.Name == "findFirst"
}

// fromTally returns the result of a search from the number of elements that meet its conditions, and the place of the first.
func (s *callSite) fromTally(list value.Value, count int, first int32) value.Value {
	switch {
	case s.Func.Aggregate == library.Count:
		return value.Int(int32(count))
	case s.Func.Name != "findFirst":
		return value.Bool((count > 0) == (s.Func.Name == "exists"))
	case count == 0:
		return value.Null
	}
	return list.At(int(first))
}

// part returns the elements at some rows. For lasting rows it is the same list each time, so the next call can remember its result.
func (k *knownList) part(list value.Value, at found) value.Value {
	const worthKeeping = 8
	keep := at.lasting && len(at.rows) >= worthKeeping
	if keep {
		if part, ok := k.parts[&at.rows[0]]; ok {
			return part
		}
	}
	var part value.Value
	if ids, ok := list.IDs(); ok {
		part = value.Objects(pickRows(at.rows, func(i int) ID { return ids[i] }))
	} else {
		part = value.List(pickRows(at.rows, list.At))
	}
	if keep && k.parts == nil {
		k.parts = map[*int32]value.Value{}
	}
	if keep {
		k.parts[&at.rows[0]] = part
	}
	return part
}

func pickRows[T any](rows []int32, at func(int) T) []T {
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = at(int(row))
	}
	return picked
}
