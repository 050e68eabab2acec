package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/runtime/model"
)

// A RulePlan tells how the matches of a rule are found.
type RulePlan struct {
	Rule  *compiler.Rule
	Steps []string
}

// Explain returns the plans of the rules that search for the objects of q, or of all queries if q is nil.
// Without models, m is nil, and the order of joins goes by the conditions alone.
func Explain(ctx context.Context, g *compiler.Grammar, m *model.Model, options Options, q *viewdef.Query) []RulePlan {
	r := &run{Options: options, ctx: ctx, grammar: g, model: m, hasModels: m != nil}
	if m == nil {
		r.model = model.New(model.Contents{})
	}
	r.findFamilies()
	var plans []RulePlan
	for _, f := range r.families {
		if q != nil && !slices.Contains(f.selections, g.Plan.Selection(q)) {
			continue
		}
		f.explaining = true
		f.prepareOn(r.model)
		for i, rule := range f.grammar {
			if i > 0 && rule.Claim.Role == operator.Side { // the multi-rule of the first side makes all rows
				continue
			}
			f.explanation = nil
			if planned := f.newRule(rule); planned.multi != nil {
				planned.multi.search()
			}
			f.describeMade(rule)
			if q == nil || rule.Claim.Selection == g.Plan.Selection(q) {
				plans = append(plans, RulePlan{rule, f.explanation})
			}
		}
	}
	return plans
}

func (f *family) describe(step func() string) {
	if f.explaining {
		f.explanation = append(f.explanation, step())
	}
}

// text prints expressions with the names that the rules give their nodes.
func (f *family) text(separator string, expressions ...expr.Expr) string {
	name := func(v *expr.Var) string {
		for n := range f.nodes {
			if n.Var == v {
				return n.Name()
			}
		}
		return ""
	}
	texts := make([]string, len(expressions))
	for i, e := range expressions {
		texts[i] = expr.Format(e, name)
	}
	return strings.Join(texts, separator)
}

func (p *planner) label(d *domain) string {
	var names []string
	for _, n := range d.pattern {
		names = append(names, n.Class.Name+" "+n.Name())
	}
	if len(names) == 1 && p.family.run.hasModels {
		return fmt.Sprintf("%s (%s)", names[0], withCommas(int64(len(p.instances(d.pattern[0])))))
	}
	return strings.Join(names, ", ")
}

func (f *family) describeAccesses(accesses []access) (ways []string) {
	for _, a := range accesses {
		kind := "a hash index"
		if slices.ContainsFunc(a.branches, func(b branch) bool { return b.bounds != nil }) {
			kind = "an ordered index"
		}
		ways = append(ways, kind+" on "+f.text(" && ", a.uses...))
	}
	return ways
}

func (p *planner) describeJoin(d *domain, edges []*operator.Edge, accesses []access) {
	p.family.describe(func() string {
		ways := p.family.describeAccesses(accesses)
		for _, e := range edges {
			ways = append(ways, "the links of "+e.From.Name()+"."+e.Feature.Name)
		}
		text := "join " + p.label(d) + " by " + strings.Join(ways, ", or where it finds fewer by ")
		if len(ways) == 0 {
			text += "trying every pair"
		}
		if p.family.run.hasModels {
			text += fmt.Sprintf(", about %s for each row", withCommas(int64(max(1, p.estimate(d)))))
		}
		return text
	})
}

func (p *planner) describeTests(conditions []expr.Expr, accesses []access) {
	for _, c := range conditions {
		if f := p.family; f.explaining && !slices.ContainsFunc(accesses, func(a access) bool { return slices.Contains(a.uses, c) }) {
			f.describe(func() string { return "test " + f.text("", c) })
			f.describeCalls(c)
		}
	}
}

// describeCalls tells how the searches in e treat a long list that comes again.
func (f *family) describeCalls(e expr.Expr) {
	expr.Walk(e, func(e expr.Expr) bool {
		call, ok := e.(*expr.Call)
		if !ok || searchConditions(call) == nil {
			return true
		}
		f.describe(func() string {
			how := "is computed once for each list"
			if captured := f.capturedBy(call); captured != nil {
				how = f.describeSemijoin(f.newSemijoin(keyFinder{operator.LambdaArg(call).Params, captured}, searchConditions(call)))
			}
			return "  " + call.Func.Name + " " + how
		})
		return true
	})
}

func (f *family) describeSemijoin(s *semijoin) string {
	var accesses []access
	for _, l := range s.lookups {
		accesses = append(accesses, l.access)
	}
	if accesses == nil {
		return "tries every element"
	}
	return "searches a long list by " + strings.Join(f.describeAccesses(accesses), " or ")
}

func (r *rule) describePath(s *segment, sharing *foldSharing) {
	f := r.family
	if !f.explaining {
		return
	}
	for _, step := range r.steps {
		switch {
		case step.Edge != nil:
			f.describe(func() string {
				return "follow " + step.Edge.From.Name() + "." + step.Edge.Feature.Name + " to " + step.Node.Name()
			})
		case step.Node != nil:
			f.describe(func() string { return "compute " + f.text("", step.Computed) })
			f.describeCalls(step.Computed)
		default:
			f.describe(func() string { return "test " + f.text("", step.Condition) })
			if s != nil && s.conditions != nil && step.Condition == s.conditions[0] {
				f.describe(func() string { return "  that " + f.describeSemijoin(s.search) })
			}
			f.describeCalls(step.Condition)
		}
	}
	if sharing != nil {
		f.describe(func() string { return "fold a long list once for each " + f.text(", ", sharing.inputs...) })
	}
}

// describeMade adds the attributes that search in lists, and the grouping.
func (f *family) describeMade(rule *compiler.Rule) {
	corrs := rule.Corrs
	if rule.Multi != nil {
		corrs = slices.Concat(corrs, rule.Multi.Corrs)
	}
	for _, corr := range corrs {
		if corr.Action == compiler.Context {
			continue
		}
		if corr.Role == compiler.Group {
			f.describe(func() string { return "group by a hash index on " + f.text(", ", corr.Keys...) })
		}
		for _, a := range corr.Assignments {
			start := len(f.explanation)
			if f.describeCalls(a.Feature.Value); len(f.explanation) > start {
				f.explanation = slices.Insert(f.explanation, start, "compute "+a.Feature.Target.Name)
			}
		}
	}
}
