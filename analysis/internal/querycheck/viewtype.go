package querycheck

import (
	"fmt"
	"unicode"
	"unicode/utf8"

	"neojoin/analysis/ecore"
	"neojoin/analysis/internal/imports"
	"neojoin/analysis/symbol"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
)

const implicitRootName = "Root"

// claimName enters q under the name of its class, unless that is taken.
func (c *checker) claimName(q *query) {
	name := q.Class.Name
	first := c.byName[name]
	switch {
	case name == "":
		q.Broken, c.lost, c.lostName = true, true, true
	case first == nil:
		c.byName[name] = q
		c.checkAgainstDataTypes(q)
	default:
		q.Broken, c.lost = true, true
		if !q.garbled && !first.garbled {
			c.reportDuplicateClass(q, first)
		}
	}
}

func (c *checker) checkAgainstDataTypes(q *query) {
	namedAfterAnError := q.name == nil && len(q.Sources) > 0 && q.Sources[0].Class == nil
	if found := c.imports.Named(q.Class.Name, imports.DataTypes); len(found) > 0 && !q.garbled && !namedAfterAnError {
		c.Errorf(q.NameSpan, codeDuplicateClass, "the class %s has the name of the data type %s; %s", q, ecore.QualifiedName(found[0]), q.renaming()).
			SeeElsewhere(found[0].Info().Location, "the data type")
	}
}

func (c *checker) reportDuplicateClass(q, first *query) {
	switch {
	case q.Kind == viewdef.ImplicitRoot:
		c.Errorf(first.NameSpan, codeDuplicateClass,
			`%s is the name of the view's root class; %s, or make a query the root with "create root"`, q, first.renaming())
	case q.original == nil:
		c.Errorf(q.NameSpan, codeDuplicateClass, "there is a class %s already; %s", q, q.renaming()).See(first.NameSpan, "the other class")
	case c.withinQuota(q.NameSpan, codeDuplicateClass):
		c.Errorf(q.NameSpan, codeDuplicateClass, "a reference needs an implicit copy of %s, but there is a class %s already; %s",
			ecore.QualifiedName(q.original), q, q.renaming()).See(first.NameSpan, "the other class")
	}
}

// renaming tells how to give q another name.
func (q *query) renaming() string {
	switch {
	case q.original != nil:
		return "write a query for " + ecore.QualifiedName(q.original) + " with a name of its own"
	case q.name == nil:
		return `write another name after "create"`
	}
	return "choose another name"
}

// buildViewType puts the classes, their features and the root's lists into the view type.
func (c *checker) buildViewType() {
	if c.root == nil {
		var at source.Span
		if c.tree.Export != nil {
			at = c.tree.Export.Name.Span()
		}
		c.root = c.newQuery(viewdef.ImplicitRoot, at, at)
		c.root.Class.Name = implicitRootName
		c.claimName(c.root)
	}
	d := c.Definition
	d.Root = c.root.Query
	for _, q := range c.queries {
		d.Queries = append(d.Queries, q.Query)
		d.ViewType.Add(q.Class)
	}
	for _, q := range c.queries {
		q.Features = make([]*viewdef.Feature, len(q.features))
		for i, f := range q.features {
			c.publish(f)
			q.Features[i] = f.Feature
		}
	}
	c.addRootLists()
	d.ViewType.Seal()
}

func (c *checker) publish(f *feature) {
	q := f.owner
	f.Target = f.declaration().own
	switch {
	case f.overrides != nil:
	case q.byName[f.own.Name] == f:
		c.copyDataType(f)
		q.Class.Add(f.own)
	default:
		f.own.Owner = q.Class
	}
	switch {
	case !f.Named:
	case f.overrides != nil:
		c.symbols.Use(f.NameSpan, symbol.ViewFeature, f.Target)
	default:
		c.symbols.Define(f.NameSpan, symbol.ViewFeature, f.Target)
	}
	// These have their objects only by way of the feature.
	if nested := f.nested; nested != nil && (nested.Kind == viewdef.Pattern || nested.Owned) {
		nested.Broken = nested.Broken || f.Broken || q.Broken
	}
}

// copyDataType gives an attribute the view type's own copy of an enum or a custom data type.
func (c *checker) copyDataType(f *feature) {
	t := f.own.DataType()
	if t == nil || t.Package != nil && t.Package.IsBuiltin() {
		return
	}
	if c.copies[t] == nil {
		c.checkCopyName(f, t)
		c.copies[t] = t.Clone()
		c.Definition.ViewType.Add(c.copies[t])
	}
	f.own.Type = c.copies[t]
}

func (c *checker) checkCopyName(f *feature, t *ecore.DataType) {
	first, taken := c.copiedNames[t.Name]
	switch q := c.byName[t.Name]; {
	case taken:
		c.fail(f, f.NameSpan, codeDuplicateClass, "the view type would have two data types %s: copies of %s and of %s",
			t, ecore.QualifiedName(t), ecore.QualifiedName(first)).
			SeeElsewhere(t.Location, "this data type").SeeElsewhere(first.Location, "the other data type")
	case q != nil && len(c.imports.Named(t.Name, imports.DataTypes)) == 0: // else it is reported on the class
		c.fail(f, f.NameSpan, codeDuplicateClass, "the data type %s is copied into the view type, which has a class of that name",
			ecore.QualifiedName(t)).See(q.NameSpan, "the class")
	default:
		c.copiedNames[t.Name] = t
	}
}

func (c *checker) addRootLists() {
	owners := map[string]*query{}
	for _, q := range c.queries {
		if q == c.root || q.Class.Abstract {
			continue
		}
		list := ecore.NewFeature(rootListName(q.Class.Name), q.Class)
		list.Upper, list.Ordered, list.Containment, list.Location = ecore.Unbounded, false, true, q.Class.Location
		q.RootList, list.Owner = list, c.root.Class
		switch first := owners[list.Name]; {
		case c.adoptAsRootList(q, list.Name):
		case c.byName[q.Class.Name] != q || first != nil && (q.garbled || first.garbled):
		case first != nil:
			c.Errorf(q.NameSpan, codeRootList, "the root's lists for %s and for %s would both be named %q; %s", q, first, list.Name, q.renaming()).
				See(first.NameSpan, "%s", first)
		default:
			owners[list.Name] = q
			c.root.Class.Add(list)
		}
	}
	// The root's subclasses inherit the lists.
	for _, q := range descendants(c.root) {
		for _, f := range q.declarations {
			if owner := owners[f.own.Name]; owner != nil && !owner.garbled && (q == c.root || f.owner == q) {
				c.fail(f, f.NameSpan, codeRootList, "%q is the name of the root's list of all %s objects; give the feature another name", f.own.Name, owner).
					See(owner.NameSpan, "%s", owner)
			}
		}
	}
}

// adoptAsRootList makes a containment of the root the list of q, if it has that list's name and class.
func (c *checker) adoptAsRootList(q *query, name string) bool {
	f := c.root.byName[name]
	if f == nil || f.Broken || f.class != q || f.Pattern != nil || !f.Target.Containment || !f.Target.Many() {
		return false
	}
	c.extension(f.NameSpan, fmt.Sprintf("a feature that is also the root's list of all %s objects", q), "give the feature another name")
	q.RootList = f.Target
	return true
}

func rootListName(class string) string {
	if class == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(class)
	return string(unicode.ToLower(first)) + class[size:] + "s"
}
