package config

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"neojoin/internal/base/files"
	"neojoin/internal/base/suggest"
	"neojoin/internal/source"
)

// FileName is the name of the configuration file.
const FileName = "neojoin.toml"

var (
	plainKeys  = []string{"metamodels", "instances", "portable", "strict", "subclasses"}
	tableNames = []string{"parameters", "paths", "namespaces"}
)

// IsKey reports whether the file has a setting or a table of that name.
func IsKey(name string) bool {
	return slices.Contains(plainKeys, name) || slices.Contains(tableNames, name)
}

// A configReader goes over the syntax tree of a neojoin.toml, since decoded values have no place.
type configReader struct {
	Config
	file *source.File
}

// A configKey is one part of a dotted key, or of the name of the table that it is in.
type configKey struct {
	name string
	at   source.Location
}

type derivedKey struct{}

// Read returns what is usable in a file, with errors for the rest. The caller must not change it.
func Read(f *files.File) *Config {
	return files.Derive(f, derivedKey{}, func() *Config { return read(f) })
}

func read(f *files.File) *Config {
	file, diagnostics := f.Text(codeInvalidConfiguration, "configuration")
	if file == nil {
		return &Config{Diagnostics: diagnostics}
	}
	// TOML knows no lone CR. The replacement keeps lines and columns.
	text := strings.ReplaceAll(strings.ReplaceAll(file.Text, "\r\n", "\n"), "\r", "\n")
	r := &configReader{Config: newConfig(), file: source.NewFile(f.Path, text)}
	if err := toml.Unmarshal([]byte(text), new(map[string]any)); err != nil {
		r.syntaxError(err)
	} else {
		r.expressions()
	}
	return &r.Config
}

func (r *configReader) syntaxError(err error) {
	at, cause, hint := source.Location{Path: r.file.Path}, strings.TrimPrefix(err.Error(), "toml: "), ""
	if bad, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, column := bad.Position()
		offset := r.file.Offset(source.Position{Line: line, Column: column}, source.Bytes)
		at = r.file.Location(source.Span{Start: offset, End: offset})
		found, _ := utf8.DecodeRuneInString(r.file.Text[offset:])
		if found >= utf8.RuneSelf && offset < len(r.file.Text) { // the library names only its first byte
			cause = fmt.Sprintf("unexpected character %#U", found)
		}
		switch text := r.file.Line(line); {
		case found >= utf8.RuneSelf && unicode.IsSpace(found):
			hint = "; write a plain space"
		case strings.Contains(text, `\`):
			hint = `; write a path with "/", or in single quotes`
		case strings.ContainsAny(text, "“”„‘’"):
			hint = `; write plain quotes (")`
		case strings.Contains(text, "=") && !strings.ContainsAny(text, `"'`):
			hint = "; text needs quotes"
		}
	}
	r.fail(at, "this is not valid TOML: %s%s", cause, hint)
}

func (r *configReader) expressions() {
	var p unstable.Parser
	p.Reset([]byte(r.file.Text))
	var table []configKey
	usable := true
	for p.NextExpression() {
		switch e := p.Expression(); {
		case e.Kind != unstable.KeyValue:
			table = r.keys(nil, e)
			if usable = e.Kind == unstable.Table && len(table) == 1 && slices.Contains(tableNames, table[0].name); !usable {
				r.fail(table[0].at, "the tables are [parameters], [paths] and [namespaces]; the other settings stand above them, without a heading")
			}
		case usable:
			r.keyValue(table, e)
		}
	}
}

func (r *configReader) keys(outer []configKey, n *unstable.Node) []configKey {
	keys := outer[:len(outer):len(outer)]
	for it := n.Key(); it.Next(); {
		keys = append(keys, configKey{string(it.Node().Data), r.place(it.Node(), source.Location{})})
	}
	return keys
}

// place returns where n is. The parser does not know that of every kind of node.
func (r *configReader) place(n *unstable.Node, fallback source.Location) source.Location {
	if n.Raw.Length == 0 {
		return fallback
	}
	return r.file.Location(source.Span{Start: int(n.Raw.Offset), End: int(n.Raw.Offset + n.Raw.Length)})
}

func (r *configReader) keyValue(table []configKey, n *unstable.Node) {
	keys, value := r.keys(table, n), n.Value()
	first, last := keys[0], keys[len(keys)-1]
	at := r.place(value, last.at)
	flag := map[string]**bool{"portable": &r.portable, "strict": &r.strict, "subclasses": &r.subclasses}[first.name]
	switch {
	case slices.Contains(tableNames, first.name) && len(keys) == 1 && value.Kind == unstable.InlineTable:
		for it := value.Children(); it.Next(); {
			r.keyValue(keys, it.Node())
		}
	case first.name == "parameters" && len(keys) == 2:
		r.argument(last.name, value, at)
	case first.name == "parameters":
		r.fail(at, "write parameters as a line [parameters] with one name = value on each line below it")
	case first.name == "paths" || first.name == "namespaces":
		r.pair(keys, value, at)
	case first.name == "metamodels" && len(keys) == 1:
		r.Metamodels = r.paths(first.name, value, at)
	case first.name == "instances" && len(keys) == 1:
		r.Instances = r.paths(first.name, value, at)
	case flag != nil && len(keys) == 1 && value.Kind == unstable.Bool:
		*flag = new(string(value.Data) == "true")
	case flag != nil:
		r.fail(at, "%s must be true or false, without quotes", first.name)
	default:
		r.unknownKey(keys)
	}
}

// pair reads a line of [paths] or [namespaces].
func (r *configReader) pair(keys []configKey, value *unstable.Node, at source.Location) {
	table, key, text := keys[0].name, keys[len(keys)-1], string(value.Data)
	example := `"pathmap://LIBRARIES/" = "lib/defaults"`
	if table == "namespaces" {
		example = `"http://example.org/shop/1.0" = "http://example.org/shop/2.0"`
	}
	switch {
	case len(keys) == 2 && slices.Contains(plainKeys, key.name):
		r.fail(key.at, "%s is a setting of its own; move this line above [%s]", key.name, table)
	case len(keys) != 2 || value.Kind != unstable.String || strings.TrimSpace(text) == "":
		r.fail(at, "each line below [%s] has two strings in quotes, as in %s", table, example)
	case table == "namespaces":
		r.Namespaces[key.name] = text
	case !files.IsURI(key.name):
		r.fail(key.at, "%q is not the start of a URI; write a line such as %s", key.name, example)
	case !r.refusesControl(text, at):
		r.Mappings[key.name] = newMapping(filepath.Dir(r.file.Path), key.name, strings.ReplaceAll(text, `\`, "/"))
	}
}

func (r *configReader) refusesControl(path string, at source.Location) bool {
	found := strings.ContainsFunc(strings.TrimSpace(path), unicode.IsControl)
	if found {
		r.fail(at, `the path %q holds a control character, since "\" starts an escape; write it with "/"`, path)
	}
	return found
}

func (r *configReader) unknownKey(keys []configKey) {
	name := keys[0].name
	for _, key := range keys[1:] {
		name += "." + key.name
	}
	hint := suggest.Hint(name, slices.Concat(plainKeys, tableNames))
	if hint == "" {
		hint = "; the settings are " + strings.Join(plainKeys, ", ") + ", [parameters], [paths] and [namespaces]"
	}
	r.fail(keys[0].at, "unknown setting %q%s", name, hint)
}

func (r *configReader) paths(key string, value *unstable.Node, at source.Location) []Entry {
	text := string(value.Data)
	switch {
	case value.Kind == unstable.Array:
		var entries []Entry
		for it := value.Children(); it.Next(); {
			entries = append(entries, r.paths(key, it.Node(), r.place(it.Node(), at))...)
		}
		return entries
	case value.Kind != unstable.String:
		r.fail(at, `%s must be a path or a list of paths, as in %[1]s = ["models"]`, key)
	case !r.refusesControl(text, at):
		// The file is shared among systems, so a path from Windows must work on all.
		return splitPath(filepath.Dir(r.file.Path), strings.ReplaceAll(text, `\`, "/"), at)
	}
	return nil
}

func (r *configReader) argument(name string, value *unstable.Node, at source.Location) {
	text := string(value.Data)
	switch value.Kind {
	case unstable.Array, unstable.InlineTable:
		if name == "metamodels" || name == "instances" {
			r.fail(at, "here %s is a parameter; move this line above [parameters]", name)
		} else {
			r.fail(at, "the parameter %s must be a string, a number, true or false; for objects, name their XMI file", name)
		}
		return
	case unstable.Integer:
		n, _ := strconv.ParseInt(text, 0, 64) // Unmarshal has checked it
		text = strconv.FormatInt(n, 10)
	case unstable.Float:
		text = strings.NewReplacer("_", "", "inf", "Infinity", "nan", "NaN").Replace(text)
	}
	r.Arguments[name] = Argument{text, filepath.Dir(r.file.Path), at}
}

func (r *configReader) fail(at source.Location, format string, args ...any) {
	r.Diagnostics = append(r.Diagnostics, at.Diagnosticf(source.Error, codeInvalidConfiguration, format, args...))
}
