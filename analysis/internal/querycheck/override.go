package querycheck

import (
	"fmt"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// checkOverride compares an override with the declaration whose type, bounds and flags it keeps.
func (c *checker) checkOverride(f *feature) {
	top := f.overrides
	if top == nil || f.owner.original != nil {
		return
	}
	if !top.typed {
		f.Broken = true
	}
	if f.Broken {
		return
	}
	if entry := c.overrideError(f, top); entry != nil {
		entry.See(top.NameSpan, "%s is declared here", top)
		return
	}
	if f.nested != nil && f.nested.Owned && !top.own.Containment {
		f.nested.Owned = false
	}
	if f.node != nil && f.node.Modifiers != nil && !onlyOwns(f) {
		c.Warnf(f.Modifiers, codeOverrideModifiers, "modifiers have no effect on an override, which keeps the bounds and flags of %s", top).
			See(top.NameSpan, "%s is declared here", top).Fix("Remove the modifiers", f.removeModifiers())
	}
}

// onlyOwns reports whether f's one modifier is an "owned" that has an effect: it is about the subquery.
func onlyOwns(f *feature) bool {
	return f.nested != nil && f.nested.Owned && len(f.node.Modifiers.List) == 1
}

func (c *checker) overrideError(f, top *feature) *report.Entry {
	got, want := f.own, top.own
	switch {
	case got.IsReference() != want.IsReference():
		return c.fail(f, f.NameSpan, codeBadOverride, "%q is %s here, but the inherited %s is %s", got.Name, kindOf(got), top, kindOf(want))
	case !f.values.open && f.values.many != want.Many() && !top.Broken:
		return c.fail(f, f.NameSpan, codeBadOverride, "%q holds %s here, but the inherited %s holds %s",
			got.Name, amount(f.values.many), top, amount(want.Many()))
	case got.Type == want.Type:
		return nil
	case f.typeName() != nil:
		at := f.node.Type.Span()
		gotType, wantType := tellApart(got.Type, want.Type)
		entry := c.fail(f, at, codeBadOverride, "the written type %s is not that of the inherited %s, which is %s", gotType, top, wantType)
		if text := c.typeText(want.Type); text != "" && c.accepts(top, f.values.elem) && f.nested == nil {
			entry.Change(at, text)
		}
		return entry
	case got.IsReference() && got.Class().IsSubclassOf(want.Class()):
		return nil
	case got.IsReference() && c.lostParent:
		f.Broken = true
		return nil
	case !got.IsReference() && f.Copied == nil && sameValues(f.values.elem, types.OfClassifier(want.Type)):
		return nil // a calculated value has a Java type only, which several data types share
	}
	return c.reportInferredType(f, top)
}

func (c *checker) reportInferredType(f, top *feature) *report.Entry {
	got, want := f.own, top.own
	gotType, wantType := tellApart(got.Type, want.Type)
	entry := c.fail(f, f.NameSpan, codeBadOverride, "%q is of type %s here, but the inherited %s is of type %s", got.Name, gotType, top, wantType)
	switch text := c.typeText(want.Type); {
	case text != "" && f.node != nil && f.nested == nil && c.accepts(top, f.values.elem):
		entry.Message += fmt.Sprintf(`; write "%s: %s" to convert it`, got.Name, text)
		entry.Fix("Write the type "+text, f.annotate(": "+text))
	case f.class != nil && f.class.node != nil && top.class != nil:
		entry.Message += fmt.Sprintf("; let %s extend %s", got.Type, want.Type)
	}
	return entry
}

// accepts reports whether values of a type fit f's type, once that is written.
func (c *checker) accepts(f *feature, elem types.Type) bool {
	if class := types.ClassOf(elem); class != nil {
		return f.class != nil && c.admits(f.class, class)
	}
	return elem == types.Null || !f.own.IsReference() && converts(elem, types.OfClassifier(f.own.Type))
}

func kindOf(f *ecore.Feature) string {
	if f.IsReference() {
		return "a reference"
	}
	return "an attribute"
}

func amount(many bool) string {
	if many {
		return "a list"
	}
	return "one value"
}

// checkRestated reports the inherited features that q does not restate.
func (c *checker) checkRestated(q *query) {
	if q.incomplete || len(q.parents) == 0 {
		return
	}
	var missing []*feature
	var names []string
	for _, inherited := range q.declarations {
		if q.byName[inherited.own.Name] == nil {
			missing, names = append(missing, inherited), append(names, inherited.own.Name)
		}
	}
	if len(missing) == 0 {
		return
	}
	entry := c.Errorf(q.NameSpan, codeMissingOverride, "%s must restate what it inherits, and lacks %s", q, report.List(names, "and"))
	for _, inherited := range firstFew(missing) {
		entry.See(inherited.NameSpan, "%s is declared here", inherited)
	}
	if c.Flooded() {
		return
	}
	if edit, ok := c.addOverrides(q, missing); ok {
		entry.Fix("Add the missing overrides", edit)
	}
}

func (c *checker) addOverrides(q *query, missing []*feature) (source.Edit, bool) {
	var lines []string
	if q.body == nil {
		for _, f := range q.features {
			lines = append(lines, access(q.Sources[0], f.own.Name))
		}
	}
	for _, inherited := range missing {
		line := c.overrideText(q, inherited)
		if line == "" {
			return source.Edit{}, false
		}
		lines = append(lines, line)
	}
	return c.addToBody(q, lines), true
}

// overrideText restates a feature: as a copy if a source has one that fits, and else without a value.
func (c *checker) overrideText(q *query, inherited *feature) string {
	name, typeText := inherited.own.Name, c.typeText(inherited.own.Type)
	if !inherited.typed {
		return ""
	}
	typed := report.Escape(name) + ": " + typeText
	for _, s := range q.Sources {
		from := s.Class.Feature(name)
		if q.groups() || !hasAlias(s) && len(q.Sources) > 1 || from == nil || from.Unresolved != "" || from.Many() != inherited.own.Many() {
			continue
		}
		switch t := s.Class.TypeOf(from); {
		case t == inherited.own.Type:
			return access(s, name)
		case typeText != "" && c.accepts(inherited, types.OfClassifier(t)):
			return typed + " = " + access(s, name)
		}
	}
	switch {
	case typeText == "":
		return ""
	case q.Kind == viewdef.Abstract:
		return typed
	}
	return typed + " := null"
}

func access(s *viewdef.Source, feature string) string {
	alias := expr.It
	if hasAlias(s) {
		alias = report.Escape(s.Var.Name)
	}
	return alias + "." + report.Escape(feature)
}

// addToBody returns the edit that adds features at the end of q's body, one to a line.
func (c *checker) addToBody(q *query, lines []string) source.Edit {
	newline, indent := c.Newline(), c.indentation(q.Span.Start)
	inner := indent + "    "
	if q.body != nil && len(q.body.Features) > 0 {
		if last := c.indentation(q.body.Features[len(q.body.Features)-1].Start); len(last) > len(indent) {
			inner = last
		}
	}
	text := newline + inner + strings.Join(lines, newline+inner) + newline + indent
	if q.body == nil || !ast.Present(q.body.Close) {
		return report.Insert(q.Span.End, " {"+text+"}")
	}
	end := q.body.Close.Start
	start := len(strings.TrimRight(c.File.Text[:end], " \t\r\n"))
	return source.Edit{Span: source.Span{Start: start, End: end}, Text: text}
}

// indentation returns the blanks that start the line of an offset.
func (c *checker) indentation(offset int) string {
	line := c.File.Line(c.File.Position(offset, source.Bytes).Line)
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}
