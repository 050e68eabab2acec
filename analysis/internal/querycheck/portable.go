package querycheck

import (
	"slices"
	"strings"
	"unicode"

	"neojoin/analysis/types"
	"neojoin/grammar/ast"
)

// checkPortable notes the names and the clauses that the Java implementation treats otherwise.
func (c *checker) checkPortable() {
	if !c.Portable {
		return
	}
	ast.Inspect(c.tree, func(node ast.Node) bool {
		if name, ok := node.(*ast.Ident); ok {
			c.checkPortableName(name)
		}
		return true
	})
	for _, q := range c.queries {
		for i, s := range q.Sources {
			for _, condition := range s.Conditions {
				if condition.On != nil && (i < len(q.Sources)-1 || len(q.Filters) > 0) {
					c.exprs.CheckTestedEarly(condition.On)
				}
			}
		}
	}
	if c.root != nil {
		c.checkRootContainments()
	}
}

func (c *checker) checkPortableName(name *ast.Ident) {
	switch written := c.File.Slice(name.Span()); {
	case strings.ContainsFunc(written, func(r rune) bool { return r > unicode.MaxASCII }):
		c.extension(name.Span(), "a name with letters beyond ASCII", "choose another")
	case written == "extension" || written == "static":
		c.extension(name.Span(), "Xbase's keyword "+written+" as a name", `write "^" before it`).Change(name.Span(), "^"+written)
	}
}

func (c *checker) checkRootContainments() {
	var earlier []*feature
	for _, f := range c.root.features {
		if f.Broken || !f.own.Containment || f.MapsTo == nil || types.ClassOf(f.values.elem) == nil {
			continue
		}
		competes := func(other *feature) bool {
			return f.MapsTo.IsSubclassOf(other.MapsTo) || other.MapsTo.IsSubclassOf(f.MapsTo)
		}
		if i := slices.IndexFunc(earlier, competes); i >= 0 {
			c.Warnf(f.NameSpan, codeMaybeNotPortable,
				"the Java implementation takes an object out of %q where %q contains it too, which fails here; write [!containment] for one", earlier[i].own.Name, f.own.Name)
		}
		earlier = append(earlier, f)
	}
}
