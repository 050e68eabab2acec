package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"neojoin/internal/base/decode"
	"neojoin/internal/testing/testenv"
)

// TestMain puts the program on the PATH, so that every test meets it as a user does.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"neojoin": main}) }

// TestScripts runs each script in a folder with a copy of the examples.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		UpdateScripts:       os.Getenv("UPDATE_SCRIPTS") != "",
		Setup: func(env *testscript.Env) error {
			env.Setenv("TERM", "xterm")
			return os.CopyFS(env.WorkDir, os.DirFS(testenv.Root("examples")))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": scriptStatus, "await": scriptAwait, "replace": scriptReplace, "json": scriptJSON, "encode": scriptEncode,
			"jar": scriptJar, "keys": scriptKeys,
		},
	})
}

// status N PROGRAM ARGUMENT... runs a program that must exit with status N.
func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// keys QUERY TEMPLATE FILE writes a template to a file, with the key of the view's first Block for each ${Block0}, and so on.
func scriptKeys(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(ts.Exec("neojoin", "view", "--format", "json", args[0]))
	keys, counts := map[string]string{}, map[string]int{}
	for _, match := range regexp.MustCompile(`"class": "(\w+)", "key": "([^"]+)"`).FindAllStringSubmatch(ts.ReadFile("stdout"), -1) {
		keys[match[1]+strconv.Itoa(counts[match[1]])] = match[2]
		counts[match[1]]++
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[2]), []byte(os.Expand(ts.ReadFile(args[1]), func(name string) string { return keys[name] })), 0o666))
}

// await PATTERN FILE waits until a program in the background has written a match to the file.
func scriptAwait(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile("(?m)" + args[0])
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		content, _ := os.ReadFile(ts.MkAbs(args[1]))
		if pattern.Match(content) {
			return
		}
		if time.Now().After(deadline) {
			ts.Fatalf("no match for %s in %s:\n%s", args[0], args[1], content)
		}
	}
}

// replace FILE OLD NEW edits a file as an editor does: it renames a new file over the old.
func scriptReplace(ts *testscript.TestScript, _ bool, args []string) {
	text, path := ts.ReadFile(args[0]), ts.MkAbs(args[0])
	if !strings.Contains(text, args[1]) {
		ts.Fatalf("%s does not contain %q", args[0], args[1])
	}
	temporary := filepath.Join(filepath.Dir(path), ".edit")
	ts.Check(os.WriteFile(temporary, []byte(strings.Replace(text, args[1], args[2], 1)), 0o666))
	ts.Check(os.Rename(temporary, path))
}

// json FILE PATH VALUE checks a value in a JSON file. PATH has keys and indexes between dots.
func scriptJSON(ts *testscript.TestScript, _ bool, args []string) {
	var v any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &v))
	for step := range strings.SplitSeq(args[1], ".") {
		object, _ := v.(map[string]any)
		list, _ := v.([]any)
		var found bool
		if i, err := strconv.Atoi(step); err == nil && i < len(list) {
			v = list[i]
		} else if v, found = object[step]; !found {
			ts.Fatalf("there is no %q in %s", step, args[1])
		}
	}
	if got := filepath.ToSlash(fmt.Sprint(v)); got != args[2] {
		ts.Fatalf("%s is %s, want %s", args[1], got, args[2])
	}
}

// encode utf-16|latin-1 FILE... saves files in another encoding.
func scriptEncode(ts *testscript.TestScript, _ bool, args []string) {
	encoding := map[string]decode.Encoding{
		"utf-16": {Charset: decode.UTF16LE, BOM: true}, "latin-1": {Charset: decode.Windows1252},
	}[args[0]]
	for _, name := range args[1:] {
		content, err := decode.Encode(ts.ReadFile(name), encoding)
		ts.Check(err)
		ts.Check(os.WriteFile(ts.MkAbs(name), content, 0o666))
	}
}

// jar FILE FOLDER moves a folder into an archive.
func scriptJar(ts *testscript.TestScript, _ bool, args []string) {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	ts.Check(archive.AddFS(os.DirFS(ts.MkAbs(args[1]))))
	ts.Check(archive.Close())
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), content.Bytes(), 0o666))
	ts.Check(os.RemoveAll(ts.MkAbs(args[1])))
}

// A result is what came of running the program.
type result struct {
	stdout, stderr string
	*os.ProcessState
}

func runProgram(t *testing.T, args ...string) result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), "neojoin", args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	if err := command.Run(); command.ProcessState == nil {
		t.Fatal(err)
	}
	return result{stdout.String(), stderr.String(), command.ProcessState}
}

// succeed runs the program, which must not fail, and returns its output.
func succeed(t *testing.T, args ...string) string {
	t.Helper()
	r := runProgram(t, args...)
	if !r.Success() {
		t.Fatalf("neojoin %s: %s\n%s%s", strings.Join(args, " "), r.ProcessState, r.stdout, r.stderr)
	}
	return r.stdout
}

// writeFiles writes files, given by name and content, into a new folder.
func writeFiles(t *testing.T, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// hardwareFolder writes a query, query.nj, with the rover's hardware metamodel and a component with these sensors.
func hardwareFolder(t *testing.T, queries, sensors string) string {
	t.Helper()
	return writeFiles(t, map[string]string{
		"query.nj":       `export test to "http://example.org/test" import "http://example.org/rover/hardware"` + "\n" + queries,
		"hardware.ecore": readFile(t, testenv.Root("examples", "rover", "models", "hardware.ecore")),
		"hardware.xmi": `<hw:Component xmlns:hw="http://example.org/rover/hardware" name="c">` + "\n" +
			sensors + "</hw:Component>\n",
	})
}

func manySensors(n int) string {
	var sensors strings.Builder
	for i := range n {
		fmt.Fprintf(&sensors, "<sensors id=\"s%d\" resolution=\"%d\"/>\n", i, i)
	}
	return sensors.String()
}
