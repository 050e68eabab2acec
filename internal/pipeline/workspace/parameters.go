package workspace

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/base/files"
	"neojoin/internal/base/suggest"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/discovery"
	"neojoin/internal/source"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

// A binding gives the parameters of a query their values.
type binding struct {
	*Analysis
	values      map[string]value.Value
	files       map[*viewdef.Param]*files.File // of those whose values are objects
	diagnostics []source.Diagnostic
}

// bind reads the scalars and finds the files. Their objects follow with bindObjects.
func (a *Analysis) bind() *binding {
	b := &binding{Analysis: a, values: map[string]value.Value{}, files: map[*viewdef.Param]*files.File{}}
	for _, p := range a.Result.Definition.Params {
		arg, ok := a.search.Arguments[p.Var.Name]
		if !ok {
			b.missing(p)
			continue
		}
		switch t := p.Type.(type) {
		case *ecore.DataType:
			b.bindScalar(p, t, arg.Text)
		case *ecore.Class:
			b.findFile(p, arg)
		}
	}
	return b
}

func (b *binding) missing(p *viewdef.Param) {
	placeholder := "VALUE"
	if _, ok := p.Type.(*ecore.Class); ok {
		placeholder = "FILE.xmi"
	}
	b.diagnostics = append(b.diagnostics, b.File.Location(p.Var.Span).Diagnosticf(source.Error, codeMissingParameter,
		"the parameter %s has no value; give it one under [parameters] in %s, with the flag -p %[1]s=%[3]s or in the setting parameters",
		p.Var.Name, config.FileName, placeholder))
}

func (b *binding) bindScalar(p *viewdef.Param, t *ecore.DataType, text string) {
	if kind := value.KindOf(t); kind != value.KindString && kind != value.KindChar {
		text = strings.TrimSpace(text)
	}
	v, err := value.ParseLiteral(t, text)
	if err != nil {
		b.fail(p, "%v", err)
	}
	b.values[p.Var.Name] = v
}

func (b *binding) findFile(p *viewdef.Param, arg config.Argument) {
	path := strings.TrimSpace(arg.Text)
	if arg.Written.Path != "" {
		path = strings.ReplaceAll(path, `\`, "/")
	}
	switch f := b.search.File(files.UserPath(arg.Base, path)); {
	case f.IsRegular():
		b.files[p] = f
	case f.Err != nil:
		b.fail(p, "it must name an XMI file, but %s cannot be read: %s", b.search.Quote(f.Path), files.Cause(f.Err))
	default:
		b.fail(p, "it must name an XMI file, but %s is not a file", b.search.Quote(f.Path))
	}
}

func (b *binding) objectFiles() []*files.File {
	var all discovery.FileList
	for _, p := range b.Result.Definition.Params {
		if f := b.files[p]; f != nil {
			all.Add(f)
		}
	}
	return all.Files
}

func (b *binding) bindObjects(m *model.Model) {
	for p, f := range b.files {
		class := p.Type.(*ecore.Class)
		roots := xmi.Roots(m, f.Path)
		misfits := func(id model.ID) bool { return !m.Class(id).IsSubclassOf(class) }
		switch {
		case p.Many:
			b.values[p.Var.Name] = value.Objects(slices.DeleteFunc(slices.Clone(roots), misfits))
		case len(roots) == 0:
			b.fail(p, "%s holds no object", b.search.Quote(f.Path))
		case misfits(roots[0]):
			b.fail(p, "the first root of %s has the class %s", b.search.Quote(f.Path), m.Class(roots[0]))
		default:
			b.values[p.Var.Name] = value.Object(roots[0])
		}
	}
}

func (b *binding) fail(p *viewdef.Param, format string, args ...any) {
	typeName := p.Type.String()
	if p.Many {
		typeName = "EList<" + typeName + ">"
	}
	d := b.File.Location(p.Var.Span).Diagnosticf(source.Error, codeBadParameter,
		"the value of the parameter %s does not fit its type %s: %s", p.Var.Name, typeName, fmt.Sprintf(format, args...))
	if written := b.search.Arguments[p.Var.Name].Written; written.Path != "" {
		d.Related = []source.Related{{Location: written, Message: "the value is given here"}}
	}
	b.diagnostics = append(b.diagnostics, d)
}

// strayArguments warns of values that have missed their aim. Others may well be meant for other queries.
func (a *Analysis) strayArguments() []source.Diagnostic {
	declared := map[string]source.Span{}
	var open []string // those that the settings give no value
	for _, p := range a.Tree.Params {
		declared[p.Name.Name] = p.Name.Span()
		if _, ok := a.settings.Parameters[p.Name.Name]; !ok {
			open = append(open, p.Name.Name)
		}
	}
	var diagnostics []source.Diagnostic
	for _, name := range slices.Sorted(maps.Keys(a.search.Arguments)) {
		if _, ok := declared[name]; ok {
			continue
		}
		if written := a.search.Arguments[name].Written; written.Path != "" {
			if config.IsKey(name) {
				diagnostics = append(diagnostics, written.Diagnosticf(source.Warning, codeStrayParameter,
					"here %s is a parameter, not a setting; move this line above [parameters]", name))
			}
		} else if meant, ok := suggest.Closest(name, open); ok {
			diagnostics = append(diagnostics, a.File.Location(declared[meant]).Diagnosticf(source.Warning, codeStrayParameter,
				"a value is given for %q, which is no parameter; did you mean %q?", name, meant))
		}
	}
	return diagnostics
}
