package workspace

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"neojoin/internal/source"
	"neojoin/internal/suggest"
)

const configName = "neojoin.toml"

var configKeys = []string{"metamodels", "instances", "portable", "parameters"}

// A configReader goes over the syntax tree of a neojoin.toml, since decoded values have no place.
type configReader struct {
	config
	file *source.File
}

// A configKey is one part of a dotted key, or of the name of the table that it is in.
type configKey struct {
	name string
	at   source.Location
}

// readConfig returns what is usable in the file, with errors for the rest.
func readConfig(path string) *config {
	file, diagnostics := readText(path, codeInvalidConfiguration, "configuration")
	if file == nil {
		return &config{diagnostics: diagnostics}
	}
	// TOML knows no lone CR. The replacement keeps lines and columns.
	text := strings.ReplaceAll(strings.ReplaceAll(file.Text, "\r\n", "\n"), "\r", "\n")
	r := &configReader{config: config{arguments: map[string]argument{}}, file: source.NewFile(path, text)}
	if err := toml.Unmarshal([]byte(text), new(map[string]any)); err != nil {
		r.syntaxError(err)
	} else {
		r.expressions()
	}
	return &r.config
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
			if usable = e.Kind == unstable.Table && len(table) == 1 && table[0].name == "parameters"; !usable {
				r.fail(table[0].at, "the only table is [parameters]; the other settings stand above it, without a heading")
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
	switch {
	case first.name == "parameters" && len(keys) == 1 && value.Kind == unstable.InlineTable:
		for it := value.Children(); it.Next(); {
			r.keyValue(keys, it.Node())
		}
	case first.name == "parameters" && len(keys) == 2:
		r.argument(last.name, value, at)
	case first.name == "parameters":
		r.fail(at, "write parameters as a line [parameters] with one name = value on each line below it")
	case first.name == "metamodels" && len(keys) == 1:
		r.metamodels = r.paths(first.name, value, at)
	case first.name == "instances" && len(keys) == 1:
		r.instances = r.paths(first.name, value, at)
	case first.name == "portable" && len(keys) == 1 && value.Kind == unstable.Bool:
		r.portable = new(string(value.Data) == "true")
	case first.name == "portable":
		r.fail(at, "portable must be true or false, without quotes")
	default:
		r.unknownKey(keys)
	}
}

func (r *configReader) unknownKey(keys []configKey) {
	name := keys[0].name
	for _, key := range keys[1:] {
		name += "." + key.name
	}
	hint := suggest.Hint(name, configKeys)
	if hint == "" {
		hint = "; the settings are metamodels, instances, portable and [parameters]"
	}
	r.fail(keys[0].at, "unknown setting %q%s", name, hint)
}

func (r *configReader) paths(key string, value *unstable.Node, at source.Location) []pathEntry {
	text := string(value.Data)
	switch {
	case value.Kind == unstable.Array:
		var entries []pathEntry
		for it := value.Children(); it.Next(); {
			entries = append(entries, r.paths(key, it.Node(), r.place(it.Node(), at))...)
		}
		return entries
	case value.Kind != unstable.String:
		r.fail(at, `%s must be a path or a list of paths, as in %[1]s = ["models"]`, key)
	case strings.ContainsFunc(strings.TrimSpace(text), unicode.IsControl):
		r.fail(at, `the path %q holds a control character, since "\" starts an escape; write it with "/"`, text)
	default:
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
	r.arguments[name] = argument{text, filepath.Dir(r.file.Path), at}
}

func (r *configReader) fail(at source.Location, format string, args ...any) {
	r.diagnostics = append(r.diagnostics, at.Diagnosticf(source.Error, codeInvalidConfiguration, format, args...))
}
