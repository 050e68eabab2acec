package main

import (
	"errors"
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// declarations returns the API of the module in a folder as the source of one package, in which
// analysis/ecore.Class is Analysis_ecore_Class. What no program can name starts in lower case, and is
// there only if an exported name leads to it.
//
// apidiff follows aliases and compares members only within a package. In a single one, a type that moved
// and left an alias is no break, and a field that an internal type loses is one if programs could reach it.
func declarations(root string) (string, error) {
	loaded, err := load(root, "./...")
	if err != nil {
		return "", err
	}
	w := &declarationWriter{
		module: loaded[0].Module.Path, packages: map[string]*types.Package{}, imports: map[string]string{},
		written: map[string]string{}, sealing: map[string]bool{},
	}
	for _, pkg := range loaded {
		for _, name := range pkg.Types.Scope().Names() {
			if object := pkg.Types.Scope().Lookup(name); isPublic(object) {
				w.declare(object)
			}
		}
	}
	return w.source(), nil
}

func load(root string, patterns ...string) ([]*packages.Package, error) {
	mode := packages.NeedName | packages.NeedTypes | packages.NeedModule
	loaded, err := packages.Load(&packages.Config{Dir: root, Mode: mode}, patterns...)
	for _, pkg := range loaded {
		for _, problem := range pkg.Errors {
			err = errors.Join(err, problem)
		}
	}
	if err == nil && len(loaded) == 0 {
		err = fmt.Errorf("%s has no packages", root)
	}
	return loaded, err
}

func isPublic(object types.Object) bool {
	return object.Exported() && object.Pkg().Name() != "main" && !slices.Contains(strings.Split(object.Pkg().Path(), "/"), "internal")
}

type declarationWriter struct {
	module   string
	packages map[string]*types.Package // the module's, by path
	imports  map[string]string         // the names of other modules' packages, by path
	written  map[string]string         // declarations, by flat name

	// An unexported method matters only where it makes its type one of a sealed interface.
	sealing    map[string]bool
	unexported []unexportedMethod
}

type unexportedMethod struct{ owner, receiver, name string }

var nonIdentifier = regexp.MustCompile(`\W`)

func (w *declarationWriter) flatName(object types.Object) string {
	name := nonIdentifier.ReplaceAllString(strings.TrimPrefix(object.Pkg().Path(), w.module+"/"), "_") + "_" + object.Name()
	if isPublic(object) {
		return strings.ToUpper(name[:1]) + name[1:]
	}
	return name
}

// declare writes an object's declaration, once, and returns its flat name.
func (w *declarationWriter) declare(object types.Object) string {
	name := w.flatName(object)
	if _, ok := w.written[name]; ok {
		return name
	}
	w.written[name] = "" // a type may lead back to itself
	var text string
	switch object := object.(type) {
	case *types.Const:
		text = w.constant(name, object)
	case *types.Var:
		text = fmt.Sprintf("var %s %s\n", name, w.spell(object.Type()))
	case *types.Func:
		text = fmt.Sprintf("func %s%s\n", name, w.signature(object))
	case *types.TypeName:
		text = w.typeDeclaration(name, object)
	}
	w.written[name] = text
	return name
}

var ownName = regexp.MustCompile(`«(.*?)»\.([\pL\d_]+)`)

// spell writes a type with flat names, and declares them.
func (w *declarationWriter) spell(t types.Type) string {
	text := types.TypeString(t, func(pkg *types.Package) string {
		if strings.HasPrefix(pkg.Path()+"/", w.module+"/") {
			w.packages[pkg.Path()] = pkg
			return "«" + pkg.Path() + "»"
		}
		w.imports[pkg.Path()] = nonIdentifier.ReplaceAllString(pkg.Path(), "")
		return w.imports[pkg.Path()]
	})
	return ownName.ReplaceAllStringFunc(text, func(qualified string) string {
		match := ownName.FindStringSubmatch(qualified)
		return w.declare(w.packages[match[1]].Scope().Lookup(match[2]))
	})
}

func (w *declarationWriter) signature(f *types.Func) string {
	return strings.TrimPrefix(w.spell(f.Type()), "func")
}

func (w *declarationWriter) constant(name string, c *types.Const) string {
	value := c.Val().ExactString()
	if c.Val().Kind() == constant.Float {
		value = "1.0 * " + value // it is written as a fraction of integers
	}
	if basic, ok := c.Type().(*types.Basic); !ok || basic.Info()&types.IsUntyped == 0 {
		name += " " + w.spell(c.Type())
	}
	return fmt.Sprintf("const %s = %s\n", name, value)
}

func (w *declarationWriter) typeDeclaration(name string, object *types.TypeName) string {
	if alias, ok := object.Type().(*types.Alias); ok {
		parameters, _ := w.typeParameters(alias.TypeParams())
		return fmt.Sprintf("type %s%s = %s\n", name, parameters, w.spell(alias.Rhs()))
	}
	named := object.Type().(*types.Named)
	parameters, arguments := w.typeParameters(named.TypeParams())
	var body string
	switch underlying := named.Underlying().(type) {
	case *types.Interface:
		return fmt.Sprintf("type %s%s %s\n", name, parameters, w.interfaceBody(underlying))
	case *types.Struct:
		body = w.structBody(name, named, underlying)
	default:
		body = w.spell(underlying)
	}
	return fmt.Sprintf("type %s%s %s\n%s", name, parameters, body, w.methods(name, arguments, named))
}

// typeParameters returns "[K comparable, V any]" and "[K, V]".
func (w *declarationWriter) typeParameters(list *types.TypeParamList) (declared, used string) {
	if list.Len() == 0 {
		return "", ""
	}
	var declarations, names []string
	for parameter := range list.TypeParams() {
		names = append(names, parameter.Obj().Name())
		declarations = append(declarations, parameter.Obj().Name()+" "+w.spell(parameter.Constraint()))
	}
	return "[" + strings.Join(declarations, ", ") + "]", "[" + strings.Join(names, ", ") + "]"
}

func (w *declarationWriter) interfaceBody(t *types.Interface) string {
	if !t.IsMethodSet() {
		return w.spell(t)
	}
	var members []string
	for method := range t.Methods() {
		if method.Exported() {
			members = append(members, method.Name()+w.signature(method))
		} else {
			members = append(members, method.Name()+"()")
			w.sealing[method.Name()] = true
		}
	}
	return block("interface", members)
}

// structBody names embedded fields, since flat names would rename them. What they promote lies in a struct of its own.
func (w *declarationWriter) structBody(name string, named *types.Named, t *types.Struct) string {
	var fields, promoted []string
	for _, field := range fieldsBelow(t, map[*types.Struct]bool{}) {
		found, path, _ := types.LookupFieldOrMethod(named, true, nil, field.Name())
		switch {
		case !field.Exported() || found != field:
		case len(path) == 1:
			fields = append(fields, field.Name()+" "+w.spell(field.Type()))
		default:
			promoted = append(promoted, field.Name()+" "+w.spell(field.Type()))
		}
	}
	if len(promoted) > 0 {
		holder := "promoted_" + name
		parameters, arguments := w.typeParameters(named.TypeParams())
		w.written[holder] = fmt.Sprintf("type %s%s %s\n", holder, parameters, block("struct", promoted))
		fields = append(fields, holder+arguments)
	}
	if !types.Comparable(t) {
		fields = append(fields, "_ func() // not comparable")
	}
	return block("struct", fields)
}

// fieldsBelow returns the fields of a struct and of all that it embeds.
func fieldsBelow(t *types.Struct, seen map[*types.Struct]bool) []*types.Var {
	seen[t] = true
	var fields []*types.Var
	for field := range t.Fields() {
		fields = append(fields, field)
		inner := field.Type().Underlying()
		if pointer, ok := inner.(*types.Pointer); ok {
			inner = pointer.Elem().Underlying()
		}
		if inner, ok := inner.(*types.Struct); ok && field.Embedded() && !seen[inner] {
			fields = append(fields, fieldsBelow(inner, seen)...)
		}
	}
	return fields
}

// methods writes the whole method set, promoted methods too.
func (w *declarationWriter) methods(name, arguments string, named *types.Named) string {
	var text strings.Builder
	ofValue := types.NewMethodSet(named)
	for selection := range types.NewMethodSet(types.NewPointer(named)).Methods() {
		method, receiver := selection.Obj().(*types.Func), name+arguments
		if own := method.Signature().RecvTypeParams(); own.Len() > 0 && len(selection.Index()) == 1 {
			_, renamed := w.typeParameters(own)
			receiver = name + renamed
		}
		if ofValue.Lookup(method.Pkg(), method.Name()) == nil {
			receiver = "*" + receiver
		}
		if token.IsExported(method.Name()) {
			fmt.Fprintf(&text, "func (%s) %s%s\n", receiver, method.Name(), w.signature(method))
		} else {
			w.unexported = append(w.unexported, unexportedMethod{name, receiver, method.Name()})
		}
	}
	return text.String()
}

func block(keyword string, members []string) string {
	if len(members) == 0 {
		return keyword + "{}"
	}
	return keyword + " {\n\t" + strings.Join(members, "\n\t") + "\n}"
}

func (w *declarationWriter) source() string {
	for _, method := range w.unexported {
		if w.sealing[method.name] {
			w.written[method.owner] += fmt.Sprintf("func (%s) %s()\n", method.receiver, method.name)
		}
	}
	var text strings.Builder
	text.WriteString("package api\n\n")
	for _, path := range slices.Sorted(maps.Keys(w.imports)) {
		fmt.Fprintf(&text, "import %s %q\n", w.imports[path], path)
	}
	for _, name := range slices.Sorted(maps.Keys(w.written)) {
		text.WriteString(w.written[name])
	}
	return text.String()
}
