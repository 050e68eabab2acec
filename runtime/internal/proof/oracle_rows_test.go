package proof

import (
	"cmp"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
)

// A row has an object for each source of a query, or NoID for the missing side of a left join.
type row []value.ID

// A candidate is a row on which no condition so far is false.
type candidate struct {
	row
	failure error // of a condition on it
}

// selectRows runs the nested loops of a query.
//
// With joins, a condition that fails is an error only if no other one rejects the row
// before it is complete. It is complete at the end, and after a left join that another join follows.
func (o *oracle) selectRows(q *viewdef.Query) ([]row, error) {
	candidates := []candidate{{}}
	for i, source := range q.Sources {
		if i > 0 && q.Sources[i-1].Left {
			if _, err := o.complete(q, candidates, nil); err != nil {
				return nil, err
			}
		}
		var longer []candidate
		for _, c := range candidates {
			longer = append(longer, o.join(q, c, source)...)
		}
		if candidates = longer; len(candidates) > maxSize {
			return nil, errTooLarge
		}
	}
	return o.complete(q, candidates, q.Filters)
}

func (o *oracle) complete(q *viewdef.Query, candidates []candidate, filters []expr.Expr) ([]row, error) {
	var rows []row
	for _, c := range candidates {
		if !o.admits(q, &c, filters) {
			continue
		}
		if c.failure != nil {
			return nil, c.failure
		}
		rows = append(rows, c.row)
	}
	return rows, nil
}

func (o *oracle) join(q *viewdef.Query, left candidate, source *viewdef.Source) []candidate {
	var joined []candidate
	alone, partnered := candidate{append(slices.Clip(left.row), value.NoID), left.failure}, false
	for id := range o.model.Objects() {
		if class := o.model.Class(id); class != source.Class && (!source.Subclasses || !class.IsSubclassOf(source.Class)) {
			continue
		}
		c := candidate{row: append(slices.Clip(left.row), id)}
		violated := func(condition viewdef.Condition) bool {
			if condition.On != nil {
				return !o.admits(q, &c, []expr.Expr{condition.On})
			}
			with := c.row[slices.Index(q.Sources, condition.With)]
			return with == value.NoID || !value.Equal(o.read(condition.With.Var, with, condition.Theirs), o.read(source.Var, id, condition.Yours))
		}
		if !slices.ContainsFunc(source.Conditions, violated) {
			// Where a condition fails, it is open whether the row has a partner.
			partnered, alone.failure = partnered || c.failure == nil, cmp.Or(alone.failure, c.failure)
			joined = append(joined, candidate{c.row, cmp.Or(left.failure, c.failure)})
		}
	}
	if source.Left && !partnered {
		return append(joined, alone)
	}
	return joined
}

// admits reports whether none of the conditions is false, and notes a failure in c.
func (o *oracle) admits(q *viewdef.Query, c *candidate, conditions []expr.Expr) bool {
	for _, condition := range conditions {
		if and, ok := condition.(*expr.Binary); ok && and.Op == expr.And {
			if !o.admits(q, c, []expr.Expr{and.X, and.Y}) {
				return false
			}
			continue
		}
		if c.failure != nil && len(q.Sources) == 1 {
			break
		}
		if holds, err := o.evaluate(condition, bindRow(q, c.row)); err != nil {
			c.failure = err
		} else if !holds.Bool() {
			o.excused[q] = o.excused[q] || c.failure != nil
			return false
		}
	}
	return true
}

// group returns the rows of each object of q.
func (o *oracle) group(q *viewdef.Query, rows []row) ([][]row, error) {
	var groups [][]row
	var keys [][]value.Value
	for _, r := range rows {
		var key []value.Value
		for _, e := range q.GroupBy {
			v, err := o.evaluate(e, bindRow(q, r))
			if err != nil {
				return nil, err
			}
			key = append(key, v)
		}
		i := slices.IndexFunc(keys, func(known []value.Value) bool { return slices.EqualFunc(known, key, value.Equal) })
		if i < 0 || len(key) == 0 {
			i, groups, keys = len(groups), append(groups, nil), append(keys, key)
		}
		groups[i] = append(groups[i], r)
	}
	return groups, nil
}

// rank applies "order by" and "limit".
func (o *oracle) rank(q *viewdef.Query, groups [][]row) ([][]row, error) {
	var sorted [][]row
	var keys [][]value.Value
	for _, group := range groups {
		var key []value.Value
		for _, k := range q.OrderBy {
			v, err := o.evaluate(k.Value, bindBody(q, group))
			if err != nil {
				return nil, err
			}
			key = append(key, v)
		}
		at := len(sorted)
		for at > 0 && precedes(q, key, keys[at-1]) {
			at--
		}
		sorted, keys = slices.Insert(sorted, at, group), slices.Insert(keys, at, key)
	}
	if q.Limit == nil {
		return sorted, nil
	}
	n, err := o.evaluate(q.Limit, bindings{})
	if err == nil && n.Int() < 0 {
		err = errEvaluation
	}
	return sorted[:min(len(sorted), max(0, int(n.Int())))], err
}

func precedes(q *viewdef.Query, a, b []value.Value) bool {
	for i, key := range q.OrderBy {
		if order := value.Compare(a[i], b[i]); order != 0 {
			return order < 0 != key.Descending
		}
	}
	return false
}

type bindings map[*expr.Var]value.Value

func bindRow(q *viewdef.Query, r row) bindings {
	b := bindings{}
	for i, id := range r {
		b[q.Sources[i].Var] = value.Object(id)
	}
	return b
}

// bindBody returns what the features of an object see.
func bindBody(q *viewdef.Query, rows []row) bindings {
	if len(q.GroupBy) == 0 {
		return bindRow(q, rows[0])
	}
	b := bindings{}
	for i, source := range q.Sources {
		var column []value.Value
		for _, r := range rows {
			column = append(column, value.Object(r[i]))
		}
		b[source.GroupVar] = value.List(column)
	}
	return b
}

// repeats reports whether two rows agree in the columns of a side, and differ in the others.
// A side that is just a missing object has no partners.
func repeats(rows []row, side, others []int) bool {
	for i, a := range rows {
		for _, b := range rows[:i] {
			differ := func(column int) bool { return a[column] != b[column] }
			missing := len(side) == 1 && a[side[0]] == value.NoID
			if !missing && !slices.ContainsFunc(side, differ) && slices.ContainsFunc(others, differ) {
				return true
			}
		}
	}
	return false
}

// cardinality reports which sides of the join of the i-th source have several partners.
func cardinality(rows []row, i int) (leftRepeats, rightRepeats bool) {
	return repeats(rows, columns(i), []int{i}), repeats(rows, []int{i}, columns(i))
}

func columns(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// read returns a feature of the object of an alias. The generated definitions of derived ones never fail.
func (o *oracle) read(alias *expr.Var, id value.ID, f *ecore.Feature) value.Value {
	if !f.Derived {
		return o.model.Get(id, f)
	}
	get := &expr.Get{Node: expr.At(alias.Span, types.Of(f)), X: expr.NewRef(alias, alias.Span), Feature: f}
	v, _ := o.evaluate(get, bindings{alias: value.Object(id)})
	return v
}
