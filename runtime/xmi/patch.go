package xmi

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/decode"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
	"neojoin/runtime/internal/xmlmap"
	"neojoin/runtime/model"
)

// PatchConfig tells [Reading.Patch] of the files around the models.
type PatchConfig struct {
	// Others lists the files that may link to the models, beside those that were read. It is called only if such a link may need another text.
	// If its search is incomplete, it says why.
	Others func() (paths []string, cut string)

	ReadFile    func(path string) ([]byte, error)
	WhyReadOnly func(path string) string // "" for a file that may be written
	Resolver    files.Resolver
}

// A Patch is the change to one file.
type Patch struct {
	Path     string
	Old, New []byte // as on disk

	Text  []byte        // the old one, in UTF-8
	Edits []source.Edit // to Text, ascending
	Links int           // how many links it rewrites or clears, apart from those that the draft changes
}

// Patches are those of one change set.
type Patches struct {
	Files []*Patch

	Cleared []source.Related // links outside the model that have lost their targets
	Stuck   []source.Related // links that need another text, but keep theirs
}

// An UnwritableError says why a change cannot be made in a file.
type UnwritableError struct {
	Location source.Location
	Cause    string
	Stale    bool // the file is no longer what was read
}

func (e *UnwritableError) Error() string { return e.Cause }

// A patcher turns the changes of a draft into edits of texts. It stops at the first error, which it keeps.
type patcher struct {
	PatchConfig
	Reading
	draft  *model.Draft
	edited map[string]*fileEdit // by path
	result Patches
	err    *UnwritableError

	places  map[listKey]map[model.ID]int // in the draft; each made when it is first asked
	names   map[namesKey]map[string][]model.ID
	xmiIDs  map[model.ID]string // of new objects
	targets linkTargets
}

// Patch returns the least edits after which the files hold a draft of the model, and each link to it leads where it did.
// The draft's opposites must be in step, and its order of objects does not matter. New objects may get xmiIDs.
// An error is an [*UnwritableError].
func (r Reading) Patch(d *model.Draft, xmiIDs map[model.ID]string, cfg PatchConfig) (*Patches, error) {
	p := &patcher{PatchConfig: cfg, Reading: r, draft: d, edited: map[string]*fileEdit{}, places: map[listKey]map[model.ID]int{}, xmiIDs: xmiIDs}
	p.names, p.targets = map[namesKey]map[string][]model.ID{}, p.findLinkTargets()
	var cells []listKey
	seen := map[listKey]bool{}
	for _, c := range d.Changes() {
		if cell := (listKey{c.Object, c.Feature}); c.Feature != nil && c.Feature.IsSaved() && !d.IsNew(c.Object) && !seen[cell] {
			if seen[cell] = true; !p.isUnchanged(cell) {
				cells = append(cells, cell)
			}
		}
	}
	// Attributes that are added to one tag must come in the order of their features.
	slices.SortFunc(cells, func(a, b listKey) int {
		features := d.Class(a.holder).AllFeatures()
		return cmp.Or(cmp.Compare(a.holder, b.holder), slices.Index(features, a.feature)-slices.Index(features, b.feature))
	})
	for _, cell := range cells {
		if p.err == nil && !d.IsDeleted(cell.holder) {
			p.writeFeature(cell.holder, cell.feature)
		}
	}
	p.checkDeleted()
	if p.err == nil {
		p.relink(cells)
	}
	for _, path := range slices.Sorted(maps.Keys(p.edited)) {
		if p.err == nil {
			p.finish(p.edited[path])
		}
	}
	if p.err != nil {
		return nil, p.err
	}
	return &p.result, nil
}

func (p *patcher) isUnchanged(cell listKey) bool {
	if cell.feature.IsReference() {
		return slices.Equal(p.draft.Targets(cell.holder, cell.feature), p.Model.Targets(cell.holder, cell.feature))
	}
	was, now := p.Model.Get(cell.holder, cell.feature), p.draft.Get(cell.holder, cell.feature)
	return was.Kind() == now.Kind() && value.Equal(was, now)
}

// checkDeleted refuses what no edit of an element can delete: the root of a file.
func (p *patcher) checkDeleted() {
	for _, file := range p.Model.Files() {
		if i := slices.IndexFunc(file.Roots, p.draft.IsDeleted); i >= 0 {
			p.refuse(file.Roots[i], "%s is a root of its file; delete it in the tool that has made it", p.Model.Describe(file.Roots[i]))
		}
	}
}

// refuse notes that a change to an object cannot be written.
func (p *patcher) refuse(id model.ID, format string, args ...any) {
	if p.err == nil {
		p.err = &UnwritableError{Location: p.Model.Location(p.oldAncestor(id)), Cause: fmt.Sprintf(format, args...)}
	}
}

// oldAncestor returns an object itself or, if it is new, the nearest container that is not.
func (p *patcher) oldAncestor(id model.ID) model.ID {
	for p.draft.IsNew(id) {
		id = p.draft.Container(id)
	}
	return id
}

func (p *patcher) fileOf(id model.ID) *model.File { return p.Model.File(p.oldAncestor(id)) }

// editOf returns the edit of a file that was read.
func (p *patcher) editOf(file *model.File) *fileEdit {
	if p.edited[file.Path] == nil {
		e := p.newEdit(file.Path, p.texts[file.Path])
		if e.file, p.edited[file.Path] = file, e; len(file.Roots) > 0 {
			e.objects = p.objectsOf(file.Path, file.Roots[0])
		}
	}
	return p.edited[file.Path]
}

func (p *patcher) newEdit(path string, text latestText) *fileEdit {
	e := &fileEdit{
		patcher: p, latestText: text, path: path, boxes: map[int]*box{}, removalOf: map[model.ID]*splice{}, mappings: map[*ecore.Class]*xmlmap.Class{},
		scopes: map[model.ID]map[string]string{}, followed: map[string]*relinking{}, resolved: map[string][]*model.File{},
	}
	e.typing, e.namesTypes, e.outermost, e.indentStep = sync.OnceValue(e.findTyping), sync.OnceValue(e.findTypedNames), sync.OnceValue(e.findOutermost), sync.OnceValue(e.findIndentStep)
	return e
}

// finish encodes the edited text as the file was encoded.
func (p *patcher) finish(e *fileEdit) {
	if e.closeBoxes(); len(e.splices) == 0 {
		return
	}
	fail := func(stale bool, format string, args ...any) {
		p.err = &UnwritableError{source.Location{Path: e.path}, filepath.Base(e.path) + fmt.Sprintf(format, args...), stale}
	}
	old, err := p.ReadFile(e.path)
	if reason := p.whyReadOnly(e.path, old); reason != "" {
		fail(false, " cannot be written: %s", reason)
		return
	}
	encoding := decode.EncodingOfXML(old)
	if same, encodeErr := encoding.Encode(e.text); err != nil || encodeErr != nil || !bytes.Equal(same, old) {
		text, _ := decode.XML(old)
		if bytes.Equal(text, e.text) {
			fail(false, " cannot be written without changing other bytes of its encoding; save it as UTF-8")
		} else {
			fail(true, " has changed since it was read")
		}
		return
	}
	patch := &Patch{Path: e.path, Old: old, Text: e.text, Edits: e.editsWithin(source.Span{End: len(e.text)}, nil), Links: e.relinked}
	if p.err != nil {
		return
	}
	patch.Edits = slices.DeleteFunc(patch.Edits, func(edit source.Edit) bool { return edit.Text == e.source(edit.Span) })
	for i := range patch.Edits {
		patch.Edits[i].Text = encoding.WithReferences(patch.Edits[i].Text)
	}
	if patch.New, err = encoding.Encode(applied(e.text, source.Span{End: len(e.text)}, patch.Edits)); err != nil {
		fail(false, " cannot hold the new text: %v", err)
	} else if !bytes.Equal(patch.New, old) {
		p.result.Files = append(p.result.Files, patch)
	}
}

func (p *patcher) whyReadOnly(path string, data []byte) string {
	if files.IsZipped(data) {
		return "it is an archive"
	}
	return p.WhyReadOnly(path)
}

// placeOf returns the index of an object among the targets of a list in the draft, or -1.
func (p *patcher) placeOf(holder model.ID, f *ecore.Feature, target model.ID) int {
	list := listKey{holder, f}
	if p.places[list] == nil {
		p.places[list] = map[model.ID]int{}
		for i, id := range slices.Backward(p.draft.Targets(holder, f)) {
			p.places[list][id] = i + 1
		}
	}
	return p.places[list][target] - 1
}
