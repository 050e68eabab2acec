package xmi

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// A typedName is a reference of the form "container/name?type=Class", as APP4MC writes them.
// Which containers are named is up to the tool's code, so any of them may be.
type typedName struct {
	containers  []string
	name, class string
	prefix      string // the containers as written
}

const typeMark = "?type="

func parseTypedName(fragment string) (typedName, bool) {
	path, class, ok := strings.Cut(fragment, typeMark)
	if !ok {
		return typedName{}, false
	}
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		if plain, err := url.QueryUnescape(segment); err == nil {
			segments[i] = plain
		}
	}
	last := len(segments) - 1
	return typedName{segments[:last], segments[last], class, path[:max(0, strings.LastIndexByte(path, '/'))]}, true
}

// A nameIndex finds the objects of a document by their names.
type nameIndex struct {
	objects    map[nameKey][]model.ID // in ascending order
	containers []model.ID             // counted from the document's first object
}

// A nameKey has the name of the nearest container that has one, or "" for any.
type nameKey struct{ class, container, name string }

func (l *loader) namesOf(d *document) *nameIndex {
	if d.names != nil {
		return d.names
	}
	index := &nameIndex{map[nameKey][]model.ID{}, slices.Repeat([]model.ID{value.NoID}, int(d.size))}
	var children []model.ID
	for id := d.first; id < d.first+d.size; id++ {
		children = l.appendChildren(children[:0], id)
		for _, child := range children {
			if child >= 0 {
				index.containers[child-d.first] = id
			}
		}
	}
	d.names = index
	for id := d.first; id < d.first+d.size; id++ {
		if name := l.elementName(id); name != "" {
			t, _ := l.find(id)
			key := nameKey{t.Class.Name, "", name}
			index.objects[key] = append(index.objects[key], id)
			if key.container, _ = l.namedContainer(d, id); key.container != "" {
				index.objects[key] = append(index.objects[key], id)
			}
		}
	}
	return index
}

// namedContainer returns the nearest container of an object that has a name, or "".
func (l *loader) namedContainer(d *document, id model.ID) (string, model.ID) {
	for id = d.names.containers[id-d.first]; id != value.NoID; id = d.names.containers[id-d.first] {
		if name := l.elementName(id); name != "" {
			return name, id
		}
	}
	return "", value.NoID
}

// matches returns the objects of d that a typed name may mean.
func (l *loader) matches(d *document, n typedName) []model.ID {
	objects := l.namesOf(d).objects
	all := objects[nameKey{n.class, "", n.name}]
	if len(n.containers) == 0 {
		return all
	}
	keep := func(ids []model.ID, fits func(model.ID) bool) []model.ID {
		return slices.DeleteFunc(slices.Clone(ids), func(id model.ID) bool { return !fits(id) })
	}
	liesIn := func(id model.ID) bool { return l.liesIn(d, id, n.containers) }
	if direct := keep(objects[nameKey{n.class, n.containers[len(n.containers)-1], n.name}], liesIn); len(direct) > 0 {
		return direct
	}
	return keep(all, func(id model.ID) bool { return liesIn(id) || l.refersTo(id, n.prefix) })
}

// liesIn reports whether containers with those names lie around an object, in that order.
func (l *loader) liesIn(d *document, id model.ID, names []string) bool {
	for len(names) > 0 && id != value.NoID {
		var name string
		if name, id = l.namedContainer(d, id); name == names[len(names)-1] {
			names = names[:len(names)-1]
		}
	}
	return len(names) == 0
}

// refersTo reports whether an object has a link to that name. A namespace is not a container of its members.
func (l *loader) refersTo(id model.ID, path string) bool {
	t, row := l.find(id)
	for f, links := range t.Links {
		for _, entry := range links.Of(row) {
			if entry < 0 && !f.Many() {
				text := t.document.references[^entry].text
				if strings.HasPrefix(text[strings.IndexByte(text, '#')+1:], path+typeMark) {
					return true
				}
			}
		}
	}
	return false
}

// isAnyFile reports whether a URI has a scheme and no path, as "amlt:/" has. It means any file of the same model.
func isAnyFile(uri string) bool {
	scheme, ok := strings.CutSuffix(uri, ":/")
	return ok && len(scheme) > 1 && scheme != "file" && !strings.ContainsAny(scheme, ":/")
}

// lookUpInAnyFile tries the file of a reference, and then those beside it.
func (l *loader) lookUpInAnyFile(from *document, r *reference, fragment string) (model.ID, error) {
	id, err := l.lookUpID(from, from, r, fragment)
	if err == nil {
		return id, nil
	}
	err = fmt.Errorf("no object in this file or in a %s file beside it has that name", filepath.Ext(from.Path))
	for _, path := range l.siblingsOf(from) {
		d, openErr := l.openPath(path)
		if openErr == nil && d.broken {
			openErr = l.brokenError(d, r)
		}
		if openErr != nil {
			err = openErr
		} else if id, notThere := l.lookUpID(from, d, r, fragment); notThere == nil {
			return id, nil
		}
	}
	return 0, err
}

func (c *Config) siblingsOf(d *document) []string {
	if d.siblings == nil {
		list := c.ListFolder
		if list == nil {
			list = listFolder
		}
		d.siblings = []string{}
		for _, path := range list(filepath.Dir(d.Path)) {
			if filepath.Ext(path) == filepath.Ext(d.Path) && filepath.Base(path) != filepath.Base(d.Path) {
				d.siblings = append(d.siblings, path)
			}
		}
	}
	return d.siblings
}

func listFolder(dir string) []string {
	entries, _ := os.ReadDir(dir) // a folder that cannot be read offers no files
	var paths []string
	for _, entry := range entries {
		paths = append(paths, filepath.Join(dir, entry.Name()))
	}
	return paths
}
