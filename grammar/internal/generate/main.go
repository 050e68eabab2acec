// Generate remakes the parser from NeoJoin.g4. It runs in the folder of the
// grammar and needs Node.js, but no Java.
package main

import (
	"fmt"
	"go/format"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
)

const tool = "antlr-ng@1.0.10"

// rewrites mend the generated text.
var rewrites = []struct{ pattern, with string }{
	// Tools know generated code by this line, which antlr-ng leaves out.
	{`\A\s*`, "// Code generated from NeoJoin.g4 by " + tool + ". DO NOT EDIT.\n\n"},
	// A jump that keeps a label in use stands where go vet finds it unreachable.
	{`(?m)^\s*goto errorExit // Trick.*\n`, ""},
	{`(?m)^\s*errorExit:$`, "goto errorExit\nerrorExit:"},
	// parser.FROM reads better than parser.NeoJoinParserFROM.
	{`\bNeoJoinParser([A-Z]{2}\w*)`, "$1"},
}

func main() {
	if err := generate(); err != nil {
		log.Fatal(err)
	}
}

func generate() error {
	scratch, err := os.MkdirTemp("", "neojoin-parser")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	antlr := exec.Command("npx", "--yes", tool, "-Dlanguage=Go", "--package", "parser",
		"--generate-listener", "false", "--warnings-are-errors", "--output-directory", scratch, "NeoJoin.g4")
	antlr.Stdout, antlr.Stderr = os.Stdout, os.Stderr
	if err := antlr.Run(); err != nil {
		return fmt.Errorf("running %s, which needs Node.js 20 or newer: %w", tool, err)
	}
	for _, name := range []string{"neojoin_lexer.go", "neojoin_parser.go"} {
		if err := install(filepath.Join(scratch, name), filepath.Join("internal", "parser", name)); err != nil {
			return err
		}
	}
	return nil
}

func install(from, to string) error {
	code, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	for _, rewrite := range rewrites {
		code = regexp.MustCompile(rewrite.pattern).ReplaceAll(code, []byte(rewrite.with))
	}
	if code, err = format.Source(code); err != nil {
		return fmt.Errorf("%s: %w", to, err)
	}
	return os.WriteFile(to, code, 0o644)
}
