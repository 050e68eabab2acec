package files

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A Resolver finds the files that URIs in models and metamodels name.
// The zero Resolver knows no mappings, and looks for projects only in the folders above a file.
type Resolver struct {
	// Mappings are the user's. They win over those of bundles.
	Mappings []Mapping

	// Bundles, unless nil, gives the bundles that lie with the models, nearest first.
	// It is called only for a URI that needs them.
	Bundles func() []*Bundle

	// Known, unless nil, lists files in use, which a platform URI may mean if no project holds its file.
	Known func() []string

	// IsFile and ReadFile replace the functions of those names, to cache or to note what a result depends on.
	IsFile   func(path string) bool
	ReadFile func(path string) ([]byte, error)
}

// A Mapping replaces the start of URIs, up to the end of a segment.
type Mapping struct {
	Prefix string // such as "pathmap://UML_LIBRARIES/"
	Target string // a URI
	From   string // the file at which a relative Target starts
}

func (m Mapping) apply(uri string) (string, bool) {
	rest, ok := strings.CutPrefix(uri, strings.TrimSuffix(m.Prefix, "/"))
	switch {
	case !ok || rest != "" && rest[0] != '/':
		return "", false
	case rest == "":
		return m.Target, true
	case m.Target == "":
		return rest[1:], true
	}
	return strings.TrimSuffix(m.Target, "/") + rest, true
}

// maxMappingSteps ends mappings that lead to each other.
const maxMappingSteps = 8

// Resolve returns the path for a URI without fragment in the file from. It looks at the disk only
// where a URI may mean several files, so the file need not exist.
func (r Resolver) Resolve(from, uri string) (string, error) {
	return r.resolve(from, uri, maxMappingSteps)
}

func (r Resolver) resolve(from, uri string, steps int) (string, error) {
	if steps == 0 {
		return "", fmt.Errorf("the mappings of %s %w", quote(uri), errCircle)
	}
	if path, mapped, err := r.resolveMapped(r.Mappings, uri, steps); mapped {
		return path, err
	}
	if archive, member, ok := cutArchiveURI(uri); ok {
		outer, err := r.resolve(from, archive, steps-1)
		return Member(outer, member), err
	}
	scheme, rest := cutScheme(uri)
	if scheme == "" || scheme == "file" {
		return localPath(from, uri)
	}
	if scheme == "platform" {
		return r.resolvePlatform(from, uri, steps)
	}
	if path, mapped, err := r.resolveMapped(r.bundleMappings(), uri, steps); mapped {
		return path, err
	}
	if slices.Contains([]string{"http", "https", "ftp", "urn", "jar", "archive"}, scheme) || !strings.HasPrefix(rest, "/") {
		return "", notLocal(uri)
	}
	prefix := uri
	if first, _, ok := strings.Cut(strings.TrimLeft(rest, "/"), "/"); ok {
		prefix = uri[:len(uri)-len(strings.TrimLeft(rest, "/"))] + first + "/"
	}
	return "", fmt.Errorf("no plugin.xml maps %s; %s", quote(prefix), howToMap(prefix))
}

func howToMap(prefix string) string {
	return fmt.Sprintf(`add the line %s = "FOLDER" under [paths] in neojoin.toml`, quote(prefix))
}

// resolveMapped applies the mappings with the longest prefix. Of several, it prefers one that leads to a file.
func (r Resolver) resolveMapped(mappings []Mapping, uri string, steps int) (path string, mapped bool, err error) {
	var best []Mapping
	for _, m := range mappings {
		if _, ok := m.apply(uri); !ok || len(best) > 0 && len(m.Prefix) < len(best[0].Prefix) {
			continue
		}
		if len(best) > 0 && len(m.Prefix) > len(best[0].Prefix) {
			best = nil
		}
		best = append(best, m)
	}
	for i, m := range best {
		target, _ := m.apply(uri)
		next, nextErr := r.resolve(m.From, target, steps-1)
		if nextErr == nil && (len(best) == 1 || r.isFile(next)) {
			return next, true, nil
		}
		if i == 0 {
			path, err = next, nextErr
		}
		if errors.Is(nextErr, errCircle) {
			break
		}
	}
	return path, len(best) > 0, err
}

var errCircle = errors.New("lead in a circle")

func (r Resolver) bundles() []*Bundle {
	if r.Bundles == nil {
		return nil
	}
	return r.Bundles()
}

func (r Resolver) bundleMappings() []Mapping {
	var mappings []Mapping
	for _, b := range r.bundles() {
		mappings = append(mappings, b.Mappings...)
	}
	return mappings
}

func (r Resolver) isFile(path string) bool {
	if r.IsFile != nil {
		return r.IsFile(path)
	}
	return IsFile(path)
}

// A platformURI is "platform:/KIND/PROJECT/PATH", where KIND is "resource" or "plugin".
type platformURI struct{ kind, project, path string }

func parsePlatformURI(uri string) (platformURI, bool) {
	scheme, rest := cutScheme(uri)
	parts := strings.SplitN(slashed(rest), "/", 4)
	if scheme != "platform" || len(parts) < 4 {
		return platformURI{}, false
	}
	return platformURI{parts[1], parts[2], parts[3]}, true
}

// resolvePlatform finds a project without Eclipse's workspace. The surest signs come first, and
// among them those that need no search.
func (r Resolver) resolvePlatform(from, uri string, steps int) (string, error) {
	p, ok := parsePlatformURI(uri)
	if !ok {
		return "", errors.New("a platform URI has the form platform:/resource/PROJECT/PATH")
	}
	above := Ancestors(filepath.Dir(from))
	inProject := p.project + "/" + p.path
	if path := r.fileIn(above, inProject); path != "" {
		return path, nil
	}
	for _, dir := range above {
		if path := r.fileIn([]string{dir}, p.path); path != "" && ReadBundle(dir, r.ReadFile).Is(p.project) {
			return path, nil
		}
	}
	for _, b := range r.bundles() {
		if b.Is(p.project) {
			if path := r.fileIn([]string{b.Dir}, p.path); path != "" {
				return path, nil
			}
		}
	}
	if path, mapped, err := r.resolveMapped(r.bundleMappings(), uri, steps); mapped && err == nil && r.isFile(path) {
		return path, nil
	}
	if path := r.knownFile(inProject); path != "" {
		return path, nil
	}
	// A project's folder need not have its name.
	if path := r.fileIn(above, p.path); path != "" {
		return path, nil
	}
	if path := r.knownFile(p.path); path != "" {
		return path, nil
	}
	return "", fmt.Errorf("no project that was found holds %s; put that project beside this one, or %s",
		quote(inProject), howToMap("platform:/"+p.kind+"/"+Escape(p.project, "")+"/"))
}

// fileIn returns the file at a relative path from the first folder that has one, or "".
func (r Resolver) fileIn(dirs []string, relative string) string {
	for _, dir := range dirs {
		if path := filepath.Join(dir, filepath.FromSlash(relative)); r.isFile(path) {
			return path
		}
	}
	return ""
}

func (r Resolver) knownFile(tail string) string {
	if r.Known != nil {
		for _, path := range r.Known() {
			if strings.HasSuffix("/"+filepath.ToSlash(path), "/"+tail) {
				return path
			}
		}
	}
	return ""
}

// Candidates returns the paths that a URI in the file from may stand for, the likeliest first,
// without a look at the disk. A URI that needs a mapping, or names another machine, has none.
func Candidates(from, uri string) []string {
	p, ok := parsePlatformURI(uri)
	if !ok {
		if path, err := localPath(from, uri); err == nil {
			return []string{path}
		}
		return nil
	}
	var named, renamed []string
	for _, dir := range Ancestors(filepath.Dir(from)) {
		named = append(named, filepath.Join(dir, p.project, filepath.FromSlash(p.path)))
		if candidate := filepath.Join(dir, filepath.FromSlash(p.path)); candidate != from {
			renamed = append(renamed, candidate)
		}
	}
	return append(named, renamed...)
}

// Target returns the folder or file that a mapping leads to, or "".
func (r Resolver) Target(m Mapping) string {
	if p, ok := parsePlatformURI(strings.TrimSuffix(m.Target, "/") + "/"); ok {
		for _, b := range r.bundles() {
			if b.Is(p.project) {
				return filepath.Join(b.Dir, filepath.FromSlash(p.path))
			}
		}
		return ""
	}
	path, _ := localPath(m.From, m.Target) // a URI that is not local leads to no file
	return path
}
