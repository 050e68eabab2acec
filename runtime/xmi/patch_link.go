package xmi

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/analysis/value"
	"neojoin/internal/base/files"
	"neojoin/runtime/model"
)

// A relinking is what a link needs, whose text no longer leads where it did.
type relinking struct {
	target model.ID // NoID if that was deleted
	old    model.ID
	text   string

	// unsure is set if only a metamodel can tell the text from any other, or which object it means.
	unsure bool

	// unspellable is set if the link names its target by an ID, and the new one cannot stand in a link.
	unspellable bool
}

// linkTargets knows the objects whose links may need another text.
type linkTargets struct {
	files map[string]*model.File // those in which something has changed, by their canonical paths
	byID  map[string][]model.ID  // the objects that are deleted or have another ID, by their old one
	named map[nameKey][]model.ID // all objects of the files; made when it is first asked
}

func (p *patcher) findLinkTargets() linkTargets {
	t := linkTargets{files: map[string]*model.File{}, byID: map[string][]model.ID{}}
	seen, seenFiles := map[model.ID]bool{}, map[*model.File]bool{}
	for _, c := range p.draft.Changes() {
		if p.draft.IsNew(c.Object) {
			continue
		}
		if file := p.Model.File(c.Object); !seenFiles[file] {
			seenFiles[file], t.files[files.Canonical(file.Path)] = true, file
		}
		if deleted := c.Kind == model.DeleteObject; !seen[c.Object] && (deleted || c.Kind == model.SetValue && c.Feature.ID) {
			deleted, seen[c.Object] = p.draft.IsDeleted(c.Object), true
			if old := idIn(p.Model, c.Object); old != "" && (deleted || old != idIn(p.draft, c.Object)) {
				t.byID[old] = append(t.byID[old], c.Object)
			}
			if old := p.Model.XMIID(c.Object); old != "" && deleted {
				t.byID[old] = append(t.byID[old], c.Object)
			}
		}
	}
	return t
}

// follow returns what a word of a file needs if it is a link, or nil if it needs nothing.
func (p *patcher) follow(from *fileEdit, word []byte) *relinking {
	if word[0] != '/' && bytes.IndexByte(word, '#') < 0 && bytes.IndexByte(word, '?') < 0 && bytes.IndexByte(word, '&') < 0 &&
		p.targets.byID[string(word[bytes.IndexByte(word, ':')+1:])] == nil && p.targets.byID[string(word)] == nil {
		return nil
	}
	l, known := from.followed[string(word)]
	if !known {
		text := unescaped(word)
		if l = p.respell(from, text); l != nil && p.draft.IsDeleted(l.old) {
			l.target = value.NoID
		} else if l != nil && l.text == text {
			l = nil
		}
		from.followed[string(word)] = l
	}
	return l
}

func (p *patcher) respell(from *fileEdit, text string) *relinking {
	uri, fragment, hasURI := strings.Cut(text, "#")
	if !hasURI {
		uri, fragment = "", text
	}
	start, plain := text[:len(text)-len(fragment)], trimQuery(fragment)
	for _, file := range p.filesMeant(from, uri) {
		l := &relinking{old: value.NoID, unsure: !hasURI && !strings.HasPrefix(text, "//")}
		switch written, isTyped := parseTypedName(fragment); {
		case strings.HasPrefix(fragment, "/"):
			l.old, l.text = p.respellPath(file, plain)
			l.text += fragment[len(plain):]
		case isTyped:
			if l.old, l.unsure = p.findTyped(file, written); l.old != value.NoID {
				l.text = p.respellTypedName(l.old, fragment)
			}
			// Such a link means an object of its own file first.
			l.unsure = l.unsure || file != from.file && isAnyFile(uri) && bytes.Contains(from.text, []byte(` name="`+escaped(written.name, '"')+`"`))
		default:
			if l.old = p.findByID(file, fragment, files.Unescape(plain)); l.old != value.NoID && !p.draft.IsDeleted(l.old) {
				l.text = p.fragmentOf(l.old) + fragment[len(plain):]
				l.unspellable = p.idOf(l.old) == ""
			}
		}
		if l.target, l.text = l.old, start+l.text; l.old != value.NoID {
			return l
		}
	}
	if hasURI {
		return nil
	}
	return p.respellQName(from, text)
}

// respellQName handles "prefix:ID" and "ID", which may mean any file that the link's imports.
func (p *patcher) respellQName(from *fileEdit, text string) *relinking {
	local := text[strings.IndexByte(text, ':')+1:]
	for _, id := range p.targets.byID[local] {
		if file := p.Model.File(id); from.mentionsTargetNamespace() && (file == from.file || bytes.Contains(from.text, []byte(filepath.Base(file.Path)))) {
			return &relinking{id, id, text[:len(text)-len(local)] + idIn(p.draft, id), true, p.idOf(id) == ""}
		}
	}
	return nil
}

func (e *fileEdit) mentionsTargetNamespace() bool {
	return bytes.Contains(e.text[:min(len(e.text), 1<<16)], []byte("targetNamespace"))
}

// filesMeant returns those of the changed files that the URI of a link may name.
func (p *patcher) filesMeant(from *fileEdit, uri string) []*model.File {
	meant, known := from.resolved[uri]
	if known {
		return meant
	}
	paths := []string{from.path}
	if isAnyFile(uri) {
		for path := range p.targets.files {
			if filepath.Dir(path) == filepath.Dir(files.Canonical(from.path)) && filepath.Ext(path) == filepath.Ext(from.path) {
				paths = append(paths, path)
			}
		}
		slices.Sort(paths[1:])
	} else if uri != "" {
		paths[0], _ = p.Resolver.Resolve(from.path, uri)
	}
	for _, path := range paths {
		if file := p.targets.files[files.Canonical(path)]; file != nil && path != "" {
			meant = append(meant, file)
		}
	}
	from.resolved[uri] = meant
	return meant
}

func (p *patcher) findByID(file *model.File, spellings ...string) model.ID {
	for _, text := range spellings {
		for _, id := range p.targets.byID[text] {
			if p.Model.File(id) == file && p.isFirstWithID(file, id, text) {
				return id
			}
		}
	}
	return value.NoID
}

// isFirstWithID reports whether links with an ID lead to an object, and not to another that has the same.
func (p *patcher) isFirstWithID(file *model.File, object model.ID, text string) bool {
	if p.Model.UniqueID(object) == text {
		return true
	}
	objects, first := p.editOf(file).objects, value.NoID
	for i := range objects.len {
		if id := objects.at(i); p.Model.XMIID(id) == text {
			return id == object
		} else if first == value.NoID && idIn(p.Model, id) == text {
			first = id
		}
	}
	return first == object
}

// findTyped returns the first object of a file that a typed name fits, and whether others do too.
func (p *patcher) findTyped(file *model.File, written typedName) (_ model.ID, several bool) {
	if p.targets.named == nil {
		p.targets.named = map[nameKey][]model.ID{}
		for _, file := range p.targets.files {
			objects := p.editOf(file).objects
			for i := range objects.len {
				key := nameKey{p.Model.Class(objects.at(i)).Name, file.Path, nameIn(p.Model, objects.at(i))}
				p.targets.named[key] = append(p.targets.named[key], objects.at(i))
			}
		}
	}
	all := p.targets.named[nameKey{written.class, file.Path, written.name}]
	inside := slices.DeleteFunc(slices.Clone(all), func(id model.ID) bool {
		names := written.containers
		for id = p.Model.Container(id); id != value.NoID && len(names) > 0; id = p.Model.Container(id) {
			if nameIn(p.Model, id) == names[len(names)-1] {
				names = names[:len(names)-1]
			}
		}
		return len(names) > 0
	})
	if len(inside) > 0 {
		all = inside
	}
	return append(slices.Clip(all), value.NoID)[0], len(all) > 1
}
