package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func listTarGz(archive []byte) (members []string) {
	r := tar.NewReader(must(gzip.NewReader(bytes.NewReader(archive))))
	for header, err := r.Next(); err == nil; header, err = r.Next() {
		members = append(members, fmt.Sprintf("%s %o %s", header.Name, header.Mode, must(io.ReadAll(r))))
	}
	return members
}

func listZip(archive []byte) (members []string) {
	r := must(zip.NewReader(bytes.NewReader(archive), int64(len(archive))))
	for _, f := range r.File {
		members = append(members, fmt.Sprintf("%s %o %s", f.Name, f.Mode(), must(fs.ReadFile(r, f.Name))))
	}
	return members
}

func TestPack(t *testing.T) {
	files := must(readCompanions(fstest.MapFS{
		"README.md": {Data: []byte("read me")}, "docs/cli.md": {Data: []byte("manual")}, "go.mod": {},
		"docs/manual_test.go": {}, "editors/nvim/test/run.lua": {},
	}))
	tests := []struct {
		goos, name, program string
		list                func([]byte) []string
	}{
		{"darwin", "top.tar.gz", "top/neojoin", listTarGz},
		{"windows", "top.zip", "top/neojoin.exe", listZip},
	}
	for _, test := range tests {
		name, archive, err := pack("top", test.goos, []byte("code"), files)
		if err != nil || name != test.name {
			t.Fatalf("pack for %s gives %s, %v, want %s", test.goos, name, err, test.name)
		}
		want := []string{test.program + " 755 code", "top/README.md 644 read me", "top/docs/cli.md 644 manual"}
		if diff := cmp.Diff(want, test.list(archive)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestBadRequests(t *testing.T) {
	for _, test := range []struct{ version, target, want string }{
		{"1.0 beta", "linux/amd64", "is no version"},
		{"1.0", "linux/x64", "unknown target"},
		{"1.0", "linux/amd64", "root folder"},
	} {
		if err := release(test.version, t.TempDir(), []string{test.target}); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("release(%q, %q) = %v, want %q", test.version, test.target, err, test.want)
		}
	}
}
