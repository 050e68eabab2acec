package workspace

import (
	"path/filepath"
	"slices"
	"sync"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/compiler"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/discovery"
	"neojoin/internal/source"
)

// An Analysis is one version of a query with all that is known without instance models.
// It never changes. No field is nil, however broken the query is.
type Analysis struct {
	File       *source.File
	Tree       *ast.File
	Metamodels *ecore.Registry
	Result     *analysis.Result
	Plan       *operator.Plan

	// Diagnostics are sorted. They may lie in metamodels and in neojoin.toml too.
	Diagnostics []source.Diagnostic

	syntaxErrors []source.Diagnostic
	query        *query
	search       *discovery.Search
	scope        *scope
	settings     config.Settings
	settled      []source.Diagnostic // all but those of the plan, which models can change
	grammar      func() *compiler.Grammar
}

// Analyze parses and checks a query, whose text need not be that on disk. A path that is not
// absolute names an untitled buffer, which is treated as if it lay in the settings' Root.
// The workspace keeps what the query needs until [Workspace.Forget].
func (w *Workspace) Analyze(file *source.File, settings config.Settings) *Analysis {
	q := w.query(file.Path)
	s := discovery.NewSearch(w.store, &q.dependencies, file.Path, settings)
	a := &Analysis{File: file, query: q, search: s, settings: settings}
	last := q.valid.Load()
	if last == nil || last.File.Text != file.Text || last.File.Path != file.Path {
		a.Tree, a.syntaxErrors = grammar.Parse(file)
	} else {
		a.Tree, a.syntaxErrors = last.Tree, last.syntaxErrors
	}

	uris := metamodelURIs(a.Tree)
	nsURIs := make([]string, len(uris))
	for i, uri := range uris {
		nsURIs[i] = uri.Value
	}
	a.scope = w.scope(q, s, nsURIs)
	a.Metamodels = a.scope.Registry
	if last != nil && last.Tree == a.Tree && last.Metamodels == a.Metamodels && last.search.Portable() == s.Portable() && last.search.Subclasses() == s.Subclasses() {
		// With the same definition, the next view can share more with the last.
		a.Result, a.Plan, a.grammar = last.Result, last.Plan, last.grammar
	} else {
		a.check()
	}

	a.settled = slices.Concat(s.Diagnostics, a.importDiagnostics(uris), a.scope.Faults,
		a.syntaxErrors, a.Result.Diagnostics, a.strayArguments())
	if a.Diagnostics = merge(a.settled, a.Plan.Diagnostics(nil)); !source.HasErrors(a.Diagnostics) {
		q.valid.Store(a) // the advice in an error may rest on any file
	}
	return a
}

func (a *Analysis) check() {
	a.Result = analysis.Check(a.File, a.Tree, analysis.Config{
		Metamodels:     a.Metamodels,
		Portable:       a.search.Portable(),
		Subclasses:     a.search.Subclasses(),
		ExplainMissing: a.scope.explain,
		KnownURIs:      a.foundURIs,
		Declaring:      a.declaring,
		InFile:         a.inFile,
	})
	plan := operator.Derive(a.Result.Definition, a.Metamodels)
	a.Plan, a.grammar = plan, sync.OnceValue(func() *compiler.Grammar { return compiler.Compile(plan) })
}

// metamodelURIs returns the strings that name metamodels which are not built in.
func metamodelURIs(tree *ast.File) []*ast.Literal {
	var uris []*ast.Literal
	for _, i := range tree.Imports {
		uris = append(uris, i.URI)
	}
	if tree.Export != nil && tree.Export.Conforms != nil {
		uris = append(uris, tree.Export.Conforms.URI)
	}
	return slices.DeleteFunc(uris, func(uri *ast.Literal) bool {
		return uri == nil || uri.Value == "" || uri.Value == ecore.EcoreURI || uri.Value == ecore.XMLTypeURI
	})
}

func (a *Analysis) importDiagnostics(uris []*ast.Literal) []source.Diagnostic {
	var diagnostics []source.Diagnostic
	for _, uri := range uris {
		for _, d := range a.scope.imports[uri.Value].Diagnostics {
			if d.Location.Path == "" {
				d.Location = a.File.Location(uri.Span())
			}
			diagnostics = append(diagnostics, d)
		}
	}
	return diagnostics
}

// merge returns the diagnostics in order, each once.
func merge(lists ...[]source.Diagnostic) []source.Diagnostic {
	type identity struct {
		source.Location
		message string
	}
	seen := map[identity]bool{}
	all := slices.DeleteFunc(slices.Concat(lists...), func(d source.Diagnostic) bool {
		repeated := seen[identity{d.Location, d.Message}]
		seen[identity{d.Location, d.Message}] = true
		return repeated
	})
	source.Sort(all)
	return all
}

// Grammar returns the query's rules, which are compiled on first use.
func (a *Analysis) Grammar() *compiler.Grammar { return a.grammar() }

// Inputs returns the files that the analysis was made from: query, neojoin.toml and metamodels.
func (a *Analysis) Inputs() []string {
	return inputs(append(discovery.PathsOf(a.scope.Files()), a.File.Path, a.search.ConfigPath))
}

func inputs(paths []string) []string {
	paths = slices.DeleteFunc(paths, func(path string) bool { return !filepath.IsAbs(path) })
	for i, path := range paths {
		paths[i] = files.OnDisk(path)
	}
	return sortedSet(paths)
}

func sortedSet(items []string) []string {
	slices.Sort(items)
	return slices.Compact(items)
}

// ImportURIs returns the nsURIs that the query could import, loaded or not, in order.
func (a *Analysis) ImportURIs() []string {
	nsURIs := a.foundURIs()
	for _, p := range a.Metamodels.Packages() {
		nsURIs = append(nsURIs, p.NsURI)
	}
	return sortedSet(nsURIs)
}

// foundURIs returns the nsURIs of the metamodels in files.
func (a *Analysis) foundURIs() []string {
	var nsURIs []string
	for _, doc := range a.scope.importable() {
		nsURIs = append(nsURIs, doc.NsURIs()...)
	}
	return sortedSet(nsURIs)
}

func (a *Analysis) declaring(classifier string) []string {
	var nsURIs []string
	for _, doc := range a.scope.importable() {
		nsURIs = append(nsURIs, doc.Declaring(classifier)...)
	}
	return sortedSet(nsURIs)
}

// inFile returns the nsURIs in the first metamodel file of that name, a package before its subpackages.
func (a *Analysis) inFile(baseName string) []string {
	for _, doc := range a.scope.importable() {
		if filepath.Base(doc.Path) == baseName {
			return doc.NsURIs()
		}
	}
	return nil
}
