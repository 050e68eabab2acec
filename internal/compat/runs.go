package main

import (
	_ "embed"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/tools/txtar"
)

//go:embed probes.txtar
var probes []byte

// recordRuns returns the files of a release, and the results of the probes on them.
func (p *project) recordRuns() (files, runs *txtar.Archive, err error) {
	files, runs = txtar.Parse(probes), &txtar.Archive{}
	lines := string(files.Comment)
	files.Comment = nil
	examples, err := readFolder(os.DirFS(p.root), "examples")
	if err != nil {
		return nil, nil, err
	}
	var queries []string
	for _, file := range examples {
		if path.Ext(file.Name) == ".nj" {
			queries = append(queries, strings.TrimSuffix(strings.TrimPrefix(file.Name, "examples/"), ".nj"))
		}
		if path.Ext(file.Name) != ".md" {
			files.Files = append(files.Files, file)
		}
	}
	for _, query := range queries {
		written, err := p.writtenFiles(files, query)
		if err != nil {
			return nil, nil, err
		}
		files.Files = append(files.Files, written...)
	}
	for _, command := range expand(lines, queries) {
		result, err := p.probe(files, command)
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", command, err)
		}
		runs.Files = append(runs.Files, txtar.File{Name: command, Data: fmt.Appendf(nil, "exit %d\n%s", result.status, result.stdout)})
	}
	return files, runs, nil
}

// expand returns the commands among the lines. One with EXAMPLE stands for one for each query.
func expand(lines string, queries []string) []string {
	var commands []string
	for line := range strings.SplitSeq(lines, "\n") {
		switch {
		case line == "" || strings.HasPrefix(line, "#"):
		case strings.Contains(line, "EXAMPLE"):
			for _, query := range queries {
				commands = append(commands, strings.ReplaceAll(line, "EXAMPLE", query))
			}
		default:
			commands = append(commands, line)
		}
	}
	return commands
}

var (
	packageURI    = regexp.MustCompile(`nsURI="(.*?)"`)
	concreteClass = regexp.MustCompile(`"ecore:EClass" name="(\w+)"(?: eSuperTypes="[^"]*")?/?>`)
)

// writtenFiles returns the view type and the view of an example, with a query that copies every object of that view.
func (p *project) writtenFiles(files *txtar.Archive, query string) ([]txtar.File, error) {
	folder, err := p.unpack(files)
	if err != nil {
		return nil, err
	}
	var written []txtar.File
	for _, output := range []struct{ command, name string }{{"viewtype", "view.ecore"}, {"view", "view.xmi"}} {
		result := p.execute(folder, output.command, "--format", path.Ext(output.name)[1:], "examples/"+query+".nj")
		if result.status != 0 {
			return nil, fmt.Errorf("%s of %s: %s", output.command, query, result.stderr)
		}
		written = append(written, txtar.File{Name: path.Join("written", query, output.name), Data: []byte(result.stdout)})
	}
	viewType := written[0].Data
	reader := fmt.Appendf(nil, "export copy to \"urn:copy\"\nimport %q\n", packageURI.FindSubmatch(viewType)[1])
	for _, class := range concreteClass.FindAllSubmatch(viewType, -1) {
		reader = fmt.Appendf(reader, "from %s create %[1]sCopy\n", class[1])
	}
	return append(written, txtar.File{Name: path.Join("written", query, "copy.nj"), Data: reader}), nil
}

// changedRuns repeats the runs of a release.
func (p *project) changedRuns(files, runs *txtar.Archive) ([]string, error) {
	var breaks []string
	for _, run := range runs.Files {
		status, output, _ := strings.Cut(string(run.Data), "\n")
		result, err := p.probe(files, run.Name)
		var differences []string
		switch {
		case err != nil:
			differences = []string{err.Error()}
		case fmt.Sprint("exit ", result.status) != status:
			message, _, _ := strings.Cut(result.stderr+result.stdout, "\n")
			differences = []string{fmt.Sprintf("exit %d, was %s: %s", result.status, status, message)}
		default:
			differences = compareOutputs(output, result.stdout)
		}
		if len(differences) > 0 {
			breaks = append(breaks, fmt.Sprintf("neojoin %s: %s", run.Name, strings.Join(differences[:min(len(differences), 3)], "; ")))
		}
	}
	return breaks, nil
}

// probe runs a command of probes.txtar on a new copy of the files. What it leaves in "out" is added to its output.
func (p *project) probe(files *txtar.Archive, command string) (outcome, error) {
	folder, err := p.unpack(files)
	if err != nil {
		return outcome{}, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	var result outcome
	if script, ok := strings.CutPrefix(command, "lsp < "); ok {
		if result.stdout, err = p.converse(folder, script); err != nil {
			return outcome{}, err
		}
	} else {
		result = p.execute(folder, strings.Fields(command)...)
	}
	written, err := readFolder(os.DirFS(folder), "out")
	for _, file := range written {
		result.stdout += fmt.Sprintf("== %s\n%s", file.Name, file.Data)
	}
	result.stdout = compactJSON(strings.ReplaceAll(result.stdout, folder, "$DIR"))
	return result, err
}

// unpack returns a new folder with the files, and an empty "out".
func (p *project) unpack(files *txtar.Archive) (string, error) {
	folder, err := os.MkdirTemp(p.scratch, "run")
	if err != nil {
		return "", err
	}
	content, err := txtar.FS(files)
	if err != nil {
		return "", err
	}
	if err := os.CopyFS(folder, content); err != nil {
		return "", err
	}
	return folder, os.Mkdir(filepath.Join(folder, "out"), 0o777)
}

func readFolder(root fs.FS, folder string) ([]txtar.File, error) {
	var files []txtar.File
	err := fs.WalkDir(root, folder, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(root, name)
		files = append(files, txtar.File{Name: name, Data: content})
		return err
	})
	return files, err
}
