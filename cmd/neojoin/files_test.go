package main

import (
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neojoin/internal/base/decode"
	"neojoin/internal/testing/testenv"
)

// TestEncodingsAndLineEnds saves the query, metamodels, models and neojoin.toml of an example in other ways.
func TestEncodingsAndLineEnds(t *testing.T) {
	t.Parallel()
	example := testenv.Root("examples", "festival")
	want := succeed(t, "view", filepath.Join(example, "guide.nj"))
	if !strings.Contains(want, "Möwe") {
		t.Fatalf("the example has only ASCII:\n%s", want)
	}
	for _, test := range []struct {
		declared string
		encoding decode.Encoding
		lineEnd  string
	}{
		{"UTF-8", decode.Encoding{BOM: true}, "\r\n"},
		{"UTF-8", decode.Encoding{}, "\r"},
		{"UTF-16", decode.Encoding{Charset: decode.UTF16LE, BOM: true}, "\r\n"},
		{"UTF-16", decode.Encoding{Charset: decode.UTF16BE, BOM: true}, "\n"},
		{"UTF-16LE", decode.Encoding{Charset: decode.UTF16LE}, "\n"},
		{"ISO-8859-1", decode.Encoding{Charset: decode.Windows1252}, "\n"},
		{"windows-1252", decode.Encoding{Charset: decode.Windows1252}, "\r\n"},
	} {
		folder := filepath.Join(t.TempDir(), "Fête #1, 100%")
		rewrite := strings.NewReplacer(`encoding="UTF-8"`, `encoding="`+test.declared+`"`, "\n", test.lineEnd, `"season"`, `"l'été 2"`)
		err := fs.WalkDir(os.DirFS(example), ".", func(path string, entry fs.DirEntry, err error) error {
			if err != nil {
				return err
			}
			target := filepath.Join(folder, strings.Replace(path, "season", "l'été 2", 1))
			if entry.IsDir() {
				return os.Mkdir(target, 0o777)
			}
			content, err := decode.Encode(rewrite.Replace(readFile(t, filepath.Join(example, path))), test.encoding)
			if err != nil {
				return err
			}
			return os.WriteFile(target, content, 0o666)
		})
		if err != nil {
			t.Fatal(err)
		}
		if got := succeed(t, "view", filepath.Join(folder, "guide.nj")); got != want {
			t.Errorf("%+v gives\n%s", test, got)
		}
	}
}

// TestNothingIsFetched names a server of its own wherever a file can name a URL.
func TestNothingIsFetched(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("%s was fetched", r.URL) }))
	defer server.Close()
	folder := writeFiles(t, map[string]string{
		"node.ecore": fmt.Sprintf(`<!DOCTYPE EPackage SYSTEM "%[1]s/ecore.dtd">
			<e:EPackage xmlns:e="http://www.eclipse.org/emf/2002/Ecore" xmlns:xmi="http://www.omg.org/XMI" name="node" nsURI="%[1]s/node">
			<eClassifiers xmi:type="e:EClass" name="Node" eSuperTypes="%[1]s/base.ecore#//Base">
			<eStructuralFeatures xmi:type="e:EReference" name="next" eType="#//Node"/></eClassifiers></e:EPackage>`, server.URL),
		"node.xmi": fmt.Sprintf(`<!DOCTYPE Node SYSTEM "%[1]s/node.dtd">
			<Node xmlns="%[1]s/node" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="%[1]s/node %[1]s/node.ecore">
			<next href="%[1]s/other.xmi#/"/></Node>`, server.URL),
		"copy.nj":    fmt.Sprintf(`export q to "urn:q" import "%s/node" from Node create`, server.URL),
		"unknown.nj": fmt.Sprintf(`export q to "urn:q" import "%s/unknown.ecore"`, server.URL),
	})
	r := runProgram(t, "check", folder)
	for _, want := range []string{"/base.ecore", "/other.xmi", "/unknown.ecore"} {
		if !strings.Contains(r.stdout, server.URL+want) {
			t.Errorf("nothing is said of %s:\n%s", want, r.stdout)
		}
	}
}
