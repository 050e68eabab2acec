package ide

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/lsp/internal/markup"
)

// declarations proposes what can start at the top level, where export, imports, parameters, definitions and queries come in that order.
func (c *completer) declarations() {
	export := c.Tree.Export
	if export != nil && export.Start >= c.offset {
		return
	}
	if export == nil && len(c.tokens) == 0 {
		name := strings.TrimSuffix(filepath.Base(c.File.Path), filepath.Ext(c.File.Path))
		if !grammar.IsName(name) {
			name = "view"
		}
		c.keywords("export")
		c.snippet("export … to …", `export ${1:`+snippetEscaper.Replace(grammar.Escape(name))+`} to "${2:http://example.org/`+snippetEscaper.Replace(name)+`}"`)
		return
	}
	if !startsBefore(c.Tree.Queries, c.offset) {
		if !startsBefore(c.Tree.Params, c.offset) && !startsBefore(c.Tree.Derives, c.offset) {
			c.keywords("import")
			c.snippet(`import "…"`, `import "$1"`)
		}
		if !startsBefore(c.Tree.Derives, c.offset) {
			c.keywords("param")
			c.snippet("param …: …", "param ${1:name}: ${2:EString}")
		}
		if !c.Result.Portable {
			c.keywords("derive")
			c.snippet("derive … := …", "derive ${1:Class}.${2:feature} := $0")
		}
	}
	c.keywords("from", "create", "abstract")
	c.snippet("from … create …", "from ${1:Class} ${2:x}\ncreate ${3:Name} {\n\t$0\n}")
	c.snippet("from … join … create …", "from ${1:Class} ${2:a}\njoin ${3:Other} ${4:b} on ${5:true}\ncreate ${6:Name} {\n\t$0\n}")
	c.snippet("from … group by … create …", "from ${1:Class} ${2:x}\ngroup by ${3:x}\ncreate ${4:Name} {\n\t$0\n}")
	c.snippet("abstract … { }", "abstract ${1:Name} {\n\t${2:name}: ${3:EString}\n}")
	if !c.hasRoot() {
		c.snippet("create root … { }", "create root ${1:Name} {\n\t$0\n}")
	}
}

func startsBefore[N ast.Node](nodes []N, offset int) bool {
	return len(nodes) > 0 && nodes[0].Span().Start < offset
}

func (c *completer) hasRoot() bool {
	return slices.ContainsFunc(c.Tree.Queries, func(q *ast.Query) bool { return ast.Present(q.Root) })
}

func (c *completer) inExport(node *ast.Export) (done bool) {
	switch {
	case c.wantsURI():
		c.uris(`"`, `"`)
	case c.after("strict"):
		c.keywords("conforms to")
	case c.after("conforms"), c.last.Kind == grammar.Name:
		c.keywords("to")
	case c.last.Kind == grammar.String:
		if node.Conforms == nil {
			c.keywords("conforms to", "strict conforms to")
		}
		return false
	}
	return true
}

func (c *completer) inImport(node *ast.Import) (done bool) {
	switch {
	case c.wantsURI():
		c.uris(`"`, `"`)
	case c.last.Kind == grammar.String && node.Alias == nil && !c.newLine:
		c.keywords("as")
		return true
	}
	return c.after("import", "as")
}

func (c *completer) inParam(node *ast.Param) (done bool) {
	switch {
	case c.after(":"):
		c.classifiers(parameterTypes)
		c.add(rankKeyword, Completion{Label: "EList", Kind: Keyword, Text: "EList", Snippet: "EList<$0>"})
	case c.after("<"):
		c.classifiers(sourceClasses)
	case c.after(">"), c.atEnd(node.Type) && !ast.Present(node.List):
		return false
	}
	return true
}

// wantsURI reports whether the nsURI of a metamodel comes next.
func (c *completer) wantsURI() bool {
	return c.after("import") || c.after("to") && innermost[*ast.Conforms](c.path) != nil
}

func (c *completer) inString(offset int) {
	content := stringContent(c.word)
	if !c.wantsURI() || !content.Touches(offset) || hasLineEnd(c.word.Text) {
		return
	}
	closer := ""
	if content.End == c.word.Span.End {
		closer = c.word.Text[:1]
	}
	c.replace = content
	c.uris("", closer)
}

// uris proposes the metamodels, with the quotes that the text still lacks.
func (c *completer) uris(opener, closer string) {
	if c.after("import") {
		for _, other := range c.Tree.Imports {
			if other.URI != nil && other.Start != c.last.Span.Start {
				c.seen[other.URI.Value] = true
			}
		}
	}
	var uris []string
	if c.ImportURIs != nil {
		uris = c.ImportURIs()
	}
	for _, uri := range slices.Concat(uris, []string{ecore.EcoreURI, ecore.XMLTypeURI}) {
		item, r := Completion{Label: uri, Kind: Package, Text: opener + stringEscaper.Replace(uri) + closer}, rankName
		if p := c.Metamodels.Package(uri); p != nil {
			item.Detail, item.Doc = p.Name, markup.Text{markup.Paragraph(summary(p.Doc))}
			if p.IsBuiltin() {
				r = rankRare
			}
		}
		c.add(r, item)
	}
}

var stringEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `'`, `\'`, "\n", `\n`, "\r", `\r`)

// conformedTo returns the package that the view type must conform to, or nil.
func (c *completer) conformedTo() *ecore.Package {
	if export := c.Tree.Export; export != nil && export.Conforms != nil && export.Conforms.URI != nil {
		return c.Metamodels.Package(export.Conforms.URI.Value)
	}
	return nil
}

// unimported proposes the classes of the metamodels that are not imported, with their imports.
func (c *completer) unimported() {
	covered := map[string]bool{} // by nsURI
	if p := c.conformedTo(); p != nil {
		covered[p.NsURI] = true
	}
	taken := maps.Clone(c.seen)
	for _, i := range c.Result.Imports() {
		for p := range i.Package.All() {
			covered[p.NsURI] = true
			for _, classifier := range p.Classifiers {
				taken[classifier.String()] = true // its plain name would be ambiguous
			}
		}
	}
	packages := c.Metamodels.Packages()
	if c.Importable != nil {
		if more := c.Importable(); more != nil {
			packages = slices.Concat(packages, more.Packages())
		}
	}
	for _, p := range packages {
		if covered[p.NsURI] || p.IsBuiltin() || p.NsURI == c.Result.Definition.ViewType.NsURI {
			continue
		}
		covered[p.NsURI] = true
		also := []source.Edit{c.Result.ImportEdit(p.NsURI)}
		for _, class := range p.Classes() {
			c.seen[class.Name] = taken[class.Name] || !grammar.IsName(class.Name) // namesakes differ in their import
			doc := markup.Text{markup.Paragraph(summary(class.Doc))}
			c.add(rankRare, Completion{Label: class.Name, Kind: Class, Detail: "imports " + p.NsURI, Doc: doc, Also: also})
		}
	}
}
