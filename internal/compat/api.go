package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/exp/apidiff"
)

// apiBreaks compares the module in a folder with the declarations of a release.
func apiBreaks(root, released string) ([]string, error) {
	current, err := declarations(root)
	if err != nil {
		return nil, err
	}
	apis, err := checkDeclarations(root, released, current)
	if err != nil {
		return nil, err
	}
	var breaks []string
	for _, change := range apidiff.Changes(apis[0], apis[1]).Changes {
		if !change.Compatible {
			breaks = append(breaks, change.Message)
		}
	}
	breaks = append(breaks, lostTypeNames(apis[0], apis[1])...)
	for i, message := range breaks {
		breaks[i] = "Go: " + flatName.ReplaceAllStringFunc(message, qualifiedName)
	}
	slices.Sort(breaks)
	return slices.Compact(breaks), nil
}

var flatName = regexp.MustCompile(`\b\w+_\w+`)

// qualifiedName turns Analysis_ecore_Class into analysis/ecore.Class.
func qualifiedName(flat string) string {
	last := strings.LastIndex(flat, "_")
	return strings.ReplaceAll(strings.ToLower(flat[:last]), "_", "/") + "." + flat[last+1:]
}

type importMap map[string]*types.Package

func (m importMap) Import(path string) (*types.Package, error) { return m[path], nil }

// checkDeclarations type-checks each source, with the imports of the module in a folder.
func checkDeclarations(root string, sources ...string) ([]*types.Package, error) {
	positions := token.NewFileSet()
	var files []*ast.File
	imports := importMap{"errors": nil} // no pattern at all would mean "."
	for _, source := range sources {
		file, err := parser.ParseFile(positions, apiFile, source, 0)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
		for _, spec := range file.Imports {
			path, _ := strconv.Unquote(spec.Path.Value)
			imports[path] = nil
		}
	}
	loaded, err := load(root, slices.Collect(maps.Keys(imports))...)
	if err != nil {
		return nil, err
	}
	for _, pkg := range loaded {
		imports[pkg.PkgPath] = pkg.Types
	}
	var apis []*types.Package
	for _, file := range files {
		config := types.Config{Importer: imports, IgnoreFuncBodies: true}
		api, err := config.Check("api", positions, []*ast.File{file}, nil)
		if err != nil {
			return nil, err
		}
		apis = append(apis, api)
	}
	return apis, nil
}

// lostTypeNames finds the signatures that call a type by a new name. They still compile, but a reader of
// the documentation, or a tool that compares it, could not tell that from a change of type.
func lostTypeNames(released, current *types.Package) []string {
	var breaks []string
	now := signatures(current)
	for name, signature := range signatures(released) {
		for _, flat := range flatName.FindAllString(signature, -1) {
			alias, _ := current.Scope().Lookup(flat).(*types.TypeName)
			if alias == nil || !alias.IsAlias() || now[name] == "" {
				continue
			}
			own := flat[strings.LastIndex(flat, "_"):]
			if !regexp.MustCompile(own + `\b`).MatchString(now[name]) {
				breaks = append(breaks, fmt.Sprintf("%s: no longer calls %s by that name", name, flat))
			}
		}
	}
	return breaks
}

// signatures returns the types of the exported functions, variables, constants, fields and methods, by name.
func signatures(api *types.Package) map[string]string {
	all := map[string]string{}
	for _, name := range api.Scope().Names() {
		object := api.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		if _, ok := object.(*types.TypeName); !ok {
			all[name] = object.Type().String()
			continue
		}
		for _, receiver := range []types.Type{object.Type(), types.NewPointer(object.Type())} {
			for method := range types.NewMethodSet(receiver).Methods() {
				all[name+"."+method.Obj().Name()] = method.Obj().Type().String()
			}
		}
		if t, ok := object.Type().Underlying().(*types.Struct); ok {
			for field := range t.Fields() {
				all[name+"."+field.Name()] = field.Type().String()
			}
		}
	}
	return all
}
