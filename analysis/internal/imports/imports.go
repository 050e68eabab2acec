// Package imports checks the imports of a file, and resolves the names of the
// classes and data types that they make visible.
package imports

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/symbol"
	"neojoin/grammar/ast"
	"neojoin/internal/base/suggest"
	"neojoin/internal/source"
)

// ecoreAlias names the package whose data types need no import.
const ecoreAlias = "ecore"

// A Catalog holds the metamodels that can be imported. The functions tell about
// those that are not loaded, and may be nil.
type Catalog struct {
	Loaded    *ecore.Registry
	KnownURIs func() []string
	Declaring func(classifier string) (nsURIs []string)
	InFile    func(baseName string) (nsURIs []string)

	ExplainMissing func(nsURI string) string
}

// An Import is a package under an alias.
type Import struct {
	Alias   string
	Package *ecore.Package
	Node    *ast.Import
}

// A Table holds the packages that a file sees.
type Table struct {
	Imports []Import // those that were found

	catalog Catalog
	tree    *ast.File
	log     *report.Log
	symbols *symbol.Table

	byAlias  map[string]Import
	packages []visiblePackage // imports, their subpackages, and Ecore
	hasEcore bool             // Ecore is imported, so its classes are visible too

	// incomplete tells that an import has failed. Any name may have come from it.
	incomplete bool
}

type visiblePackage struct {
	*ecore.Package
	path string // as in "alias.subpackage"
}

// Check checks the imports of tree.
func Check(tree *ast.File, catalog Catalog, log *report.Log, symbols *symbol.Table) *Table {
	t := &Table{catalog: catalog, tree: tree, log: log, symbols: symbols, byAlias: map[string]Import{}}
	for _, node := range tree.Imports {
		t.add(node)
	}
	seen := map[*ecore.Package]bool{}
	for _, imported := range t.Imports {
		t.show(imported.Package, imported.Alias, seen)
	}
	t.hasEcore = seen[ecore.Ecore]
	t.show(ecore.Ecore, ecoreAlias, seen)
	return t
}

func (t *Table) show(p *ecore.Package, path string, seen map[*ecore.Package]bool) {
	if seen[p] {
		return
	}
	seen[p] = true
	t.packages = append(t.packages, visiblePackage{p, path})
	for _, sub := range p.Subpackages {
		t.show(sub, path+"."+sub.Name, seen)
	}
}

func (t *Table) add(node *ast.Import) {
	p := t.Package(node.URI)
	if p == nil {
		t.incomplete = true
		return
	}
	imported := Import{p.Name, p, node}
	if node.Alias != nil {
		imported.Alias = node.Alias.Name
		t.symbols.Define(node.Alias.Span(), symbol.ImportAlias, p)
	}
	if first := slices.IndexFunc(t.Imports, func(i Import) bool { return i.Package == p }); first >= 0 {
		t.log.Errorf(node.URI.Span(), codeDuplicateImport, "%q is imported twice; remove one of the imports", p.NsURI).
			See(t.Imports[first].Node.Span(), "the first import")
		if _, taken := t.byAlias[imported.Alias]; !taken {
			t.byAlias[imported.Alias] = imported
		}
		return
	}
	t.Imports = append(t.Imports, imported)
	if t.checkAlias(imported) {
		t.byAlias[imported.Alias] = imported
	} else {
		t.incomplete = true
	}
}

func (t *Table) checkAlias(imported Import) bool {
	at, advice := imported.Node.URI.Span(), `give this import another with "as"`
	if alias := imported.Node.Alias; alias != nil {
		at, advice = alias.Span(), "choose another"
	}
	switch first, taken := t.byAlias[imported.Alias]; {
	case imported.Alias == "":
	case taken:
		t.log.Errorf(at, codeImportAlias, "two imports have the alias %q; %s", imported.Alias, advice).
			See(first.Node.Span(), "the other import")
	case imported.Alias == ecoreAlias && (imported.Package != ecore.Ecore || imported.Node.Alias != nil):
		t.log.Errorf(at, codeImportAlias, "the alias %q is reserved for Ecore's data types; %s", ecoreAlias, advice)
	default:
		return true
	}
	return false
}

// Package returns the package that an nsURI names. If there is none, it reports that and returns nil.
func (t *Table) Package(uri *ast.Literal) *ecore.Package {
	if uri == nil {
		return nil
	}
	if p := t.catalog.Loaded.Package(uri.Value); p != nil {
		t.symbols.Use(uri.Span(), symbol.Package, p)
		return p
	}
	entry := t.log.Errorf(uri.Span(), codeUnknownURI, "no metamodel has the nsURI %q", uri.Value)
	if t.log.Flooded() {
		return nil
	}
	if t.catalog.ExplainMissing != nil {
		if explanation := t.catalog.ExplainMissing(uri.Value); explanation != "" {
			entry.Message += "; " + explanation
			return nil
		}
	}
	if meant := t.uriOfFile(uri.Value); meant != "" {
		entry.Message += fmt.Sprintf("; write the nsURI and not the file: %q", meant)
		entry.Change(uri.Span(), quote(meant))
		return nil
	}
	known := t.knownURIs()
	switch meant, ok := suggest.Closest(uri.Value, known); {
	case ok:
		entry.Message += fmt.Sprintf("; did you mean %q?", meant)
		entry.Change(uri.Span(), quote(meant))
	case len(known) == 0:
		entry.Message += "; put its .ecore file near the query or on the metamodel path"
	default:
		for i, uri := range known {
			known[i] = strconv.Quote(uri)
		}
		entry.Message += "; put its .ecore file near the query or on the metamodel path, which has " + report.List(known, "and")
	}
	return nil
}

// uriOfFile returns the nsURI of a metamodel whose file has the name that path ends in, or "".
func (t *Table) uriOfFile(path string) string {
	name := path[strings.LastIndexAny(path, `/\`)+1:]
	for _, p := range t.catalog.Loaded.Packages() {
		if !p.IsBuiltin() && filepath.Base(p.Location.Path) == name {
			return p.Root().NsURI
		}
	}
	if t.catalog.InFile != nil {
		if nsURIs := t.catalog.InFile(name); len(nsURIs) > 0 {
			return nsURIs[0]
		}
	}
	return ""
}

func (t *Table) knownURIs() []string {
	var uris []string
	for _, p := range t.catalog.Loaded.Packages() {
		if !p.IsBuiltin() {
			uris = append(uris, p.NsURI)
		}
	}
	if t.catalog.KnownURIs != nil {
		uris = append(uris, t.catalog.KnownURIs()...)
	}
	slices.Sort(uris)
	return slices.Compact(uris)
}

// ImportEdit returns the edit that imports an nsURI after the other imports.
func (t *Table) ImportEdit(nsURI string) source.Edit {
	line, newline := "import "+quote(nsURI), t.log.Newline()
	if p := t.catalog.Loaded.Package(nsURI); p != nil {
		if alias := t.freeAlias(p); alias != p.Name {
			line += " as " + report.Escape(alias)
		}
	}
	switch {
	case len(t.tree.Imports) > 0:
		return report.Insert(t.afterClause(t.tree.Imports[len(t.tree.Imports)-1]), newline+line)
	case t.tree.Export != nil:
		return report.Insert(t.afterClause(t.tree.Export), newline+newline+line)
	}
	return report.Insert(0, line+newline)
}

func (t *Table) freeAlias(p *ecore.Package) string {
	alias := p.Name
	for n := 2; t.aliased(alias) != nil && t.aliased(alias) != p; n++ {
		alias = p.Name + strconv.Itoa(n)
	}
	return alias
}

// afterClause returns the end of a clause, or of the line comment that follows it.
func (t *Table) afterClause(clause ast.Node) int {
	end := clause.Span().End
	rest := t.log.File.Text[end:]
	if i := strings.IndexAny(rest, "\r\n"); i >= 0 {
		rest = rest[:i]
	}
	if strings.HasPrefix(strings.TrimLeft(rest, " \t"), "//") {
		return end + len(rest)
	}
	return end
}

// quote returns text as a string literal.
func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`).Replace(text) + `"`
}
