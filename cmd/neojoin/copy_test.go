package main

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/analysis/ecore"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/testenv"
)

// A modelSet is a folder of public metamodels and models, with what EMF counts in the models.
type modelSet struct {
	folder    string
	packages  []*ecore.Package // the outermost ones
	instances []string
	census    map[string]int
}

func readModelSet(t *testing.T, folder string) modelSet {
	set := modelSet{folder: folder}
	registry, _ := ecoretest.Load(folder)
	for _, p := range registry.Packages() {
		if p.Parent == nil && !p.IsBuiltin() {
			set.packages = append(set.packages, p)
		}
	}
	if list := filepath.Join(folder, "instances.txt"); exists(list) {
		for name := range strings.FieldsSeq(readFile(t, list)) {
			set.instances = append(set.instances, filepath.Join(folder, name))
		}
		if err := json.Unmarshal([]byte(readFile(t, filepath.Join(folder, "census.json"))), &set.census); err != nil {
			t.Fatal(err)
		}
	}
	return set
}

// classes returns the classes of the metamodels that the models name, and those that they lead to.
func (s modelSet) classes(t *testing.T) []*ecore.Class {
	var models strings.Builder
	for _, path := range s.instances {
		models.WriteString(readFile(t, path))
	}
	var classes []*ecore.Class
	var add func(*ecore.Class)
	add = func(c *ecore.Class) {
		if c == nil || c.Package == nil || c.Package.IsBuiltin() || slices.Contains(classes, c) {
			return
		}
		classes = append(classes, c)
		for _, super := range c.Supers {
			add(super)
		}
		for _, f := range c.Features {
			add(f.Class())
		}
	}
	named := func(p *ecore.Package) bool { return strings.Contains(models.String(), `"`+p.NsURI+`"`) }
	for _, root := range s.packages {
		if packages := slices.Collect(root.All()); s.instances == nil || slices.ContainsFunc(packages, named) {
			for _, p := range packages {
				for _, c := range p.Classes() {
					add(c)
				}
			}
		}
	}
	return classes
}

// TestCopiesOfPublicModels copies each set class by class, and asks EMF about all copies at once, since Java is slow to start.
func TestCopiesOfPublicModels(t *testing.T) {
	t.Parallel()
	corpus, out := testenv.Shared(t, "corpus", "emf"), t.TempDir()
	var originals []string
	var warnings string
	census := map[string]int{}
	for _, folder := range slices.DeleteFunc(glob(t, filepath.Join(corpus, "*")), func(path string) bool { return !isFolder(path) }) {
		set, query := readModelSet(t, folder), filepath.Join(out, filepath.Base(folder)+".nj")
		if err := os.WriteFile(query, []byte(set.copyQuery(set.classes(t))), 0o666); err != nil {
			t.Fatal(err)
		}
		args := []string{"-m", folder, "-g", out, query}
		if set.instances != nil {
			args = append(args, "-i", strings.Join(set.instances, ";"), "-t", out)
		}
		r := runProgram(t, args...)
		if !r.Success() {
			t.Fatalf("%s: %s\n%.2000s", folder, r.ProcessState, r.stderr)
		}
		originals, warnings = append(originals, set.instances...), warnings+r.stderr
		for key, n := range set.census {
			census[key] += n
		}
	}
	metamodels, views := out+";"+corpus, glob(t, filepath.Join(out, "*.xmi"))

	t.Run("content", func(t *testing.T) {
		t.Parallel()
		if diff := cmp.Diff(census, censusOfCopies(t, metamodels, views)); diff != "" {
			t.Errorf("(-originals +copies):\n%s", diff)
		}
	})
	// Some originals are invalid. The copies may have only their faults, and we must have warned of just those.
	t.Run("validity", func(t *testing.T) {
		t.Parallel()
		copies := slices.Concat(views, glob(t, filepath.Join(out, "*.ecore")))
		report, _ := testenv.EMFCheck(t, slices.Concat([]string{"validate", metamodels}, copies, originals)...).CombinedOutput()
		ofCopies, ofOriginals := faultsIn(t, string(report), copies)
		warned := map[string]bool{}
		for _, match := range objection.FindAllStringSubmatch(warnings, -1) {
			warned[match[1]+match[2]] = true
		}
		if diff := cmp.Diff(ofCopies, warned); diff != "" {
			t.Errorf("(-EMF +our warnings):\n%s", diff)
		}
		delete(ofCopies, "ID") // two files that each have an ID once become one view
		maps.DeleteFunc(ofCopies, func(feature string, _ bool) bool { return ofOriginals[feature] })
		if len(ofCopies) > 0 {
			t.Errorf("only the copies have these faults: %v", ofCopies)
		}
	})
}

func censusOfCopies(t *testing.T, metamodels string, views []string) map[string]int {
	output, err := testenv.EMFCheck(t, append([]string{"census", metamodels}, views...)...).CombinedOutput()
	var counted map[string]int
	if err != nil || json.Unmarshal(output, &counted) != nil {
		t.Fatalf("%v\n%.2000s", err, output)
	}
	census := map[string]int{}
	for key, n := range counted {
		if class, _, _ := strings.Cut(key, "."); class != "Root" {
			census[renamed.ReplaceAllString(key, "")] += n
		}
	}
	return census
}

var (
	objection = regexp.MustCompile(`EMF will find the XMI invalid: (?:\w+\.(\w+) needs|.* the same (ID) )`)
	fault     = regexp.MustCompile(`^(.*?): The (?:(?:required )?feature '(\w+)'|(ID) )`)
	// EMF remarks on names that differ only in case, which the copies have from their originals.
	remark = regexp.MustCompile(`\.ecore: There \w+ not be a \w+ named '\w+' as well`)
)

// faultsIn returns the names of the features that EMF's report finds fault with, and "ID" for a repeated ID.
func faultsIn(t *testing.T, report string, copies []string) (ofCopies, ofOthers map[string]bool) {
	if strings.Contains(report, "Exception") {
		t.Fatalf("EMF cannot load a file:\n%.1000s", report)
	}
	ofCopies, ofOthers = map[string]bool{}, map[string]bool{}
	for line := range strings.Lines(report) {
		isCopy := slices.ContainsFunc(copies, func(path string) bool { return strings.HasPrefix(line, filepath.Base(path)+":") })
		switch match := fault.FindStringSubmatch(line); {
		case match != nil && isCopy:
			ofCopies[match[2]+match[3]] = true
		case match != nil:
			ofOthers[match[2]+match[3]] = true
		case isCopy && !remark.MatchString(line):
			t.Errorf("EMF says: %.300s", line)
		}
	}
	return ofCopies, ofOthers
}
