package lsp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"neojoin/analysis/operator"
	"neojoin/internal/base/decode"
	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/pipeline/writeback"
	"neojoin/internal/source"
	"neojoin/lsp/internal/insight"
	"neojoin/lsp/internal/session"
	"neojoin/runtime/xmi"
)

// maxOpenedSize is that of the largest file that an editor is asked to open. VS Code gives up on much at 20 MB.
const maxOpenedSize = 10 << 20

// The routes by which edits reach the files.
const (
	routeEditor = "editor"
	routeDisk   = "disk"
)

type editsArgument struct {
	Edits            jsontext.Value `json:"edits,omitempty"`
	AllowSideEffects bool           `json:"allowSideEffects,omitzero"`
	DryRun           bool           `json:"dryRun,omitzero"`
}

type applied struct {
	Command     string       `json:"command"`
	URI         string       `json:"uri"`
	Applied     bool         `json:"applied"`
	Code        source.Code  `json:"code,omitempty"`
	Text        string       `json:"text"`
	Route       string       `json:"route,omitempty"`
	Files       []uri.URI    `json:"files"`
	Changes     []note       `json:"changes"`
	Follows     []note       `json:"follows"`
	SideEffects []note       `json:"sideEffects"`
	Choices     []editChoice `json:"choices"`
}

type note struct {
	Message  string             `json:"message"`
	Location *protocol.Location `json:"location,omitzero"`
}

type editChoice struct {
	Label   string         `json:"label"`
	Members jsontext.Value `json:"members"`
}

// An editRouter lets one transaction run at a time.
type editRouter struct {
	sync.Mutex

	// unsaved has the files that the editor has changed for us without telling their text, as they were on disk.
	unsaved map[string]*files.File
}

func (s *server) applyEdits(ctx context.Context, o *order, hold *session.Hold) (any, error) {
	if o.Edits.Kind() != '[' {
		return nil, invalidParams(`%s needs a list of "edits"`, o.command)
	}
	s.router.Lock()
	defer s.router.Unlock()
	s.session.Revalidate(o.file) // after the transaction before
	run, err := hold.Evaluate(ctx)
	if err != nil {
		return nil, err
	} else if run.View == nil {
		return nil, fmt.Errorf("there is no view to edit: %s", insight.FirstError(run.Diagnostics))
	}
	edit, err := run.TryEdits(ctx, "edits", []byte(`{"edits": `+string(o.Edits)+"}"), o.AllowSideEffects)
	if err != nil {
		return nil, err
	}
	r := &applied{Command: o.command, URI: o.URI}
	if len(edit.Files) > 0 {
		if r.Route = s.chooseRoute(edit); edit.Refusal == nil && !o.DryRun {
			err = s.commit(ctx, edit, r.Route)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the edits are not applied: %w", err)
	}
	s.mapper(nil).describeEdit(r, edit.Outcome, o.DryRun)
	return r, nil
}

func (m *mapper) describeEdit(r *applied, o *writeback.Outcome, dryRun bool) {
	r.Changes, r.Follows, r.SideEffects = m.notes(o.Changes), m.notes(o.Follows), m.notes(o.SideEffects)
	var names []string
	for _, patch := range o.Files {
		r.Files, names = append(r.Files, m.server.uris.of(patch.Path)), append(names, filepath.Base(patch.Path))
	}
	switch r.Applied = o.Refusal == nil && !dryRun; {
	case o.Refusal != nil:
		r.Code, r.Text, r.Route = o.Refusal.Code, o.Refusal.Message, ""
		for _, choice := range o.Refusal.Choices {
			r.Choices = append(r.Choices, editChoice{choice.Label, jsontext.Value("{" + choice.Member + "}")})
		}
	case names == nil:
		r.Text = "Nothing to change."
	case dryRun:
		r.Text = "This would change " + operator.Enumerate(names) + "."
	default:
		r.Text = "Changed " + operator.Enumerate(names) + "."
	}
}

func (m *mapper) notes(related []source.Related) (notes []note) {
	for _, r := range related {
		if notes = append(notes, note{Message: r.Message}); filepath.IsAbs(r.Location.Path) {
			notes[len(notes)-1].Location = new(m.location(r.Location))
		}
	}
	return notes
}

// chooseRoute refuses the edit if neither route is safe.
func (s *server) chooseRoute(edit *workspace.Edit) string {
	route, dirty := routeEditor, ""
	for _, patch := range edit.Files {
		name, onDisk, document := filepath.Base(patch.Path), files.Stat(patch.Path), s.models.find(patch.Path)
		switch before := s.router.unsaved[patch.Path]; {
		case document != nil && !isOurDecoding(document.Text, patch):
			edit.Refuse(writeback.CodeStale, "the editor's text of "+name+" is not what the file holds; reload it, in the encoding that it declares")
			return ""
		case document == nil && before != nil && before.SameVersion(onDisk):
			edit.Refuse(writeback.CodeStale, "the editor holds an earlier edit of "+name+"; save that file first")
			return ""
		case !s.client.applyEdit || document == nil && !opensAlike(patch):
			route = routeDisk
		}
		if !s.session.File(patch.Path).SameVersion(onDisk) {
			dirty = name
		}
	}
	if route == routeDisk && dirty != "" {
		edit.Refuse(writeback.CodeStale, dirty+" has unsaved changes, and these edits cannot go through the editor; save it first")
	}
	return route
}

func textOf(patch *xmi.Patch) (text string, skipped int) {
	text = strings.TrimPrefix(string(patch.Text), "\uFEFF")
	return text, len(patch.Text) - len(text)
}

// isOurDecoding allows for the last line end, which Neovim reports whether or not the file has it.
func isOurDecoding(editors string, patch *xmi.Patch) bool {
	ours, _ := textOf(patch)
	rest, found := strings.CutPrefix(strings.TrimPrefix(editors, "\uFEFF"), ours)
	return found && strings.Trim(rest, "\r\n") == ""
}

// opensAlike reports whether any editor opens a file as the text that we have, and saves it with the bytes that it had.
func opensAlike(patch *xmi.Patch) bool {
	count := func(part string) int { return bytes.Count(patch.Text, []byte(part)) }
	return len(patch.Old) <= maxOpenedSize && decode.EncodingOfXML(patch.Old).IsPlainUTF8() && count("\r") == count("\r\n") && (count("\r") == 0 || count("\r") == count("\n"))
}

func (s *server) commit(ctx context.Context, edit *workspace.Edit, route string) error {
	var paths []string
	for _, patch := range edit.Files {
		paths = append(paths, patch.Path)
	}
	if route == routeDisk {
		defer s.session.Invalidate(paths...)
		return edit.Write()
	}
	params, unseen := &protocol.ApplyWorkspaceEditParams{Label: new("Edit the view")}, map[string]*files.File{}
	for _, patch := range edit.Files {
		if s.addPatch(&params.Edit, patch); s.models.find(patch.Path) == nil {
			unseen[patch.Path] = files.Stat(patch.Path)
		}
	}
	if err := edit.CheckCurrent(); err != nil {
		edit.RefuseAsStale(err)
		return nil
	}
	var result protocol.ApplyWorkspaceEditResult
	if !s.call(context.WithoutCancel(ctx), protocol.MethodWorkspaceApplyEdit, params, &result) || !result.Applied {
		return errors.New("the editor has declined them")
	}
	if s.router.unsaved == nil {
		s.router.unsaved = map[string]*files.File{}
	}
	maps.Copy(s.router.unsaved, unseen)
	return nil
}

// addPatch names the version of an open file, so that the editor declines after further typing.
func (s *server) addPatch(to *protocol.WorkspaceEdit, patch *xmi.Patch) {
	text, skipped := textOf(patch)
	var version *int32
	if document := s.models.find(patch.Path); document != nil {
		version = &document.version
	}
	// Where the text is all ASCII, nothing shows that the editor will save it in the encoding that it declares.
	encoding, isASCII := decode.EncodingOfXML([]byte(text)), len(text) == utf8.RuneCountInString(text)
	edits := slices.Clone(patch.Edits)
	for i, e := range edits {
		if edits[i].Span = (source.Span{Start: e.Span.Start - skipped, End: e.Span.End - skipped}); !encoding.IsPlainUTF8() && isASCII {
			encoding = decode.EncodingOfXML([]byte(`<?xml version="1.0" encoding="US-ASCII"?>`))
		}
		edits[i].Text = encoding.WithReferences(e.Text)
	}
	s.mapper(source.NewFile(patch.Path, text)).addEdits(to, edits, version)
}
