package workspace

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/viewdef"
	"neojoin/internal/base/atomicfile"
	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/discovery"
	"neojoin/internal/source"
)

// Argument returns the text that is given for a parameter.
func (a *Analysis) Argument(name string) (text string, given bool) {
	argument, given := a.search.Arguments[name]
	return argument.Text, given
}

// TakesFile reports whether the value of a parameter names a file with objects.
func (a *Analysis) TakesFile(name string) bool {
	return slices.ContainsFunc(a.Result.Definition.Params, func(p *viewdef.Param) bool {
		_, isClass := p.Type.(*ecore.Class)
		return isClass && p.Var.Name == name
	})
}

// SetParameters stores values in the query's neojoin.toml, and returns its path. An absolute path becomes a relative one.
func (a *Analysis) SetParameters(values map[string]string) (path string, err error) {
	return a.rewriteConfig(func(dir, text string) (_ string, err error) {
		for _, name := range slices.Sorted(maps.Keys(values)) {
			if _, overruled := a.settings.Parameters[name]; overruled {
				return "", fmt.Errorf("the editor's setting parameters has %s, and comes first; change it there", name)
			}
			v := values[name]
			if a.TakesFile(name) && filepath.IsAbs(v) {
				v = relativeTo(dir, v)
			}
			if text, err = config.Set(text, "parameters", name, config.Quote(v)); err != nil {
				return "", err
			}
		}
		return text, nil
	})
}

// OpenChoices returns the errors that a choice of instance models would mend. The Related of one are the files that compete.
func (e *Evaluation) OpenChoices() []source.Diagnostic {
	return slices.DeleteFunc(slices.Clone(e.Diagnostics), func(d source.Diagnostic) bool {
		return d.Code != discovery.CodeMissingModel && d.Code != discovery.CodeCompetingModels
	})
}

// ChooseModels makes some files instance models in the query's neojoin.toml, and returns its path.
// The models that the query has found so far stay, unless they compete with these.
func (e *Evaluation) ChooseModels(chosen []string) (path string, err error) {
	a, paths := e.Analysis, slices.Clone(e.chosen)
	if len(a.search.Instances) > 0 {
		paths = nil
	}
	for _, entry := range a.search.Instances {
		if paths = append(paths, entry.Path); !entry.InFile() {
			return "", errors.New("the editor's setting instanceModelSearchPath comes before " + config.FileName + "; add the file there")
		}
	}
	for _, d := range e.OpenChoices() {
		competes := func(path string) bool {
			return slices.ContainsFunc(d.Related, func(r source.Related) bool { return r.Location.Path == path })
		}
		if slices.ContainsFunc(chosen, competes) {
			paths = slices.DeleteFunc(paths, competes)
		}
	}
	return a.rewriteConfig(func(dir, text string) (string, error) {
		var quoted []string
		for _, path := range append(paths, chosen...) {
			if entry := config.Quote(relativeTo(dir, path)); !slices.Contains(quoted, entry) {
				quoted = append(quoted, entry)
			}
		}
		return config.Set(text, "", "instances", "["+strings.Join(quoted, ", ")+"]")
	})
}

func relativeTo(dir, path string) string {
	relative, _ := filepath.Rel(dir, path)
	return filepath.ToSlash(cmp.Or(relative, path))
}

// rewriteConfig changes the file that holds for the query, or makes one beside it.
func (a *Analysis) rewriteConfig(change func(dir, text string) (string, error)) (string, error) {
	if len(a.search.Rings) == 0 {
		return "", errors.New("the query has no folder for a " + config.FileName + "; save it first")
	}
	path := cmp.Or(a.search.ConfigPath, filepath.Join(a.search.Rings[0], config.FileName))
	data, err := os.ReadFile(path)
	text, marked := strings.CutPrefix(string(data), "\uFEFF")
	if err == nil && !a.search.Peek(path).SameVersion(files.Stat(path)) {
		err = errors.New("it has unsaved changes")
	} else if err == nil || errors.Is(err, fs.ErrNotExist) {
		text, err = change(filepath.Dir(path), text)
	}
	if marked {
		text = "\uFEFF" + text
	}
	if err == nil {
		err = atomicfile.Write(path, nil, func(w io.Writer) error { _, err := io.WriteString(w, text); return err })
	}
	if err != nil {
		return "", fmt.Errorf("%s is not changed: %w", path, err)
	}
	return path, nil
}
