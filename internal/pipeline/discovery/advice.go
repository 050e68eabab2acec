package discovery

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
)

// place says where a pass looks, to follow "not found".
func (p *pass) place() string {
	switch {
	case len(p.entries) > 0:
		return "in " + p.enumerate(pathsOfEntries(p.entries))
	case len(p.Rings) == 0:
		return "since this text has no folder to search"
	case p.cut:
		return "before the search of " + strconv.Quote(p.root()) + " reached its limit"
	}
	return "in or below " + strconv.Quote(p.root())
}

func (p Place) root() string { return p.Rings[len(p.Rings)-1] }

func pathsOfEntries(entries []config.Entry) []string {
	paths := make([]string, len(entries))
	for i, entry := range entries {
		paths[i] = entry.Path
	}
	return paths
}

// Quote spells a path for a message. If it is near, it starts at the working folder, or in an editor at the query's.
func (p Place) Quote(path string) string {
	from, near := p.base, p.base
	if p.inEditor && len(p.Rings) > 0 {
		from, near = p.Rings[0], p.root()
	}
	if rel, err := filepath.Rel(from, path); err == nil && rel != "." && files.Within(near, path) {
		path = rel
	}
	return strconv.Quote(filepath.ToSlash(path))
}

func (p Place) enumerate(paths []string) string {
	const shown = 6
	var quoted []string
	for _, path := range paths[:min(len(paths), shown)] {
		quoted = append(quoted, p.Quote(path))
	}
	if len(paths) > shown {
		quoted = append(quoted, fmt.Sprintf("%d more", len(paths)-shown))
	}
	if last := len(quoted) - 1; last > 0 {
		return strings.Join(quoted[:last], ", ") + " and " + quoted[last]
	}
	return strings.Join(quoted, "")
}

// howToName says how to make paths the model path of a pass. It names the one source of settings that takes effect.
func (p *pass) howToName(paths ...string) string {
	key, flag, setting := "metamodels", "-m", "metaModelSearchPath"
	if p.sought == inInstances {
		key, flag, setting = "instances", "-i", "instanceModelSearchPath"
	}
	if len(paths) == 0 {
		return fmt.Sprintf("with %s in %s, the flag %s or the setting %s", key, config.FileName, flag, setting)
	}
	asFlag := strconv.Quote(strings.Join(relativeTo(p.base, paths), ";"))
	overridden := len(p.entries) > 0 && !p.entries[0].InFile() || len(p.Rings) == 0
	switch {
	case overridden && p.inEditor:
		return fmt.Sprintf("with the setting %s = %s", setting, asFlag)
	case overridden:
		return fmt.Sprintf("with %s %s", flag, asFlag)
	}
	file := p.ConfigPath
	if file == "" {
		file = filepath.Join(p.Rings[0], config.FileName)
	}
	var quoted []string
	for _, path := range relativeTo(filepath.Dir(file), paths) {
		quoted = append(quoted, strconv.Quote(path))
	}
	advice := fmt.Sprintf("with %s = [%s] in %s", key, strings.Join(quoted, ", "), strings.Trim(p.Quote(file), `"`))
	if !p.inEditor {
		advice += fmt.Sprintf(", or with %s %s", flag, asFlag)
	}
	return advice
}

// relativeTo spells paths as they start at a folder, each once.
func relativeTo(dir string, paths []string) []string {
	var spelled []string
	for _, path := range paths {
		if rel, err := filepath.Rel(dir, path); err == nil {
			path = rel
		}
		if path = filepath.ToSlash(path); !slices.Contains(spelled, path) {
			spelled = append(spelled, path)
		}
	}
	return spelled
}
