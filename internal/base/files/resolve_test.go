package files

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// tree writes pairs of a path and its content into a new folder.
func tree(t *testing.T, files ...string) string {
	t.Helper()
	root := Canonical(t.TempDir())
	put(t, root, files...)
	return root
}

func put(t *testing.T, root string, files ...string) {
	t.Helper()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(root, files[i])
		must(t, os.MkdirAll(filepath.Dir(path), 0o755))
		must(t, os.WriteFile(path, []byte(files[i+1]), 0o644))
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func zipOf(t *testing.T, files ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for i := 0; i < len(files); i += 2 {
		entry, err := w.Create(files[i])
		must(t, err)
		_, err = entry.Write([]byte(files[i+1]))
		must(t, err)
	}
	must(t, w.Close())
	return b.String()
}

func plugin(prefix, target string) string {
	return `<?eclipse version="3.0"?><plugin><extension point="other"><mapping source="pathmap://OTHER/" target="x/"/></extension>
<extension point="org.eclipse.emf.ecore.uri_mapping"><mapping source="` + prefix + `" target="` + target + `"/></extension></plugin>`
}

func TestResolve(t *testing.T) {
	root := tree(t,
		"mine/.project", "<projectDescription><name>org.mine</name></projectDescription>",
		"mine/data/c.xmi", "",
		"org.other/b.xmi", "",
		"far/lib/META-INF/MANIFEST.MF", "Manifest-Version: 1.0\r\nBundle-SymbolicName: org.exam\r\n ple.lib;singleton:=true\r\n",
		"far/lib/plugin.xml", plugin("pathmap://LIB/", "platform:/plugin/org.example.lib/defaults/"),
		"far/lib/defaults/a b.xmi", "",
		"far/lib/data/c.xmi", "",
		"far/org.zipped_1.2.0.jar", zipOf(t, "plugin.xml", plugin("pathmap://JAR/", "models/"), "models/m.xmi", ""),
	)
	from, rootURI := filepath.Join(root, "mine", "data", "a.xmi"), strings.TrimPrefix(URI(root), "file:")
	host, _ := os.Hostname()
	r := Resolver{
		Mappings: []Mapping{
			{"pathmap://LIB/own/", URI(root) + "/own", ""},
			{"http://example.org/m", "m.xmi", from},
			{"loop://a/", "loop://a/", ""},
		},
		Bundles: func() []*Bundle {
			return []*Bundle{ReadBundle(filepath.Join(root, "far", "lib"), nil), ReadBundle(filepath.Join(root, "far", "org.zipped_1.2.0.jar!"), nil)}
		},
	}
	for uri, want := range map[string]string{
		"b.xmi":                                        "mine/data/b.xmi",
		`..\%C3%A9 100%25.xmi`:                         "mine/é 100%.xmi",
		"50%.xmi":                                      "mine/data/50%.xmi",
		"file:b.xmi":                                   "mine/data/b.xmi",
		rootURI + "/x":                                 "x",
		"file:" + rootURI + "/x":                       "x",
		"FILE://" + rootURI + "/x":                     "x",
		"file://LocalHost" + rootURI + "/x":            "x",
		"file://me@localhost" + rootURI + "/x":         "x",
		"file:////localhost" + rootURI + "/x":          "x",
		"file://" + host + rootURI + "/x":              "x",
		"jar:file:" + rootURI + "/a.jar!/../m%20n.xmi": "a.jar!/m n.xmi",
		"archive:../a.zip!/m.xmi":                      "mine/a.zip!/m.xmi",
		"platform:/resource/org.other/b.xmi":           "org.other/b.xmi",
		"platform:/resource/org.mine/data/c.xmi":       "mine/data/c.xmi",
		"platform:/resource/renamed/data/c.xmi":        "mine/data/c.xmi",
		"platform:/plugin/org.example.lib/data/c.xmi":  "far/lib/data/c.xmi",
		"platform:/plugin/org.zipped/models/m.xmi":     "far/org.zipped_1.2.0.jar!/models/m.xmi",
		"pathmap://LIB/a%20b.xmi":                      "far/lib/defaults/a b.xmi",
		"pathmap://LIB/own/a.xmi":                      "own/a.xmi",
		"pathmap://JAR/m.xmi":                          "far/org.zipped_1.2.0.jar!/models/m.xmi",
		"http://example.org/m":                         "mine/data/m.xmi",
	} {
		if got, err := r.Resolve(from, uri); err != nil || got != filepath.Join(root, want) {
			t.Errorf("%s: got %s, %v; want %s", uri, got, err, want)
		}
	}
	for uri, want := range map[string]string{
		"pathmap://OTHER/a/b.xmi":      `add the line "pathmap://OTHER/" = "FOLDER" under [paths]`,
		"platform:/plugin/gone/no.xmi": `add the line "platform:/plugin/gone/" = "FOLDER" under [paths]`,
		"platform:/plugin":             "has the form",
		"http://example.org/more":      "nothing is fetched",
		"file://elsewhere.invalid/a":   "nothing is fetched",
		"file://///elsewhere/share/a":  "nothing is fetched",
		`\\elsewhere\share\a`:          "nothing is fetched",
		"loop://a/b":                   "lead in a circle",
	} {
		if got, err := r.Resolve(from, uri); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %q, %v; want an error with %s", uri, got, err, want)
		}
	}
}

func TestSpellingsOfADrive(t *testing.T) {
	for _, rest := range []string{"c:/a", "/c:/a", "///c:/a", "///c|/a", "c|/a", "//c:/a", "//localhost/c:/a"} {
		if got := trimLocalHost(rest); got != "/c:/a" {
			t.Errorf("file:%s gives %s", rest, got)
		}
	}
}

func TestRelativeURILeadsBack(t *testing.T) {
	root := tree(t)
	from := filepath.Join(root, "out", "view.xmi")
	for name, want := range map[string]string{
		"out/a b#%.xmi":  "a%20b%23%25.xmi",
		"models/é.xmi":   "../models/é.xmi",
		"lib.jar!/m.xmi": "archive:" + URI(root) + "/lib.jar!/m.xmi",
	} {
		path := filepath.Join(root, name)
		uri := RelativeURI(path, filepath.Dir(from))
		if back, err := (Resolver{}).Resolve(from, uri); uri != want || back != path {
			t.Errorf("%s: got %s, which leads to %s, %v; want %s", name, uri, back, err, want)
		}
	}
}

func TestUnzip(t *testing.T) {
	emf := zipOf(t, "ResourceContents", "<a/>")
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "ResourceContents", UncompressedSize64: MaxUnpackedSize + 1})
	must(t, err)
	must(t, w.Close())
	for data, want := range map[string]string{
		"<plain/>": "<plain/>",
		emf:        "<a/>",
		zipOf(t, "images/a.png", "\x89PNG", "model.xml", "\xef\xbb\xbf<b/>"): "\xef\xbb\xbf<b/>",
		zipOf(t, "a.xml", "<a/>", "b.xml", "<b/>"):                           `several XML files, such as "a.xml" and "b.xml"`,
		zipOf(t, "a.txt", "words"):                                           "without an XML file",
		emf[:len(emf)-9]:                                                     "is damaged",
		emf[:48] + "??" + emf[50:]:                                           `its entry "ResourceContents" is damaged`,
		bomb.String():                                                        "unpacks to more than the limit of 256 MiB",
	} {
		got, err := Unzip([]byte(data))
		if err != nil && !strings.Contains(err.Error(), want) || err == nil && string(got) != want {
			t.Errorf("got %q, %v; want %s", got, err, want)
		}
	}
}
