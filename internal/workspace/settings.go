package workspace

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"neojoin/internal/source"
)

// Settings are what flags or an editor choose. What they leave open is decided by the nearest
// neojoin.toml, and then by discovery.
type Settings struct {
	// Root is the folder up to which discovery widens; see [CommandLineRoot].
	// If it does not hold the query, discovery stays in and below the query's folder.
	Root string
	// Base is the folder at which relative paths in these settings start.
	// The default is Root, or else the query's folder.
	Base string

	Metamodels []string // folders, files and archives; an entry may list several, separated by ";"
	Instances  []string // likewise
	Parameters map[string]string
	Portable   *bool // nil leaves it to neojoin.toml

	MaxObjects, MaxValueSize int // zero for the runtime's defaults
}

// ParseParameters parses lists such as "a=1,b=x". Later values replace earlier ones.
// A comma is part of a value unless a name and "=" follow it.
func ParseParameters(lists ...string) (map[string]string, error) {
	parameters := map[string]string{}
	for _, list := range lists {
		last := ""
		for item := range strings.SplitSeq(list, ",") {
			name, text, assigns := strings.Cut(item, "=")
			switch name = strings.TrimSpace(name); {
			case assigns && name != "" && !strings.Contains(name, " "):
				parameters[name], last = text, name
			case last != "":
				parameters[last] += "," + item
			case strings.TrimSpace(item) != "":
				return nil, fmt.Errorf("%q gives no parameter a value; write NAME=VALUE, as in a=1,b=x", item)
			}
		}
	}
	return parameters, nil
}

// A config is what one source of settings chooses, or several together.
type config struct {
	metamodels, instances []pathEntry
	arguments             map[string]argument
	portable              *bool
	diagnostics           []source.Diagnostic
}

// A pathEntry is one folder, file or archive of a model path.
type pathEntry struct {
	path    string
	written source.Location
}

// An argument is the value of a parameter, as text.
type argument struct {
	text    string
	base    string          // where it starts if it is a relative path
	written source.Location // zero unless it is in neojoin.toml
}

func splitPath(base, list string, written source.Location) []pathEntry {
	var entries []pathEntry
	for path := range strings.SplitSeq(list, ";") {
		if path = strings.TrimSpace(path); path != "" {
			entries = append(entries, pathEntry{resolve(base, path), written})
		}
	}
	return entries
}

// over returns the choices of s, and those of the file where s has none.
func (s Settings) over(file *config, base, query string) config {
	choose := func(lists []string, fallback []pathEntry) []pathEntry {
		if entries := splitPath(base, strings.Join(lists, ";"), source.Location{Path: query}); len(entries) > 0 {
			return entries
		}
		return fallback
	}
	c := config{
		metamodels:  choose(s.Metamodels, file.metamodels),
		instances:   choose(s.Instances, file.instances),
		arguments:   map[string]argument{},
		portable:    file.portable,
		diagnostics: slices.Clip(file.diagnostics),
	}
	maps.Copy(c.arguments, file.arguments)
	for name, text := range s.Parameters {
		c.arguments[name] = argument{text: text, base: base}
	}
	if s.Portable != nil {
		c.portable = new(*s.Portable)
	}
	return c
}
