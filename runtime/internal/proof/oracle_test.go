package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/runtime/internal/eval"
	"neojoin/runtime/model"
)

// maxSize bounds the rows of a query and the links of a view, since a random order of application takes cubic time.
const maxSize = 120

// The ways in which a definition has no view.
var (
	errEvaluation  = errors.New("an expression fails")
	errUnique      = errors.New("a unique join is not 1-on-1")
	errID          = errors.New("an ID comes from a side that repeats")
	errRoot        = errors.New("the root has not exactly one row")
	errNoImage     = errors.New("a referenced object is not in the view")
	errAmbiguous   = errors.New("a referenced object is in the view several times")
	errContainment = errors.New("the containments are no tree")
	errTooLarge    = errors.New("the case is too large")
)

// An oracle computes a view as the language describes it, in the plainest way.
// Of the product it uses only the checked definition, the model and the evaluator of expressions, without its aggregates.
type oracle struct {
	definition *viewdef.Definition
	model      *model.Model
	params     map[string]value.Value
	programs   map[expr.Expr]func(bindings) (value.Value, error)

	rows    map[*viewdef.Query][]row // before grouping; a query whose conditions fail has no entry
	excused map[*viewdef.Query]bool  // a condition has failed on a row that another rejects
	view    snapshot
	err     error // why there is no view
}

func consultOracle(definition *viewdef.Definition, m *model.Model, params map[string]value.Value) *oracle {
	o := &oracle{
		definition: definition, model: m, params: params,
		programs: map[expr.Expr]func(bindings) (value.Value, error){},
		rows:     map[*viewdef.Query][]row{}, excused: map[*viewdef.Query]bool{}, view: snapshot{},
	}
	// All expressions are evaluated first, so that another error means that none of them fails.
	for _, step := range []func() error{o.makeObjects, o.dropUnreferenced, o.checkJoins, o.mapReferences, o.buildTree} {
		if o.err = step(); o.err != nil {
			break
		}
	}
	return o
}

func (o *oracle) evaluate(e expr.Expr, b bindings) (value.Value, error) {
	if o.programs[e] == nil {
		compiler := eval.NewCompiler(o.model, eval.Limits{})
		compiler.Planner, compiler.Derivations = plainAggregates{}, o.definition.Derivations
		program, slots := compiler.Compile(e), map[*expr.Var]int{}
		for _, v := range expr.FreeVars(e) {
			slots[v] = compiler.Slot(v)
		}
		for _, p := range o.definition.Params { // a derived feature may read them
			slots[p.Var] = compiler.Slot(p.Var)
		}
		frame := compiler.NewFrame(context.Background())
		o.programs[e] = func(b bindings) (value.Value, error) {
			for v, slot := range slots {
				bound, ok := b[v]
				if !ok {
					bound = o.params[v.Name]
				}
				frame.Vars[slot] = bound
			}
			return program.Eval(frame)
		}
	}
	v, err := o.programs[e](b)
	if err != nil {
		return v, fmt.Errorf("%w: %w", errEvaluation, err)
	}
	return v, nil
}

func (o *oracle) makeObjects() error {
	var errs []error
	for _, q := range o.definition.Queries {
		if q.Kind == viewdef.Abstract || q.Kind == viewdef.Pattern || q.Owned {
			continue
		}
		rows, err := o.selectRows(q)
		if err == nil {
			err = o.instantiate(q, rows)
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

func (o *oracle) instantiate(q *viewdef.Query, rows []row) error {
	o.rows[q] = rows
	groups, err := o.group(q, rows)
	if err == nil {
		groups, err = o.rank(q, groups)
	}
	if err != nil {
		return err
	}
	for _, group := range groups {
		if _, err := o.makeObject(q, slices.Concat(group...), bindBody(q, group)); err != nil {
			return err
		}
	}
	return o.instantiateOwned(q)
}

// instantiateOwned makes the objects of the owned subqueries of q: one for each source object that q refers to.
func (o *oracle) instantiateOwned(q *viewdef.Query) error {
	for _, f := range q.Features {
		var err error
		if f.Pattern != nil {
			err = o.instantiateOwned(f.Pattern)
		} else if f.Nested != nil && f.Nested.Owned {
			var rows []row
			for id := range o.model.Objects() {
				refers := func(owner *object) bool { return slices.Contains(owner.links[f.Target], link{source: id}) }
				if slices.ContainsFunc(o.view[q], refers) {
					rows = append(rows, row{id})
				}
			}
			err = o.instantiate(f.Nested, rows)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// makeObject leaves source objects in the references.
func (o *oracle) makeObject(q *viewdef.Query, sources []value.ID, b bindings) (*object, error) {
	x := o.view.add(q, sources)
	for _, f := range q.Features {
		if f.Pattern != nil {
			part, err := o.makeObject(f.Pattern, sources, b)
			if err != nil {
				return nil, err
			}
			x.links[f.Target] = []link{{object: part}}
			continue
		}
		v, err := o.evaluate(f.Value, b)
		if err != nil {
			return nil, err
		}
		elements := []value.Value{v}
		if f.Target.Many() {
			elements = slices.Collect(v.All())
		}
		if len(elements) > maxSize {
			return nil, errTooLarge
		}
		if !f.Target.IsReference() {
			x.values[f.Target] = attributeValues(f.Target, elements)
			continue
		}
		for _, element := range elements {
			if !element.IsNull() {
				x.links[f.Target] = append(x.links[f.Target], link{source: element.Object()})
			}
		}
	}
	return x, nil
}

func attributeValues(f *ecore.Feature, elements []value.Value) []value.Value {
	var values []value.Value
	for _, v := range elements {
		switch {
		case v.IsNull() && !f.Many():
			v = value.Default(f)
		case v.Kind() == value.KindEnum:
			v = value.Enum(f.DataType().Literal(v.Enum().Name))
		default:
			v = value.Convert(v, value.KindOf(f.DataType()))
		}
		if !f.Unique || !slices.ContainsFunc(values, func(known value.Value) bool { return value.Equal(known, v) }) {
			values = append(values, v)
		}
	}
	return values
}

// dropUnreferenced keeps of the queries with "if referenced" what a chain of references leads to from the others.
func (o *oracle) dropUnreferenced() error {
	head := func(q *viewdef.Query) *viewdef.Query {
		for q.Kind == viewdef.Pattern || q.Owned {
			q = q.Parent
		}
		return q
	}
	kept := map[*object]bool{}
	var keep func(q *viewdef.Query, x *object)
	keep = func(q *viewdef.Query, x *object) {
		if kept[x] {
			return
		}
		kept[x] = true
		for _, f := range q.Features {
			for target, objects := range o.view {
				for _, y := range objects {
					fits := !target.Owned && target.Kind != viewdef.Pattern && target.Class.IsSubclassOf(cmp.Or(f.MapsTo, target.Class)) &&
						(f.MapsTo != nil || f.Target.IsReference() && f.Target.Class().FitsAll())
					if f.Nested != nil && f.Nested.Owned {
						fits = target == f.Nested
					}
					if slices.ContainsFunc(x.links[f.Target], func(l link) bool {
						return l.object == y || l.object == nil && fits && slices.Contains(y.sources, l.source)
					}) {
						keep(target, y)
					}
				}
			}
		}
	}
	for q, objects := range o.view {
		for _, x := range objects {
			if !head(q).IfReferenced {
				keep(q, x)
			}
		}
	}
	for q, objects := range o.view {
		if o.view[q] = those(objects, func(x *object) bool { return kept[x] }); len(o.view[q]) == 0 {
			delete(o.view, q)
		}
		for i, x := range o.view[q] {
			x.number = i
		}
	}
	return nil
}

func (o *oracle) checkJoins() error {
	for _, q := range o.definition.Queries {
		for i, source := range q.Sources {
			if !source.Unique {
				continue
			}
			if left, right := cardinality(o.rows[q], i); left || right {
				return fmt.Errorf("%w in %s", errUnique, q.Class)
			}
		}
		joining := q
		for joining.Kind == viewdef.Pattern {
			joining = joining.Parent
		}
		for _, f := range q.Features {
			if !f.Target.ID || f.Value == nil {
				continue
			}
			all, read := columns(len(joining.Sources)), expr.FreeVars(f.Value)
			side := those(all, func(i int) bool { return slices.Contains(read, joining.Sources[i].Var) })
			if len(side) == 1 && repeats(o.rows[joining], side, all) {
				return fmt.Errorf("%w: %s", errID, f.Target)
			}
		}
	}
	return nil
}

func (o *oracle) mapReferences() error {
	total := 0
	for _, q := range o.definition.Queries {
		for _, x := range o.view[q] {
			for _, f := range q.Features {
				var mapped []link
				for _, l := range x.links[f.Target] {
					if total++; total > 2*maxSize {
						return errTooLarge
					}
					if l.object == nil && f.MapsTo != nil {
						image, err := o.image(l.source, f.MapsTo)
						if err != nil {
							return fmt.Errorf("%w: %s in %s", err, o.model.XMIID(l.source), f.Target)
						}
						l = link{object: image}
					} else if l.object == nil && f.Target.Class().FitsAll() {
						if image, err := o.image(l.source, nil); err == nil {
							l = link{object: image}
						}
					}
					if !f.Target.Unique && !f.Target.Containment || !slices.Contains(mapped, l) {
						mapped = append(mapped, l)
					}
				}
				x.links[f.Target] = mapped
			}
		}
	}
	return nil
}

func (o *oracle) image(source value.ID, class *ecore.Class) (*object, error) {
	var images []*object
	for q, objects := range o.view {
		if class == nil && q.Kind != viewdef.Pattern || class != nil && q.Class.IsSubclassOf(class) {
			images = append(images, those(objects, func(x *object) bool { return slices.Contains(x.sources, source) })...)
		}
	}
	switch len(images) {
	case 0:
		return nil, errNoImage
	case 1:
		return images[0], nil
	}
	return nil, errAmbiguous
}

func (o *oracle) buildTree() error {
	if len(o.view[o.definition.Root]) != 1 {
		return errRoot
	}
	root, all := o.view[o.definition.Root][0], o.view.objects(o.definition)
	for _, x := range all {
		for f, links := range x.links {
			for _, l := range links {
				if !f.Containment || l.object == nil {
					continue
				}
				if l.object.container != nil || l.object == root {
					return errContainment
				}
				l.object.container, l.object.containment = x, f
			}
		}
	}
	for _, x := range all {
		if x.container == nil && x != root {
			x.container, x.containment = root, x.query.RootList
			root.links[x.containment] = append(root.links[x.containment], link{object: x})
		}
	}
	for _, x := range all {
		for steps := 0; x != root; x, steps = x.container, steps+1 {
			if steps > len(all) {
				return errContainment
			}
		}
	}
	return nil
}
