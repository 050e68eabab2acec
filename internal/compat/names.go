package main

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// names lists what the project offers by name, as lines such as "flag view --format=xmi" and "code syntax".
func (p *project) names() ([]string, error) {
	declared, err := p.declaredNames()
	return append(p.commandLineNames(nil), declared...), err
}

// missingNames tries commands and flags rather than look them up, since one that --help hides may still work.
func (p *project) missingNames(released []string) ([]string, error) {
	declared, err := p.declaredNames()
	if err != nil {
		return nil, err
	}
	var breaks []string
	for _, name := range released {
		var kept bool
		switch kind, rest, _ := strings.Cut(name, " "); kind {
		case "command":
			// An unknown command would be taken for a query, and get the program's own help.
			words := strings.Fields(rest)
			kept = p.help(words).stdout != p.help(words[:len(words)-1]).stdout
		case "flag":
			kept = p.help(strings.Fields(rest)).status == 0
		default:
			kept = slices.Contains(declared, name)
		}
		if !kept {
			breaks = append(breaks, name+": removed")
		}
	}
	return breaks, nil
}

func (p *project) help(words []string) outcome {
	return p.execute(p.scratch, slices.Concat(words, []string{"--help"})...)
}

var (
	commandList = regexp.MustCompile(`Available Commands:\n(?:  .*\n)+`)
	commandLine = regexp.MustCompile(`(?m)^  (\S+)`)
	flagLine    = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)(?: (\S+))?  `)
)

// commandLineNames reads the help of a command, and of those below it. A flag has a value that it accepts.
func (p *project) commandLineNames(command []string) []string {
	help := p.help(command).stdout
	var names []string
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		for _, flag := range match[1:3] {
			if flag == "" || flag == "--help" {
				continue
			}
			for _, value := range sampleValues(match[3]) {
				names = append(names, strings.Join(slices.Concat([]string{"flag"}, command, []string{flag + value}), " "))
			}
		}
	}
	for _, match := range commandLine.FindAllStringSubmatch(commandList.FindString(help), -1) {
		below := slices.Concat(command, match[1:])
		names = append(names, "command "+strings.Join(below, " "))
		names = append(names, p.commandLineNames(below)...)
	}
	return names
}

// sampleValues returns what may follow a flag whose help has this placeholder: each choice, or the placeholder itself.
func sampleValues(placeholder string) []string {
	switch placeholder {
	case "":
		return []string{""}
	case "N":
		return []string{"=1"}
	}
	return strings.Split("="+strings.ReplaceAll(placeholder, "|", "|="), "|")
}

var (
	codeDeclaration = regexp.MustCompile(`source\.Code = "(.*?)"`)
	luaTableEntry   = regexp.MustCompile(`(?m)^  (\w+) = \{`)
)

// declaredNames lists the names that stand in the project's files.
func (p *project) declaredNames() ([]string, error) {
	names, err := p.extensionNames()
	if err != nil {
		return nil, err
	}
	err = fs.WalkDir(os.DirFS(p.root), ".", func(path string, entry fs.DirEntry, err error) error {
		var kind string
		pattern := luaTableEntry
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "node_modules" || entry.Name() == ".git"):
			return fs.SkipDir
		case entry.Name() == "codes.go":
			kind, pattern = "code", codeDeclaration
		case path == "editors/nvim/lua/neojoin/options.lua":
			kind = "nvim-option"
		case path == "editors/nvim/lua/neojoin/command.lua":
			kind = "nvim-command"
		default:
			return nil
		}
		text, err := os.ReadFile(filepath.Join(p.root, path))
		for _, match := range pattern.FindAllSubmatch(text, -1) {
			names = append(names, fmt.Sprintf("%s %s", kind, match[1]))
		}
		return err
	})
	slices.Sort(names)
	return slices.Compact(names), err
}

func (p *project) extensionNames() ([]string, error) {
	text, err := os.ReadFile(filepath.Join(p.root, "editors", "vscode", "package.json"))
	if err != nil {
		return nil, err
	}
	var manifest struct {
		Contributes struct {
			Commands      []struct{ Command string }
			Configuration struct{ Properties map[string]any }
		}
	}
	err = json.Unmarshal(text, &manifest)
	var names []string
	for _, command := range manifest.Contributes.Commands {
		names = append(names, "vscode-command "+command.Command)
	}
	for setting := range manifest.Contributes.Configuration.Properties {
		names = append(names, "vscode-setting "+setting)
	}
	return names, err
}
