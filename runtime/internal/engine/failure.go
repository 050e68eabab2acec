package engine

import (
	"errors"
	"fmt"
	"slices"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/internal/source"
	"neojoin/runtime/internal/eval"
)

// A failure ends a family, and is reported to the user.
type failure struct{ source.Diagnostic }

func (f *failure) Error() string { return f.Message }

func (f *family) failf(code source.Code, format string, args ...any) error {
	return &failure{f.run.errorf(f.span, code, nil, format, args...)}
}

func (f *family) internalError(format string, args ...any) error {
	return f.failf(codeEngine, "internal error: %s; please report this", fmt.Sprintf(format, args...))
}

// errorf returns an error in the query, which points at the source objects that cause it.
func (r *run) errorf(span source.Span, code source.Code, objects []ID, format string, args ...any) source.Diagnostic {
	d := r.grammar.Plan.Definition.File.Location(span).Diagnosticf(source.Error, code, format, args...)
	for _, id := range culprits(objects) {
		if location := r.model.Location(id); location.Path != "" {
			d.Related = append(d.Related, source.Related{Location: location, Message: r.model.Describe(id)})
		}
	}
	return d
}

// maxCulprits bounds the objects that one message names.
const maxCulprits = 6

// culprits returns the first few distinct objects.
func culprits(objects []ID) []ID {
	var first []ID
	for _, id := range objects {
		if id != value.NoID && !slices.Contains(first, id) {
			if first = append(first, id); len(first) == maxCulprits {
				break
			}
		}
	}
	return first
}

func (r *run) describe(objects []ID) string {
	var labels []string
	for _, id := range culprits(objects) {
		labels = append(labels, r.model.Describe(id))
	}
	return operator.Enumerate(labels)
}

// blame turns the error of an expression into a failure that names the objects it was evaluated for.
func (f *family) blame(err error, objects []ID) error {
	var cause *eval.Error
	if f.maintained != nil || !errors.As(err, &cause) {
		return err
	}
	if cause.Flaw != nil {
		d := f.run.errorf(cause.Span, cause.Flaw.Code, nil, "%s", cause.Cause)
		if at := cause.Flaw.Location(); at.Path != "" {
			d.Related = []source.Related{{Location: at, Message: "the flaw is here"}}
		}
		return &failure{d}
	}
	if cause.Objects != nil {
		return &failure{f.run.errorf(cause.Span, codeEvaluation, cause.Objects, "%s", cause.Cause)}
	}
	message := cause.Cause
	if names := f.run.describe(objects); names != "" {
		message += " (for " + names + ")"
	}
	return &failure{f.run.errorf(cause.Span, codeEvaluation, objects, "%s", message)}
}

func objectsAt(nodes []*node) []ID {
	objects := make([]ID, len(nodes))
	for i, n := range nodes {
		objects[i] = n.id
	}
	return objects
}
