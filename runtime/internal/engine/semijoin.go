package engine

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/runtime/internal/eval"
)

// A semijoin finds the rows on which some conditions may hold, where these are tested in their order and a failure is an
// error at once: those of a lambda or a path. It skips a row only if the conditions would be false there and none would fail.
//
// To know that, it splits the conditions into operands that read one side each. The inner ones are evaluated once for each row, and
// the outer ones once for each search. It goes as far as the conditions can be split.
type semijoin struct {
	family       *family
	inner, outer []operand
	joining      []expr.Expr // the conditions that read both sides, and could be split
	complete     bool        // all could
	lookups      []*lookupPlan
}

// An operand is a condition on one side, or a value that an operation needs in order not to fail.
type operand struct {
	expr.Expr
	need    need
	program eval.Program
}

type need int

const (
	anyValue need = iota
	notNull
	isTrue
)

func (f *family) newSemijoin(k keyFinder, conditions []expr.Expr) *semijoin {
	s := &semijoin{family: f, complete: true}
	for _, c := range conditions {
		operands, ok := k.appendOperands(nil, c, isTrue)
		if s.complete = ok; !ok {
			break
		}
		if len(operands) > 1 {
			s.joining = append(s.joining, c)
		}
		s.inner, s.outer = f.compileOperands(k, operands, s.inner, s.outer)
	}
	s.lookups = f.planLookups(k, s.joining)
	return s
}

// compileOperands appends each operand to those of its side.
func (f *family) compileOperands(k keyFinder, operands, inner, outer []operand) (_, _ []operand) {
	for _, o := range operands {
		o.program = f.evaluator.Compile(o.Expr)
		if isInner, _ := k.reads(o.Expr); isInner {
			inner = append(inner, o)
		} else {
			outer = append(outer, o)
		}
	}
	return inner, outer
}

// evaluate reports false if the operand fails, or makes its operation fail.
func (o *operand) evaluate(frame *eval.Frame) (value.Value, bool) {
	v, err := o.program.Eval(frame)
	return v, err == nil && (o.need == anyValue || !v.IsNull())
}

// appendOperands splits e at the operations that cannot fail, and reports whether each part reads one side.
func (k keyFinder) appendOperands(operands []operand, e expr.Expr, wanted need) ([]operand, bool) {
	if inner, outer := k.reads(e); !inner || !outer {
		return append(operands, operand{Expr: e, need: wanted}), true
	}
	parts, needs := totalOperation(e)
	ok := parts != nil
	for i := 0; ok && i < len(parts); i++ {
		operands, ok = k.appendOperands(operands, parts[i], needs[i])
	}
	return operands, ok
}

// totalOperation returns the operands of e, if e has a primitive value whenever they meet their needs.
func totalOperation(e expr.Expr) ([]expr.Expr, []need) {
	switch e := e.(type) {
	case *expr.Unary:
		return []expr.Expr{e.X}, []need{anyValue}
	case *expr.Convert:
		return []expr.Expr{e.X}, []need{notNull}
	case *expr.Binary:
		if e.Op != expr.Div && e.Op != expr.Rem && e.Op != expr.Elvis {
			return []expr.Expr{e.X, e.Y}, []need{anyValue, anyValue}
		}
	case *expr.Call:
		x, _, _, _ := order(e)
		switch name := e.Func.Name; {
		case e.Func.Owner == "Math" && name == "abs", e.Func.Owner == "Objects" && name == "equals":
			return e.Args, []need{anyValue, anyValue}
		case x != nil && types.Identical(e.Args[0].Type(), e.Args[1].Type()):
			return e.Args, []need{notNull, notNull}
		case e.Func.Form != library.Method || len(e.Args) != 2:
		case name == "equals" || name == "equalsIgnoreCase" || name == "contains" && types.Elem(e.Args[0].Type()) != nil:
			return e.Args, []need{notNull, anyValue}
		case name == "startsWith" || name == "endsWith":
			return e.Args, []need{notNull, notNull}
		}
	}
	return nil, nil
}

// check evaluates operands until a condition is false, or the outcome is in doubt.
func (s *semijoin) check(operands []operand) (possible, certain bool) {
	for i := range operands {
		o := &operands[i]
		switch v, ok := o.evaluate(s.family.frame); {
		case !ok:
			return true, false
		case o.need == isTrue && !v.Bool():
			return false, true
		}
	}
	return true, true
}

// A sieve is a semijoin on one set of rows.
type sieve struct {
	*semijoin
	indexes  lookups
	doubtful []int32 // the rows on which an inner operand fails
	merged   []int32
}

func (s *semijoin) open(count int, bind func(int32)) (*sieve, error) {
	opened, sure := &sieve{semijoin: s}, make([]int32, 0, count)
	for row := range int32(count) {
		if err := s.family.indexed(0); err != nil {
			return nil, err
		}
		bind(row)
		if possible, certain := s.check(s.inner); !certain {
			opened.doubtful = append(opened.doubtful, row)
		} else if possible {
			sure = append(sure, row)
		}
	}
	opened.indexes = openLookups(s.lookups, rowSet{sure, bind})
	return opened, nil
}

// candidates are the rows that a sieve leaves for the match at hand.
type candidates struct {
	found
	usable bool // else all rows must be tried
	exact  bool // the conditions hold on each
}

func (s *sieve) find() (candidates, error) {
	switch possible, certain := s.check(s.outer); {
	case !certain:
		return candidates{}, nil
	case !possible:
		return candidates{found{rows: s.doubtful, lasting: true, indexed: true}, true, len(s.doubtful) == 0}, nil
	}
	best, err := s.indexes.narrowest()
	if len(s.doubtful) > 0 {
		s.merged = append(append(s.merged[:0], best.rows...), s.doubtful...)
		slices.Sort(s.merged)
		return candidates{found: found{rows: s.merged, indexed: best.indexed}, usable: true}, err
	}
	return candidates{best, true, s.complete && (len(s.joining) == 0 || best.by != nil && len(best.by.unproved) == 0)}, err
}

// aimOrdered returns an ordered index that is aimed at exactly the rows on which the conditions hold, or nil.
func (s *sieve) aimOrdered() (*orderedIndex, error) {
	all := s.indexes.all
	if len(all) == 0 || !s.complete || len(s.doubtful) > 0 {
		return nil, nil
	}
	l := all[len(all)-1]
	if len(l.unproved) > 0 || len(l.branches) > 1 || l.branches[0].bounds == nil || l.branches[0].guards != nil {
		return nil, nil
	}
	if possible, certain := s.check(s.outer); !possible || !certain {
		return nil, nil
	}
	if err := l.build(s.indexes.rowSet); err != nil || len(l.keyless) > 0 || !l.indexes[0].(*orderedIndex).aim() {
		return nil, err
	}
	return l.indexes[0].(*orderedIndex), nil
}
