package xmi

import (
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/files"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/model"
)

// fileOf returns the file that holds an object once the model is written: nil for the new one.
func (l *layout) fileOf(id model.ID) *model.File {
	if l.Owns(id) {
		return nil
	}
	return l.File(id)
}

func (l *layout) addFile(f *model.File) {
	if _, known := l.uris[f]; known || f == nil {
		return
	}
	if l.uris[f] = f.NsURI; f.Path != "" {
		l.uris[f] = files.RelativeURI(f.Path, filepath.Dir(l.path))
	}
}

// findIDs collects the ID attributes that a reader would lead back to their objects.
// EMF writes the others too, and then cannot read its file; we give those objects' paths.
func (l *layout) findIDs() {
	type key struct {
		file *model.File
		text string
	}
	l.ids = make([]string, l.Len())
	holders := map[key]model.ID{}
	var class *ecore.Class
	var f *field
	for id := range model.ID(l.Len()) {
		file := l.fileOf(id)
		if _, referred := l.uris[file]; !referred && !l.Owns(id) {
			continue
		}
		if l.Class(id) != class {
			class = l.Class(id)
			f = idField(class)
		}
		if f == nil || f.isUnset(l.Get(id, f.Feature)) {
			continue
		}
		text := value.Literal(f.DataType(), l.Get(id, f.Feature))
		if first, repeated := holders[key{file, text}]; repeated {
			l.ids[first] = ""
		} else if holders[key{file, text}] = id; isFragment(text) {
			l.ids[id] = text
		}
	}
}

func idField(c *ecore.Class) *field {
	f := c.IDFeature()
	if f == nil || f.Many() || f.Transient || f.IsReference() {
		return nil
	}
	return &field{Feature: f, fallback: value.Default(f)}
}

// isFragment reports whether an ID is read as one in a list of references.
func isFragment(id string) bool {
	return id != "" && id[0] != '/' && !strings.ContainsAny(id, "#:?") && !strings.ContainsFunc(id, unicode.IsSpace)
}

// appendFragment appends what names an object within its file, escaped for XML.
func (l *layout) appendFragment(buf []byte, id model.ID) []byte {
	if xmiID := l.XMIID(id); isFragment(xmiID) {
		return xmlio.AppendEscaped(buf, xmiID)
	}
	switch {
	case l.ids != nil && l.ids[id] != "":
		return xmlio.AppendEscaped(buf, l.ids[id])
	case l.Class(id).Package == ecore.Ecore:
		return xmlio.AppendEscaped(buf, l.elementPath(id))
	case l.Owns(id):
		return l.AppendModelPath(buf, id)
	}
	return l.AppendPath(buf, id)
}

// elementPath returns the path of an element of a metamodel, which goes by names where it can.
func (l *layout) elementPath(id model.ID) string {
	path := l.AppendPath(nil, id)
	if l.Owns(id) {
		path = l.AppendModelPath(nil, id)
	}
	steps := strings.Split(string(path), "/")
	for i := len(steps) - 1; i > 1; i, id = i-1, l.Container(id) {
		if name := l.elementStep(id); name != "" && l.Class(l.Container(id)).Package == ecore.Ecore {
			steps[i] = name
			if n := l.namesakesBefore(id, name); n > 0 {
				steps[i] += "." + strconv.Itoa(n)
			}
		}
	}
	return strings.Join(steps, "/")
}

// elementStep returns the name by which a path finds an element, or "" if it has none.
func (l *layout) elementStep(id model.ID) string {
	const special = "&',/:@"
	class := l.Class(id)
	if class.Package != ecore.Ecore {
		return ""
	}
	if f := class.Feature("name"); f != nil {
		return files.Escape(l.Get(id, f).Text(), special)
	}
	if f := class.Feature("source"); f != nil && l.Get(id, f).Text() != "" {
		return "%" + files.Escape(l.Get(id, f).Text(), "/") + "%"
	}
	return ""
}

func (l *layout) namesakesBefore(id model.ID, step string) int {
	container, count := l.Container(id), 0
	for _, f := range l.Class(container).AllFeatures() {
		if !f.Containment {
			continue
		}
		for _, sibling := range l.Targets(container, f) {
			if sibling == id {
				return count
			}
			if l.elementStep(sibling) == step {
				count++
			}
		}
	}
	return count
}
