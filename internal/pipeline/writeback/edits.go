package writeback

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/base/suggest"
	"neojoin/internal/objects/identity"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// members lists what each kind of edit has beside "op". Those with a "?" are optional.
var members = map[operation][]string{
	opSet: {"object", "feature", "value"}, opAdd: {"object", "feature", "value"}, opRemove: {"object", "feature", "value"},
	opCreate: {"class", "values", "into?"}, opDelete: {"object", "sources?"},
}

// An editReader turns JSON into edits. After an error it goes on with stand-ins, since only the first counts.
type editReader struct {
	Subject
	*Edits
	file    *source.File
	keys    *identity.Keys
	objects map[string]model.ID
	next    model.ID // for a new object
}

// ParseEdits reads a file of the form {"edits": [...]}. What is wrong with it becomes the refusal of [Apply].
func ParseEdits(s Subject, file *source.File) *Edits {
	r := &editReader{Subject: s, Edits: &Edits{at: source.Location{Path: file.Path}}, file: file, keys: s.keys(), next: model.ID(s.View.Model.Len())}
	root, offset, err := parseJSON(file.Text)
	if err != nil {
		r.failf(&node{span: source.Span{Start: offset, End: offset}}, "this is not JSON: %v", err)
	} else if r.hasMembers(root, "the file", []string{"edits"}) && r.is(root.member("edits"), '[', "a list of edits") {
		r.objects = r.keys.Find(keysIn(nil, root))
		for _, n := range root.member("edits").elements {
			if r.readEdit(n); r.refusal != nil && r.refusal.Code == CodeBadEdit {
				break
			}
		}
	}
	return r.Edits
}

func keysIn(keys []string, n *node) []string {
	if n.kind == '"' && n.name != nil && (n.name.text == "object" || n.name.text == "key") {
		return append(keys, n.text)
	}
	for _, element := range n.elements {
		keys = keysIn(keys, element)
	}
	return keys
}

func (r *editReader) failf(n *node, format string, args ...any) {
	r.add(refusef(r.file.Location(n.span), CodeBadEdit, format, args...))
}

func (r *editReader) is(n *node, kind byte, wanted string) bool {
	if byte(n.kind) != kind {
		r.failf(n, "expected %s", wanted)
	}
	return byte(n.kind) == kind
}

func (r *editReader) hasMembers(n *node, what string, wanted []string) bool {
	if !r.is(n, '{', "an object with "+operator.Enumerate(slices.DeleteFunc(slices.Clone(wanted), isOptional))) {
		return false
	}
	var names []string
	for _, name := range wanted {
		names = append(names, strings.TrimSuffix(name, "?"))
	}
	for _, m := range n.elements {
		if !slices.Contains(names, m.name.text) {
			r.failf(m.name, "%s has no member %.80q%s", what, m.name.text, suggest.Hint(m.name.text, names))
			return false
		}
	}
	i := slices.IndexFunc(wanted, func(name string) bool { return !isOptional(name) && n.member(name) == nil })
	if i >= 0 {
		r.failf(n, "%s lacks %q", what, wanted[i])
	}
	return i < 0
}

func isOptional(member string) bool { return strings.HasSuffix(member, "?") }

func (r *editReader) readEdit(n *node) {
	op := n.member("op")
	if op == nil || members[operation(op.text)] == nil {
		r.failf(cmp.Or(op, n), `an edit is an object whose "op" is "set", "add", "remove", "create" or "delete"`)
		return
	}
	e := edit{op: operation(op.text), at: r.file.Location(n.span)}
	if !r.hasMembers(n, "an edit with the op "+op.text, append([]string{"op"}, members[e.op]...)) {
		return
	}
	if e.op == opCreate {
		e.object, e.query, r.next = r.next, r.query(n.member("class")), r.next+1
	} else {
		e.object, e.query = r.object(n.member("object"))
	}
	switch {
	case e.query == nil:
		return
	case e.op == opCreate:
		r.readCreation(&e, n)
	case e.op == opDelete:
		r.readSources(&e, n.member("sources"))
	case r.is(n.member("feature"), '"', "the name of a feature"):
		e.fields = r.field(e.query, n.member("feature"), n.member("feature").text, n.member("value"), e.op != opSet)
	}
	r.list = append(r.list, e)
}

func (r *editReader) query(n *node) *viewdef.Query {
	var names []string
	for _, q := range r.View.Definition.Queries {
		if names = append(names, q.Class.Name); q.Class.Name == n.text && n.kind == '"' {
			return q
		}
	}
	r.failf(n, "the view has no class %.80q%s", n.text, cmp.Or(suggest.Hint(n.text, names), "; it has "+operator.Enumerate(names)))
	return nil
}

// object returns NoID for a stale key. Its query is known even then, unless the class has gone.
func (r *editReader) object(n *node) (model.ID, *viewdef.Query) {
	if !r.is(n, '"', `the key of an object, as in "view --format json"`) {
		return value.NoID, nil
	} else if id, found := r.objects[n.text]; found {
		return id, r.View.Query(id)
	}
	r.add(refusef(r.file.Location(n.span), CodeStale, "no object of the view has the key %.200q; the models or the query have changed, so take it from the view as it is now", n.text))
	class := r.keys.Class(n.text)
	if i := slices.IndexFunc(r.View.Definition.Queries, func(q *viewdef.Query) bool { return q.Class == class }); i >= 0 {
		return value.NoID, r.View.Definition.Queries[i]
	}
	return value.NoID, nil
}

func (r *editReader) readCreation(e *edit, n *node) {
	if values := n.member("values"); r.is(values, '{', "an object with a value for each feature") {
		for _, v := range values.elements {
			q, name := e.query, v.name.text
			for outer, rest, dotted := strings.Cut(name, "."); dotted && patternNamed(q, outer) != nil; outer, rest, dotted = strings.Cut(name, ".") {
				q, name = patternNamed(q, outer), rest
			}
			e.fields = append(e.fields, r.field(q, v.name, name, v, false)...)
		}
	}
	if into := n.member("into"); into != nil && r.is(into, '{', "an object with a container for each alias") {
		e.into = map[string]string{}
		for _, place := range into.elements {
			if r.is(place, '"', "a container, as the refusal ambiguous-edit offers it") {
				e.into[r.alias(e.query, place.name)] = place.text
			}
		}
	}
}

func patternNamed(q *viewdef.Query, feature string) *viewdef.Query {
	for _, f := range q.Features {
		if f.Target.Name == feature {
			return f.Pattern
		}
	}
	return nil
}

func (r *editReader) readSources(e *edit, n *node) {
	if n == nil || !r.is(n, '[', "a list of aliases") {
		return
	} else if len(n.elements) == 0 {
		r.failf(n, "expected at least one alias")
	}
	for _, alias := range n.elements {
		e.sources = append(e.sources, r.alias(e.query, alias))
	}
}

// alias returns the name that the rules have for one.
func (r *editReader) alias(q *viewdef.Query, n *node) string {
	names := map[string]bool{}
	if s := r.Grammar.Plan.Selection(q); s != nil {
		for _, node := range s.Nodes {
			if names[node.Name()] = true; n.kind == '"' && (n.text == node.Name() || n.text == node.Var.Name) {
				return node.Name()
			}
		}
	}
	r.failf(n, "the query %s has no alias %.80q; it has %s", q.Class.Name, n.text, cmp.Or(operator.Enumerate(slices.Sorted(maps.Keys(names))), "none"))
	return ""
}

// field reads the value of a feature or, if isEntry is set, one entry of its list. It returns one field or none.
func (r *editReader) field(q *viewdef.Query, at *node, name string, n *node, isEntry bool) []field {
	f := q.Class.Feature(name)
	if f == nil {
		var names []string
		for _, f := range q.Class.AllFeatures() {
			names = append(names, f.Name)
		}
		r.failf(at, "the class %s has no feature %.80q%s", q.Class.Name, name, cmp.Or(suggest.Hint(name, names), "; it has "+cmp.Or(operator.Enumerate(names), "none")))
		return nil
	}
	result := field{at: r.file.Location(at.span), query: q, feature: f}
	if input := n.member("input"); input != nil && !f.IsReference() && !isEntry && r.hasMembers(n, "a typed value", []string{"input"}) && r.is(input, '"', "a string") {
		n = r.typed(f, input)
	}
	switch {
	case isEntry && !f.Many() && !f.IsReference():
		r.failf(at, `%s holds one value, so use "set"`, result)
	case isEntry || !f.Many():
		result.value = r.single(result, n, !isEntry)
	case n.kind == 'n' || r.is(n, '[', "a list, since "+result.String()+" holds many values"):
		entries := make([]value.Value, len(n.elements))
		for i, entry := range n.elements {
			entries[i] = r.single(result, entry, false)
		}
		result.value = value.List(entries)
	}
	return []field{result}
}

func (r *editReader) single(of field, n *node, mayBeNull bool) value.Value {
	f := of.feature
	switch {
	case n.kind == 'n' && mayBeNull && (f.IsReference() || !value.IsPrimitive(f.DataType()) && !f.DataType().IsEnum()):
		return value.Null
	case n.kind == '[':
		r.failf(n, "expected one value for %s, not a list", of)
	case !f.IsReference():
		v, err := attributeValue(f.DataType(), n)
		if err != nil {
			r.failf(n, "bad value for %s, which is of the type %s: %v", of, f.Type, err)
		}
		return v
	case r.hasMembers(n, "a link", []string{"key"}):
		id, q := r.object(n.member("key"))
		if q != nil && !q.Class.IsSubclassOf(f.Class()) {
			r.failf(n, "%s holds objects of the class %s, and this is a %s", of, f.Class().Name, q.Class.Name)
		}
		return value.Object(id)
	}
	return value.Null
}
