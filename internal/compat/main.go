// Command compat holds the project to what its releases offered. It is a module of its own, so that
// the program does not depend on apidiff. In this folder:
//
//	go run .                           checks the project against each folder in releases
//	go run . -record NAME [PROJECT]    adds releases/NAME, from a checkout of that release
//
// A release's folder has:
//
//	api.txt        the exported Go names, as declarations
//	names.txt      commands, flags, diagnostic codes, settings, and the editors' commands
//	files.txtar    its examples, the files of probes.txtar, and the view types and views that it wrote
//	runs.txtar     the commands of probes.txtar, each with its exit status and output on those files
//
// Additions are no break. Where a recorded result was wrong, correct it in runs.txtar, and say why in the commit.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"
)

const (
	releasesFolder = "releases"
	apiFile        = "api.txt"
	namesFile      = "names.txt"
	filesFile      = "files.txtar"
	runsFile       = "runs.txtar"
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("compat: ")
	name := flag.String("record", "", "record the project as the release with this `name`")
	flag.Parse()
	root := filepath.Join("..", "..")
	if flag.NArg() > 0 {
		root = flag.Arg(0)
	}
	if err := run(root, *name); err != nil {
		log.Fatal(err)
	}
}

func run(root, recordAs string) error {
	scratch, err := os.MkdirTemp("", "neojoin-compat")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	p, err := build(root, scratch)
	if err != nil {
		return err
	}
	if recordAs != "" {
		return p.record(filepath.Join(releasesFolder, recordAs))
	}
	releases, _ := filepath.Glob(filepath.Join(releasesFolder, "*"))
	if len(releases) == 0 {
		return errors.New("found no releases; run this in internal/compat")
	}
	for _, release := range releases {
		breaks, err := p.check(release)
		if err != nil {
			return err
		}
		if len(breaks) > 0 {
			return fmt.Errorf("the project breaks what the release %s offered:\n%s", filepath.Base(release), strings.Join(breaks, "\n"))
		}
		fmt.Printf("The project keeps what the release %s offered.\n", filepath.Base(release))
	}
	return nil
}

// record writes the folder of a release.
func (p *project) record(release string) error {
	api, err := declarations(p.root)
	if err != nil {
		return err
	}
	names, err := p.names()
	if err != nil {
		return err
	}
	files, runs, err := p.recordRuns()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(release, 0o777); err != nil {
		return err
	}
	write := func(name string, content []byte) error {
		return os.WriteFile(filepath.Join(release, name), content, 0o666)
	}
	return errors.Join(
		write(apiFile, []byte(api)), write(namesFile, []byte(strings.Join(names, "\n")+"\n")),
		write(filesFile, txtar.Format(files)), write(runsFile, txtar.Format(runs)))
}

// check returns a line for each thing that a release offered and the project does not.
func (p *project) check(release string) ([]string, error) {
	recorded := map[string][]byte{}
	for _, name := range []string{apiFile, namesFile, filesFile, runsFile} {
		content, err := os.ReadFile(filepath.Join(release, name))
		if err != nil {
			return nil, err
		}
		recorded[name] = content
	}
	api, apiErr := apiBreaks(p.root, string(recorded[apiFile]))
	names, namesErr := p.missingNames(strings.Split(strings.TrimSpace(string(recorded[namesFile])), "\n"))
	runs, runsErr := p.changedRuns(txtar.Parse(recorded[filesFile]), txtar.Parse(recorded[runsFile]))
	return slices.Concat(api, names, runs), errors.Join(apiErr, namesErr, runsErr)
}
