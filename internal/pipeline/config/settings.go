// Package config reads neojoin.toml, and merges it with what flags or an editor choose.
package config

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/internal/base/files"
	"neojoin/internal/source"
)

// Settings are what flags or an editor choose. What they leave open is decided by the nearest
// neojoin.toml, and then by discovery.
type Settings struct {
	// Root is the folder up to which discovery widens.
	// If it does not hold the query, discovery stays in and below the query's folder.
	Root string
	// Base is the folder at which relative paths in these settings start.
	// The default is Root, or else the query's folder.
	Base string
	// FromFlags tells that messages should speak of flags, and spell paths from Base.
	FromFlags bool

	Metamodels []string // folders, files and archives; an entry may list several, separated by ";"
	Instances  []string // likewise
	Parameters map[string]string
	Paths      map[string]string // the folder or archive for each prefix of URIs
	Namespaces map[string]string // the nsURI of the metamodel for each namespace in files

	Portable, Strict, Subclasses *bool // nil leaves it to neojoin.toml
	StrictByDefault              bool  // where neither Strict nor neojoin.toml tells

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

// A Config is what one source of settings chooses, or several together.
type Config struct {
	Metamodels, Instances []Entry
	Arguments             map[string]Argument
	Mappings              map[string]files.Mapping // by prefix
	Namespaces            map[string]string
	Diagnostics           []source.Diagnostic

	portable, strict, subclasses *bool
}

func newConfig() Config {
	return Config{Arguments: map[string]Argument{}, Mappings: map[string]files.Mapping{}, Namespaces: map[string]string{}}
}

// Portable reports whether each use of an extension is an error.
func (c *Config) Portable() bool { return c.portable != nil && *c.portable }

// Strict reports whether each flaw in a model is an error.
func (c *Config) Strict() bool { return c.strict != nil && *c.strict }

// Subclasses reports whether each source takes the instances of subclasses too.
func (c *Config) Subclasses() bool { return c.subclasses != nil && *c.subclasses }

// An Entry is one folder, file or archive of a model path.
type Entry struct {
	Path    string
	Written source.Location // has no line unless it is in neojoin.toml
}

// InFile reports whether neojoin.toml has the entry, and not a flag or an editor.
func (e Entry) InFile() bool { return e.Written.Start.Line > 0 }

// An Argument is the value of a parameter, as text.
type Argument struct {
	Text    string
	Base    string          // where it starts if it is a relative path
	Written source.Location // zero unless it is in neojoin.toml
}

func splitPath(base, list string, written source.Location) []Entry {
	var entries []Entry
	for path := range strings.SplitSeq(list, ";") {
		if path = strings.TrimSpace(path); path != "" {
			entries = append(entries, Entry{files.UserPath(base, path), written})
		}
	}
	return entries
}

// newMapping maps a prefix to a URI, or to a path that starts at the folder base.
func newMapping(base, prefix, target string) files.Mapping {
	if !files.IsURI(target) {
		path := files.UserPath(base, target)
		if target = files.URI(path); strings.EqualFold(filepath.Ext(strings.TrimSuffix(path, "!")), ".jar") {
			target = "archive:" + strings.TrimSuffix(target, "!") + "!/"
		}
	}
	return files.Mapping{Prefix: prefix, Target: target, From: filepath.Join(base, FileName)}
}

// Over returns the choices of s for a query, and those of the file where s has none. Its paths start at base.
func (s Settings) Over(file *Config, base, query string) Config {
	choose := func(lists []string, fallback []Entry) []Entry {
		if entries := splitPath(base, strings.Join(lists, ";"), source.Location{Path: query}); len(entries) > 0 {
			return entries
		}
		return fallback
	}
	c := newConfig()
	c.Metamodels, c.Instances = choose(s.Metamodels, file.Metamodels), choose(s.Instances, file.Instances)
	c.Diagnostics = slices.Clip(file.Diagnostics)
	c.portable = new(*cmp.Or(s.Portable, file.portable, new(false)))
	c.strict = new(*cmp.Or(s.Strict, file.strict, &s.StrictByDefault))
	c.subclasses = new(*cmp.Or(s.Subclasses, file.subclasses, new(false)))
	maps.Copy(c.Arguments, file.Arguments)
	for name, text := range s.Parameters {
		c.Arguments[name] = Argument{Text: text, Base: base}
	}
	maps.Copy(c.Mappings, file.Mappings)
	for prefix, target := range s.Paths {
		c.Mappings[prefix] = newMapping(base, prefix, target)
	}
	maps.Copy(c.Namespaces, file.Namespaces)
	maps.Copy(c.Namespaces, s.Namespaces)
	return c
}
