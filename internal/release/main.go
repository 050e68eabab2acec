// Command release builds the archives of a release, with their checksums.
//
//	go run ./internal/release [-version 1.2.3] [-o dist] [OS/ARCH...]
//
// It builds every target unless some are named. The same sources and Go
// version give the same bytes.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"neojoin/internal/base/atomicfile"
)

var allTargets = []string{
	"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64",
}

// companions are the files and folders that go into an archive beside the program, without their tests.
var companions = []string{"README.md", "LICENSE", "docs", "examples", "editors/nvim"}

// A version becomes part of file names and of the linker's flags.
var validVersion = regexp.MustCompile(`^[0-9A-Za-z][0-9A-Za-z.+-]*$`)

func main() {
	log.SetFlags(0)
	log.SetPrefix("release: ")
	version := flag.String("version", "dev", "what the program's --version prints")
	folder := flag.String("o", "dist", "the `folder` for the archives")
	flag.Parse()
	targets := flag.Args()
	if len(targets) == 0 {
		targets = allTargets
	}
	if err := release(*version, *folder, targets); err != nil {
		log.Fatal(err)
	}
}

func release(version, folder string, targets []string) error {
	if err := checkRequest(version, targets); err != nil {
		return err
	}
	files, err := readCompanions(os.DirFS("."))
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var checksums []byte
	for _, target := range targets {
		goos, goarch, _ := strings.Cut(target, "/")
		program, err := build(goos, goarch, version)
		if err != nil {
			return fmt.Errorf("building for %s: %w", target, err)
		}
		name, archive, err := pack(fmt.Sprintf("neojoin-%s-%s-%s", version, goos, goarch), goos, program, files)
		if err != nil {
			return err
		}
		if err := atomicfile.WriteBytes(filepath.Join(folder, name), nil, archive); err != nil {
			return err
		}
		checksums = fmt.Appendf(checksums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(folder, name))
	}
	return atomicfile.WriteBytes(filepath.Join(folder, "SHA256SUMS"), nil, checksums)
}

func checkRequest(version string, targets []string) error {
	if !validVersion.MatchString(version) {
		return fmt.Errorf("%q is no version; use letters, digits and . + -", version)
	}
	for _, target := range targets {
		if !slices.Contains(allTargets, target) {
			return fmt.Errorf("unknown target %q; choose from %s", target, strings.Join(allTargets, ", "))
		}
	}
	if _, err := os.Stat(filepath.Join("cmd", "neojoin")); err != nil {
		return errors.New("run this in the project's root folder")
	}
	return nil
}

func readCompanions(project fs.FS) ([]file, error) {
	var files []file
	for _, name := range companions {
		err := fs.WalkDir(project, name, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() && (entry.Name() == "test" || entry.Name() == "bin") {
				return fs.SkipDir
			}
			if err != nil || entry.IsDir() || strings.HasSuffix(path, "_test.go") {
				return err
			}
			content, err := fs.ReadFile(project, path)
			files = append(files, file{path, 0o644, content})
			return err
		})
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return files, nil
}

// build returns the program for one target.
func build(goos, goarch, version string) ([]byte, error) {
	folder, err := os.MkdirTemp("", "neojoin-release")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	path := filepath.Join(folder, "neojoin")
	cmd := exec.Command("go", "build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", path, "./cmd/neojoin")
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch)
	if out, err := cmd.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w\n%s", err, bytes.TrimSpace(out))
	}
	return os.ReadFile(path)
}
