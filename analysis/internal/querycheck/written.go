package querycheck

import (
	"fmt"

	"neojoin/analysis/ecore"
	"neojoin/analysis/internal/imports"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// applyWritten applies the type and the modifiers that stand after f's name.
func (c *checker) applyWritten(f *feature) {
	if name := f.typeName(); name != nil {
		c.writtenType(f, name)
	}
	if !f.typed {
		f.own.Type, c.lost = ecore.EJavaObject, true
	}
	if !f.typed || !f.values.known() {
		f.Broken = true
	}
	if f.node != nil && f.node.Modifiers != nil {
		c.modifiers(f, f.node.Modifiers)
	}
}

func (c *checker) writtenType(f *feature, name *ast.QualifiedName) {
	q, classifier := c.lookUpWritten(f, name)
	switch {
	case q == nil && classifier == nil:
	case f.nested != nil:
		c.checkNestedType(f, name, q)
	case q != nil:
		if c.holdsObjects(f, q.Class) {
			f.referTo(q)
		}
	default:
		if class, ok := classifier.(*ecore.Class); ok {
			c.writtenEcoreClass(f, class)
		} else {
			c.writtenDataType(f, classifier.(*ecore.DataType))
		}
	}
}

// lookUpWritten returns the view class, or else the data type or class of Ecore, that a name means.
func (c *checker) lookUpWritten(f *feature, name *ast.QualifiedName) (*query, ecore.Classifier) {
	if q := c.viewClass(name); q != nil {
		// A class named like a data type is reported elsewhere, and must not spoil that type's uses.
		if f.nested != nil || types.ClassOf(f.values.elem) != nil || len(c.imports.Named(q.Class.Name, imports.DataTypes)) == 0 {
			c.symbols.Use(name.Last().Span(), symbol.ViewClass, q.Class)
			return q, nil
		}
	}
	if found := c.imports.Lookup(name, imports.Classes); len(found) > 0 && len(c.imports.Lookup(name, imports.Written)) == 0 {
		c.refuseSourceClass(f, name, found[0].(*ecore.Class))
		return nil, nil
	}
	return nil, c.imports.Find(name, imports.Written, c.classNames)
}

func (c *checker) refuseSourceClass(f *feature, name *ast.QualifiedName, written *ecore.Class) {
	c.symbols.Use(name.Last().Span(), symbol.Class, written)
	if c.lostClass && len(c.on[written]) == 0 && len(name.Parts) == 1 {
		return // it may be the name of an implicit class or a subquery that errors have hidden
	}
	entry := c.fail(f, name.Span(), codeFeatureType,
		"%s is a source class, and a written type is a class of the view; name one that a query creates, or leave the type out", name)
	switch class := types.ClassOf(f.values.elem); {
	case class == nil || f.nested != nil:
	case len(c.on[class]) == 0:
		entry.Fix("Remove the type", source.Edit{Span: source.Span{Start: f.NameSpan.End, End: name.End}})
	default:
		c.offerClasses(entry, name.Span(), class, c.on[class])
	}
}

// viewClass returns the class that a name means, alone or after the name of the export, or nil.
func (c *checker) viewClass(name *ast.QualifiedName) *query {
	q := c.byName[name.Last().Name]
	switch p := c.Definition.ViewType; {
	case q == nil || len(name.Parts) == 1:
		return q
	case len(name.Parts) == 2 && name.Parts[0].Name == p.Name:
		c.symbols.Use(name.Parts[0].Span(), symbol.Package, p)
		return q
	}
	return nil
}

func (c *checker) classNames() []string {
	names := make([]string, 0, len(c.queries))
	for _, q := range c.queries {
		if q.Class.Name != "" {
			names = append(names, q.Class.Name)
		}
	}
	return names
}

func (c *checker) checkNestedType(f *feature, name *ast.QualifiedName, written *query) {
	if f.nested.Class.Name == "" || !f.values.known() || written != nil && written.Class.Name == f.nested.Class.Name {
		return
	}
	c.fail(f, name.Span(), codeBadSubquery, "the written type is %s, but the feature creates objects of class %s", name, f.nested).
		See(f.nested.NameSpan, "%s is created here", f.nested).
		Change(name.Span(), report.Escape(f.nested.Class.Name))
}

// holdsObjects reports whether f's value can be that of a reference, and complains if not.
func (c *checker) holdsObjects(f *feature, written *ecore.Class) bool {
	if elem := f.values.elem; elem != types.Null && f.values.known() && types.ClassOf(elem) == nil {
		c.fail(f, f.node.Type.Span(), codeFeatureType, "%s is a class, but the value is of type %s; write a data type, or none", written, elem)
		return false
	}
	return true
}

func (c *checker) writtenEcoreClass(f *feature, written *ecore.Class) {
	if !c.holdsObjects(f, written) {
		return
	}
	f.own.Type, f.typed = written, true
	if class := types.ClassOf(f.values.elem); class != nil && (!keepsObjects(class) || !class.IsSubclassOf(written)) {
		c.fail(f, f.node.Type.Span(), codeFeatureType,
			"a reference of Ecore's class %s holds Ecore's own objects of that class, but the value is of class %s", written, class)
	}
}

func (c *checker) writtenDataType(f *feature, written *ecore.DataType) {
	at, elem := f.node.Type.Span(), f.values.elem
	if class := types.ClassOf(elem); class != nil {
		c.fail(f, at, codeFeatureType, "%s is a data type, but the value is of class %s; write a class of the view, or no type", written, class)
		return
	}
	f.own.Type, f.typed = written, true
	if !f.values.known() || converts(elem, types.OfClassifier(written)) {
		return
	}
	from, to := elem.String(), written.Name
	if own := types.Classifier(elem); own != nil && from == to {
		from, to = tellApart(own, written)
	}
	entry := c.fail(f, at, codeFeatureType, "a value of type %s cannot be stored as %s: only numbers and characters convert", from, to)
	if written == ecore.EJavaObject {
		entry.Message = fmt.Sprintf("a value of type %s cannot be stored as EJavaObject, which takes strings, dates, booleans, characters and numbers other than big ones", from)
	} else if types.OfClassifier(written) == types.String && !f.values.many {
		entry.Message += `; calculate its text with ".toString"`
	} else if isBig(elem) || isBig(types.OfClassifier(written)) {
		entry.Message += ", and big numbers only by valueOf, intValue and the like"
	}
	if fitting := types.Classifier(elem); fitting != nil && c.typeText(fitting) != "" {
		entry.Change(at, c.typeText(fitting))
	}
}

// converts reports whether a written data type accepts a value.
func converts(from, to types.Type) bool {
	if to == types.Object {
		return from == types.Null || types.KindOf(from) == value.KindNull || value.IsSerializable(types.KindOf(from))
	}
	return from == types.Null || types.IsNumeric(from) && types.IsNumeric(to) || sameValues(from, to)
}

func isBig(t types.Type) bool { return t == types.BigInteger || t == types.BigDecimal }

func sameValues(a, b types.Type) bool { return types.Identical(types.Unbox(a), types.Unbox(b)) }

// typeText returns what to write for a type after a feature's name, or "" if its package is not imported.
func (c *checker) typeText(t ecore.Classifier) string {
	if q := c.byName[t.String()]; q != nil && q.Class == t {
		return report.Escape(t.String())
	}
	if name := c.imports.NameOf(t, imports.Written); name != "" {
		return report.Escape(name)
	}
	return ""
}

// tellApart returns the names of two types, with their packages if they would read the same.
func tellApart(a, b ecore.Classifier) (string, string) {
	if a != b && a.String() == b.String() {
		return ecore.QualifiedName(a), ecore.QualifiedName(b)
	}
	return a.String(), b.String()
}
