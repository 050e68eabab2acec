package files

import (
	"fmt"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
)

// A scheme has two letters at least, since one is a Windows drive.
var schemePattern = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]+:`)

// cutScheme returns the scheme of a URI in lower case, or "", and what follows it.
func cutScheme(uri string) (scheme, rest string) {
	if !strings.Contains(uri, ":") {
		return "", uri
	}
	prefix := schemePattern.FindString(uri)
	return strings.ToLower(strings.TrimSuffix(prefix, ":")), uri[len(prefix):]
}

// IsURI reports whether text starts with a scheme.
func IsURI(text string) bool {
	scheme, _ := cutScheme(text)
	return scheme != ""
}

// Unescape undoes percent-encoding. Text that is not properly encoded is taken as it is.
func Unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// Escape percent-encodes what would end or change a URI, and the characters in more.
func Escape(text, more string) string {
	var out strings.Builder
	for _, c := range []byte(text) {
		if c <= ' ' || c == 0x7F || strings.IndexByte(`"#%<>?\`, c) >= 0 || strings.IndexByte(more, c) >= 0 {
			fmt.Fprintf(&out, "%%%02X", c)
		} else {
			out.WriteByte(c)
		}
	}
	return out.String()
}

func slashed(uri string) string { return strings.ReplaceAll(Unescape(uri), `\`, "/") }

// BaseName returns the last segment of a URI.
func BaseName(uri string) string { return path.Base(slashed(uri)) }

// URI returns the absolute URI of a path, as EMF spells it.
func URI(path string) string {
	archive, member := SplitMember(Abs(path))
	uri := "file:/" + Escape(strings.TrimPrefix(filepath.ToSlash(archive), "/"), "")
	if filepath.IsAbs(archive) && strings.HasPrefix(archive, `\\`) {
		uri = "file:" + Escape(filepath.ToSlash(archive), "")
	}
	if member != "" {
		return "archive:" + uri + "!/" + Escape(member, "")
	}
	return uri
}

// PathOfURI returns the path that a file URI names, in any spelling of RFC 8089, and reports whether it names one.
// It is for the URIs of the user's editor, which may lie on any share.
func PathOfURI(uri string) (string, bool) {
	scheme, rest := cutScheme(uri)
	if scheme != "file" {
		return "", false
	}
	rest, _, _ = strings.Cut(rest, "#")
	name := trimLocalHost(Unescape(rest))
	if drivePattern.MatchString(name) { // editors differ in the case of drive letters, on any system
		name = strings.ToLower(name[:len("/c")]) + name[len("/c"):]
	}
	path := filepath.FromSlash(name)
	if filepath.VolumeName(strings.TrimPrefix(name, "/")) != "" && !strings.HasPrefix(name, "//") {
		path = path[1:]
	}
	return Clean(path), filepath.IsAbs(path) && (!strings.HasPrefix(name, "//") || filepath.VolumeName(path) != "")
}

// RelativeURI returns the URI by which a file in the folder dir names path.
// It is absolute for a file on another drive or in an archive, which EMF finds in no other way.
func RelativeURI(path, dir string) string {
	path, dir = Abs(path), Abs(dir)
	relative, err := filepath.Rel(dir, path)
	if err != nil || OnDisk(path) != path && OnDisk(path) != OnDisk(filepath.Join(dir, "any")) {
		return URI(path)
	}
	return Escape(filepath.ToSlash(relative), ":")
}

// localPath returns the path for a URI in the file from that needs no search:
// a relative one, a file URI, or one of these inside an archive.
func localPath(from, uri string) (string, error) {
	scheme, rest := cutScheme(uri)
	if archive, member, ok := cutArchiveURI(uri); ok {
		outer, err := localPath(from, archive)
		return Member(outer, member), err
	}
	if scheme != "" && scheme != "file" {
		return "", notLocal(uri)
	}
	name := slashed(rest)
	if scheme == "file" {
		name = trimLocalHost(name)
	}
	native := filepath.FromSlash(name)
	switch {
	case strings.HasPrefix(name, "//"):
		// To open a share is to call another machine, which a model may ask only if it lies there itself.
		if share := filepath.VolumeName(native); share == "" || !strings.EqualFold(share, filepath.VolumeName(from)) {
			return "", notLocal(uri)
		}
	case filepath.VolumeName(strings.TrimPrefix(name, "/")) != "":
		native = filepath.FromSlash(strings.TrimPrefix(name, "/"))
	case strings.HasPrefix(name, "/"):
		native = filepath.VolumeName(from) + native
	default:
		native = filepath.Join(filepath.Dir(from), native)
	}
	return Clean(native), nil
}

// cutArchiveURI splits "jar:ARCHIVE!/MEMBER", and the same with "archive:".
func cutArchiveURI(uri string) (archive, member string, ok bool) {
	scheme, rest := cutScheme(uri)
	if scheme != "jar" && scheme != "archive" {
		return "", "", false
	}
	archive, member, ok = strings.Cut(rest, "!/")
	return archive, slashed(member), ok
}

var drivePattern = regexp.MustCompile(`^/*([A-Za-z])[:|](/|$)`)

// trimLocalHost reduces what follows "file:" in the spellings of RFC 8089 to a path,
// which starts with "//" if it lies on another machine.
func trimLocalHost(rest string) string {
	if authorityAndPath, ok := strings.CutPrefix(rest, "//"); ok && !drivePattern.MatchString(rest) {
		authority, path, _ := strings.Cut(authorityAndPath, "/")
		switch host := authority[strings.LastIndex(authority, "@")+1:]; {
		case host == "" && strings.HasPrefix(path, "/"): // a UNC path, after four or five slashes
			return trimLocalHost("//" + strings.TrimLeft(path, "/"))
		case isLocalHost(host):
			rest = "/" + path
		}
	}
	if drive := drivePattern.FindStringSubmatch(rest); drive != nil {
		return "/" + drive[1] + ":/" + rest[len(drive[0]):]
	}
	return rest
}

func isLocalHost(host string) bool {
	switch strings.ToLower(host) {
	case "", "localhost", "127.0.0.1", "[::1]":
		return true
	}
	own, err := os.Hostname()
	return err == nil && strings.EqualFold(host, own)
}

func notLocal(uri string) error {
	return fmt.Errorf("%s is neither a local file nor the nsURI of a known metamodel, and nothing is fetched", quote(uri))
}

// quote bounds text that comes from a model.
func quote(text string) string { return fmt.Sprintf("%.200q", text) }
