package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/atomicfile"
	"neojoin/internal/pipeline/discovery"
	"neojoin/lsp/internal/insight"
	"neojoin/lsp/internal/session"
	"neojoin/runtime/render"
	"neojoin/runtime/xmi"
)

type written struct {
	Command string  `json:"command"`
	URI     string  `json:"uri"`
	Target  uri.URI `json:"target"`
	Path    string  `json:"path"`
	Text    string  `json:"text"`
}

// write runs one of the commands that write a file.
func (s *server) write(ctx context.Context, o *order, hold *session.Hold) (any, error) {
	what, suffix, write := "view", discovery.ViewSuffix, writeView
	switch {
	case o.command == commandGenerate:
		what, suffix, write = "view type", ".view.ecore", writeViewType
	case o.Format == "csv" && o.Query == "":
		return nil, invalidParams(`a CSV file has the objects of one class; name it with "query"`)
	case o.Format == "csv":
		what, suffix, write = "table", "."+portableName(o.Query)+".csv", o.writeTable
	case o.Format != "" && o.Format != "xmi":
		return nil, invalidParams("the format must be xmi or csv, not %q", o.Format)
	}
	target, err := o.target(suffix)
	if err != nil {
		return nil, err
	}
	if err := write(ctx, hold, target); err != nil {
		return nil, fmt.Errorf("the %s was not written: %w", what, err)
	}
	text := fmt.Sprintf("Wrote the %s to %s.", what, target)
	if !s.client.preview {
		s.showMessage(protocol.MessageTypeInfo, text)
	}
	return &written{o.command, o.URI, uri.File(target), target, text}, nil
}

// target returns the path to write to.
func (o *order) target(suffix string) (string, error) {
	path := o.Path
	if strings.HasPrefix(path, "file:") {
		var err error
		if path, err = parsePath(path); err != nil {
			return "", err
		}
	}
	isFolder := o.Path == "" || os.IsPathSeparator(o.Path[len(o.Path)-1])
	if !filepath.IsAbs(path) {
		if !filepath.IsAbs(o.file) {
			return "", invalidParams("the query has no file to write beside; save it first, or give an absolute path")
		}
		path = filepath.Join(filepath.Dir(o.file), path)
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		if !info.IsDir() { // such as the server's own standard output
			return "", invalidParams("%s is neither a file nor a folder", path)
		}
		isFolder = true
	}
	if isFolder {
		path = filepath.Join(path, portableName(stem(o.file))+suffix)
	}
	if strings.EqualFold(filepath.Ext(path), ".nj") {
		return "", invalidParams("%s is the name of a query; choose one that ends in %s", path, filepath.Ext(suffix))
	}
	return filepath.Clean(path), nil
}

func writeView(ctx context.Context, hold *session.Hold, target string) error {
	run, err := hold.Evaluate(ctx)
	if err != nil {
		return err
	}
	if run.View == nil {
		return errors.New(insight.FirstError(run.Diagnostics))
	}
	return atomicfile.Write(target, run.Inputs(), func(w io.Writer) error { return xmi.Write(w, run.View.Model, target) })
}

func (o *order) writeTable(ctx context.Context, hold *session.Hold, target string) error {
	run, err := hold.Evaluate(ctx)
	if err != nil {
		return err
	} else if run.View == nil {
		return errors.New(insight.FirstError(run.Diagnostics))
	}
	q := insight.Find(run.View.Definition, o.Query)
	if q == nil {
		return unknownClass(run.View.Definition, o.Query)
	}
	return atomicfile.Write(target, run.Inputs(), func(w io.Writer) error { return render.WriteCSV(w, run.View, q) })
}

// writeViewType waits for the run too, which alone knows the instance models that must not be overwritten.
func writeViewType(ctx context.Context, hold *session.Hold, target string) error {
	run, err := hold.Evaluate(ctx)
	if err != nil {
		return err
	}
	if reason := insight.FirstError(run.Analysis.Diagnostics); reason != "" {
		return errors.New(reason)
	}
	return atomicfile.Write(target, run.Inputs(), func(w io.Writer) error { return ecore.Write(w, run.Analysis.Result.Definition.ViewType) })
}
