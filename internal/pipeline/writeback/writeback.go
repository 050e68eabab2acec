// Package writeback takes edits of a view, and gives the changes to the files of its models.
//
// Start reading at [Apply]. It plans the edits on a draft of the model by the backward rules, has the files patched,
// and then tries the result: the patched files must read as the draft, and their view must show what was asked for.
// It writes nothing itself.
package writeback

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/internal/objects/identity"
	"neojoin/internal/source"
	"neojoin/runtime"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

// A Subject is a view with what it was made from.
type Subject struct {
	View    *runtime.View
	Grammar *compiler.Grammar
	Reading xmi.Reading
	Files   xmi.PatchConfig
	Random  io.Reader // for new IDs

	// Try returns the models and the view that some files would give with other bytes, or else errors.
	Try func(context.Context, []*xmi.Patch) (*model.Model, *runtime.View, []source.Diagnostic, error)
}

// An Outcome tells what some edits would do.
type Outcome struct {
	Files []*xmi.Patch // nil unless the edits are accepted

	Changes     []source.Related // to the models
	Follows     []source.Related // other values of the view that change
	SideEffects []source.Related

	Refusal *Refusal // nil if the edits are accepted
}

// A Refusal is an error in the edits, or the reason for which they change nothing.
type Refusal struct {
	source.Diagnostic
	Choices []Choice // for an ambiguous edit
}

// A Choice is one way to complete an ambiguous edit.
type Choice struct {
	Member string // of the edit's JSON object, as in `"sources": ["block"]`
	Label  string
}

func (r *Refusal) Error() string { return r.Message }

func refusef(at source.Location, code source.Code, format string, args ...any) *Refusal {
	return &Refusal{Diagnostic: at.Diagnosticf(source.Error, code, format, args...)}
}

// refusals keeps the first of those with the gravest code.
type refusals struct{ refusal *Refusal }

func (all *refusals) add(r *Refusal) {
	rank := func(r *Refusal) int {
		return slices.Index([]source.Code{CodeBadEdit, CodeStale, CodeNotWritable, CodeAmbiguous, CodeSideEffect}, r.Code)
	}
	if r != nil && (all.refusal == nil || rank(r) < rank(all.refusal)) {
		all.refusal = r
	}
}

// Edits are those of one transaction, on the objects of one view.
type Edits struct {
	list []edit
	at   source.Location // of them all
	kept []model.ID      // the objects that an edited file has taken out of their containers, but still has
	refusals
}

// An edit names an object by its ID in the view. The objects that edits create follow those, in their order.
type edit struct {
	op     operation
	at     source.Location
	object model.ID
	query  *viewdef.Query

	fields  []field // one to set, add or remove; any number to create
	into    map[string]string
	sources []string

	implied bool // nobody has asked for this deletion, other than by leaving the object out of a file
}

type operation string

const (
	opSet    operation = "set"
	opAdd    operation = "add"
	opRemove operation = "remove"
	opCreate operation = "create"
	opDelete operation = "delete"
)

// A field is a value for a feature of an object of query, which may be a target pattern of the edit's.
type field struct {
	at      source.Location
	query   *viewdef.Query
	feature *ecore.Feature
	value   value.Value
}

func (f field) String() string { return f.query.Class.Name + "." + f.feature.Name }

func (f field) definition() *viewdef.Feature {
	return f.query.Features[slices.IndexFunc(f.query.Features, func(d *viewdef.Feature) bool { return d.Target == f.feature })]
}

// Apply finds out what the edits would do. It fails only if ctx ends.
func Apply(ctx context.Context, s Subject, edits *Edits, allowSideEffects bool) (*Outcome, error) {
	p := newPlan(ctx, s, edits)
	if p.refusal == nil {
		p.applyAll()
	}
	outcome := &Outcome{}
	var patches *xmi.Patches
	if p.refusal == nil {
		patches = p.patch()
	}
	if p.refusal == nil {
		if err := p.try(patches.Files); err != nil {
			return nil, err
		}
	}
	if p.refusal == nil {
		outcome = &Outcome{Changes: p.changes(patches), Follows: p.follows, SideEffects: p.sideEffects(patches)}
		if n := len(outcome.SideEffects); n > 0 && !allowSideEffects {
			p.add(refusef(edits.at, CodeSideEffect, "the edits have side effects, which need consent; the first: %s", outcome.SideEffects[0].Message))
			p.refusal.Related = outcome.SideEffects
		} else {
			outcome.Files = patches.Files
		}
	}
	outcome.Refusal = p.refusal
	return outcome, ctx.Err()
}

func (p *plan) patch() *xmi.Patches {
	patches, err := p.Reading.Patch(p.draft, p.xmiIDs, p.Files)
	if cause, ok := errors.AsType[*xmi.UnwritableError](err); ok {
		code := CodeNotWritable
		if cause.Stale {
			code = CodeStale
		}
		p.add(refusef(p.edits.at, code, "%s", cause.Cause))
		p.refusal.Related = []source.Related{{Location: cause.Location, Message: "it is here"}}
	}
	return patches
}

// Refusal returns one for all the edits.
func (e *Edits) Refusal(code source.Code, message string) *Refusal {
	return refusef(e.at, code, "%s", message)
}

func (s Subject) keys() *identity.Keys { return identity.NewKeys(identity.Of(s.View)) }

// show spells a value for a message.
func show(v value.Value, describe func(model.ID) string) string {
	if v.Kind() == value.KindString {
		return fmt.Sprintf("%.200q", v.Text())
	}
	return fmt.Sprintf("%.200s", value.Append(nil, v, describe))
}
