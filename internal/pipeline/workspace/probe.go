package workspace

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"neojoin/analysis"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/runtime"
)

// probePatience bounds the wait for a count that only serves advice.
const probePatience = time.Second

// A Step is a clause of a query with the rows that it had and left. A count that is not known is -1.
type Step struct {
	Span      source.Span
	Had, Left int // a "from" had the instances of its class, with those of its subclasses
	Partners  int // for a join, the objects of its class; else -1
}

// Steps counts the rows after each "from", "join" and "where" of a written query, as far as it gets until ctx ends.
func (e *Evaluation) Steps(ctx context.Context, q *viewdef.Query) (steps []Step) {
	from := e.sourceOf(q)
	if from == nil || e.Model == nil {
		return nil
	}
	upTo := func(end int) int { return e.countRows(ctx, e.clauses(from, end)) }
	first := q.Sources[0]
	steps = []Step{{source.Span{Start: from.Span().Start, End: from.From.Span().End}, len(e.Model.Instances(first.Class, true)), len(e.Model.Instances(first.Class, first.Subclasses)), -1}}
	add := func(clause source.Span, partners int) {
		step := Step{clause, steps[len(steps)-1].Left, 0, partners}
		if step.Had != 0 {
			step.Left = upTo(clause.End)
		}
		steps = append(steps, step)
	}
	for i, join := range from.Joins {
		add(join.Span(), len(e.Model.Instances(q.Sources[i+1].Class, q.Sources[i+1].Subclasses)))
	}
	for _, where := range from.Wheres {
		add(where.Span(), -1)
	}
	return steps
}

func (e *Evaluation) sourceOf(q *viewdef.Query) *ast.Source {
	for _, node := range e.Analysis.Tree.Queries {
		if e.Analysis.Result.Queries[node] == q {
			return node.Source
		}
	}
	return nil
}

// clauses returns the text of a query's source up to an offset, with some edits, and without any "unique".
func (e *Evaluation) clauses(from *ast.Source, end int, edits ...source.Edit) string {
	for _, join := range from.Joins {
		if ast.Present(join.Unique) && join.Unique.End <= end {
			edits = append(edits, source.Edit{Span: join.Unique})
		}
	}
	slices.SortFunc(edits, func(a, b source.Edit) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	var text strings.Builder
	done := from.Span().Start
	for _, edit := range edits {
		text.WriteString(e.Analysis.File.Text[done:edit.Span.Start] + edit.Text)
		done = edit.Span.End
	}
	return text.String() + e.Analysis.File.Text[done:end]
}

// countRows runs some clauses under the query file's imports, parameters and derived features. It returns -1 if that fails.
func (e *Evaluation) countRows(ctx context.Context, clauses string) int {
	a, text := e.Analysis, `export probe to "urn:neojoin:probe"`
	for _, span := range slices.Concat(spansOf(a.Tree.Imports), spansOf(a.Tree.Params), spansOf(a.Tree.Derives)) {
		text += "\n" + a.File.Slice(span)
	}
	file := source.NewFile(a.File.Path, text+"\n"+clauses+"\ncreate Row { n := 1 }")
	tree, errs := grammar.Parse(file)
	checked := analysis.Check(file, tree, analysis.Config{Metamodels: a.Metamodels, Subclasses: a.search.Subclasses()})
	if source.HasErrors(errs) || source.HasErrors(checked.Diagnostics) {
		return -1
	}
	result, err := runtime.Run(ctx, compiler.Compile(operator.Derive(checked.Definition, a.Metamodels)), e.Model, a.options(e.params))
	if err != nil || result.View == nil {
		return -1
	}
	return len(result.View.Objects(checked.Queries[tree.Queries[0]]))
}

func spansOf[N ast.Node](nodes []N) (spans []source.Span) {
	for _, node := range nodes {
		spans = append(spans, node.Span())
	}
	return spans
}

// hasRows reports whether a query's joins and filters still find something after an edit to them.
func (e *Evaluation) hasRows(q *viewdef.Query, edit source.Edit) bool {
	ctx, cancel := context.WithTimeout(context.Background(), probePatience)
	defer cancel()
	from := e.sourceOf(q)
	if from == nil {
		return false
	}
	clauses := slices.Concat(spansOf(from.Joins), spansOf(from.Wheres))
	// A left join keeps its rows even if nothing matches.
	edits := []source.Edit{edit}
	for _, join := range from.Joins {
		if ast.Present(join.Left) && join.Span().Start <= edit.Span.Start && edit.Span.End <= join.Span().End {
			edits = append(edits, source.Edit{Span: join.Left})
		}
	}
	return e.countRows(ctx, e.clauses(from, clauses[len(clauses)-1].End, edits...)) > 0
}

// Shared returns the first objects of the models that both rules of an overlap have taken.
func (e *Evaluation) Shared(o operator.Overlap, limit int) []value.ID {
	if e.Observed != nil {
		if marks, ok := e.Observed.Marks.(interface {
			ObjectsIn(operator.Overlap, int) []value.ID
		}); ok {
			return marks.ObjectsIn(o, limit)
		}
	}
	return nil
}
