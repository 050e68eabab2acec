package xmi

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/suggest"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/internal/xmlmap"
)

// nsURIs returns those that the metamodel for a namespace in a file may have, the likeliest first.
// Another version of it is not among them.
func (c *Config) nsURIs(space string) []string {
	if chosen, ok := c.Namespaces[space]; ok {
		return []string{chosen}
	}
	return xmlmap.NsURIs(space)
}

// Package returns the package for a namespace, or nil.
func (c *Config) Package(space string) *ecore.Package {
	nsURIs := c.nsURIs(space)
	for _, nsURI := range nsURIs {
		if pkg := c.Metamodels.Package(nsURI); pkg != nil {
			return pkg
		}
	}
	if c.FindMetamodel != nil && space != "" {
		for _, nsURI := range nsURIs {
			if pkg := c.FindMetamodel(nsURI); pkg != nil {
				return pkg
			}
		}
	}
	return nil
}

func (c *Config) loadedURIs() []string {
	var nsURIs []string
	for _, pkg := range c.Metamodels.Packages() {
		if !pkg.IsBuiltin() {
			nsURIs = append(nsURIs, pkg.NsURI)
		}
	}
	return nsURIs
}

// OtherVersion returns the one package whose nsURI differs from a namespace only in a version, or nil.
// One that is loaded wins, since the query was written for it.
func (c *Config) OtherVersion(space string) *ecore.Package {
	if _, chosen := c.Namespaces[space]; chosen || !versionPattern.MatchString(space) {
		return nil
	}
	versions := otherVersions(space, c.loadedURIs())
	if len(versions) == 0 && c.FindableURIs != nil {
		versions = otherVersions(space, c.FindableURIs())
	}
	if len(versions) != 1 {
		return nil
	}
	return c.Package(versions[0])
}

// A version is a number with dots that starts a word, or follows a "v" that does. So the 2 of "uml2" is none.
var versionPattern = regexp.MustCompile(`(?:^|[^\pL\pN.]|[^\pL\pN][vV]|\pL\.)(\d+(?:[._]\d+)*)`)

// otherVersions returns those of the known nsURIs that differ from nsURI in one version number and nothing else.
func otherVersions(nsURI string, known []string) []string {
	var found []string
	for _, match := range versionPattern.FindAllStringSubmatchIndex(nsURI, -1) {
		before, after := nsURI[:match[2]], nsURI[match[3]:]
		if strings.Count(before, "/") == 2 && strings.Contains(before, "//") {
			continue // part of the host's name
		}
		for _, other := range known {
			for _, spelled := range []string{other, xmlmap.Namespace(other)} {
				rest, startsAlike := strings.CutPrefix(spelled, before)
				version, endsAlike := strings.CutSuffix(rest, after)
				if startsAlike && endsAlike && spelled != nsURI && isVersion(version) && !slices.Contains(found, other) {
					found = append(found, other)
				}
			}
		}
	}
	return found
}

func isVersion(text string) bool {
	match := versionPattern.FindStringSubmatch(text)
	return match != nil && match[1] == text
}

func (d *document) warnOfVersion(offset int, space string, pkg *ecore.Package) {
	d.warnf(offset, codeNamespaceVersion,
		"%s is read as %s, which differs only in its version; to say so for good, add the line %[1]s = %[2]s under [namespaces] in neojoin.toml",
		quote(space), quote(pkg.NsURI))
}

// knownPackage returns the package of a namespace, or nil. It goes by the nsURI, else by the file
// that xsi:schemaLocation gives, else by another version.
func (p *parser) knownPackage(space string) *ecore.Package {
	pkg, asked := p.packages[space]
	if asked || xmlio.IsXMI(space) {
		return pkg
	}
	if pkg = p.loader.Package(space); pkg == nil {
		pkg = p.locatedPackage(space)
	}
	if pkg == nil {
		if pkg = p.loader.OtherVersion(space); pkg != nil {
			p.warnOfVersion(p.xml.Span.Start, space, pkg)
		}
	}
	p.packages[space] = pkg
	return pkg
}

func (p *parser) locatedPackage(space string) *ecore.Package {
	for _, s := range p.schemas {
		if s.NsURI != space {
			continue
		}
		if pkg := p.loader.Package(s.uri); pkg != nil && s.uri != "" {
			return s.within(pkg.Root())
		}
		if s.Path == "" {
			s.Path, _ = p.loader.Resolver.Resolve(p.Path, s.uri)
		}
		if pkg := s.find(p.loader.Metamodels); pkg != nil {
			return pkg
		}
		if p.loader.FindMetamodelIn != nil && s.Path != "" {
			if pkg := p.loader.FindMetamodelIn(s.Path, space); pkg != nil {
				return pkg
			}
		}
	}
	return nil
}

// packageOf is knownPackage, but says why there is none.
func (p *parser) packageOf(space string) (*ecore.Package, error) {
	if pkg := p.knownPackage(space); pkg != nil {
		return pkg, nil
	}
	if space == "" {
		return nil, errors.New(`it has no namespace; declare its metamodel's nsURI with xmlns="..."`)
	}
	if chosen, ok := p.loader.Namespaces[space]; ok {
		return nil, fmt.Errorf("no metamodel has the nsURI %s, which [namespaces] gives for %s", quote(chosen), quote(space))
	}
	return nil, fmt.Errorf("no metamodel has the nsURI %s%s", quote(space), p.missingPackageHint(space))
}

func (p *parser) missingPackageHint(space string) string {
	known := p.loader.loadedURIs()
	if versions := otherVersions(space, known); len(versions) > 1 {
		return fmt.Sprintf("; to read it as another version, add a line such as %s = %s under [namespaces] in neojoin.toml", quote(space), quote(versions[0]))
	}
	for _, s := range p.schemas {
		if s.NsURI == space && s.Path == "" && !strings.HasPrefix(s.uri, "http") {
			if _, err := p.loader.Resolver.Resolve(p.Path, s.uri); err != nil {
				return fmt.Sprintf(", and its xsi:schemaLocation leads nowhere: %v", err)
			}
		}
	}
	if p.loader.ExplainMissing != nil {
		if explanation := p.loader.ExplainMissing(space); explanation != "" {
			return "; " + explanation
		}
	}
	if hint := suggest.Hint(space, append(known, ecore.EcoreURI, ecore.XMLTypeURI)); hint != "" {
		return hint
	}
	return "; add its .ecore file to the metamodel path"
}
