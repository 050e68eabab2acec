package docs_test

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"neojoin/internal/testing/testenv"
)

// limitConstants has, for the start of each row in the table of limits, the constants that must all have its first figure.
// They are read from the source, since few of them are exported.
var limitConstants = map[string][]string{
	"A query: Size":                {"grammar/internal/syntax/codes.go MaxSize"},
	"A query: Expressions":         {"grammar/internal/syntax/codes.go MaxNesting"},
	"A query: Operators":           {"grammar/internal/syntax/codes.go MaxChain"},
	"A query: Names":               {"analysis/internal/exprcheck/expr.go maxTypeSize"},
	"A query: Chain of ancestors":  {"analysis/internal/querycheck/inherit.go maxDepth"},
	"A query: Syntax errors":       {"grammar/internal/syntax/codes.go MaxErrors"},
	"A metamodel: Size":            {"analysis/ecore/parse.go MaxFileSize"},
	"A metamodel: Elements":        {"analysis/ecore/parse.go MaxElements"},
	"A metamodel: Packages":        {"analysis/ecore/parse.go MaxNesting"},
	"A metamodel: Supertypes":      {"analysis/ecore/parse.go MaxSupertypes"},
	"An instance file: Size":       {"runtime/xmi/read.go MaxFileSize"},
	"An instance file: Objects":    {"runtime/xmi/read.go MaxObjects"},
	"An instance file: Entries":    {"runtime/xmi/read.go MaxListEntries"},
	"An instance file: Elements":   {"internal/base/xmlio/reader.go MaxDepth"},
	"An instance file: References": {"runtime/xmi/resolve.go maxIndirection"},
	"An instance file: Errors":     {"runtime/xmi/document.go maxReports"},
	"An archive: Unpacked size":    {"internal/base/files/archive.go MaxUnpackedSize"},
	"An archive: Models":           {"internal/base/files/archive.go MaxMembers"},
	"A search: Folders":            {"internal/pipeline/discovery/walk.go maxFolders"},
	"A search: Files":              {"internal/pipeline/discovery/walk.go maxFiles"},
	"A search: Metamodels":         {"internal/pipeline/discovery/catalog.go maxDiscoveredSize"},
	"A view: Objects":              {"runtime/internal/engine/limit.go DefaultMaxObjects"},
	"A view: Links":                {"runtime/internal/engine/limit.go elementsPerObject"},
	"A view: Combinations":         {"runtime/internal/engine/limit.go candidatesPerObject"},
	"A value: Elements":            {"analysis/library/env.go DefaultMaxValueSize"},
	"A value: Steps":               {"analysis/library/env.go stepsPerSize", "runtime/internal/eval/eval.go stepsPerSize"},
	"A value: Collections":         {"analysis/library/env.go maxDepth", "runtime/internal/eval/lambda.go maxDepth"},
	"A value: Derived":             {"runtime/internal/eval/feature.go maxDerivedDepth"},
	"A value: Digits":              {"analysis/value/decimal.go MaxDigits"},
	"A value: Exponent":            {"analysis/library/biginteger.go maxModPowBits"},
	"A regular expression: Length": {"analysis/library/internal/regex/translate.go maxLength"},
	"A regular expression: Seconds of backtracking on one text": {"analysis/library/internal/regex/backtrack.go maxSeconds"},
}

func TestTableOfLimits(t *testing.T) {
	rows := limitRows(t)
	if len(rows) != len(limitConstants) {
		t.Errorf("language.md has %d limits, and this test knows %d", len(rows), len(limitConstants))
	}
	for start, constants := range limitConstants {
		i := slices.IndexFunc(rows, func(r limitRow) bool { return strings.HasPrefix(r.name, start) })
		if i < 0 {
			t.Errorf("language.md lacks the limit %q", start)
			continue
		}
		for _, c := range constants {
			file, name, _ := strings.Cut(c, " ")
			if got := constantValue(t, file, name); got != rows[i].figure {
				t.Errorf("%s: language.md says %d, but %s is %d", start, rows[i].figure, c, got)
			}
		}
	}
}

type limitRow struct {
	name   string
	figure int64
}

var limitLine = regexp.MustCompile(`(?m)^\|([^|]*)\| ([^|]*) \| (\d[\d,]*)(?: ([MG]iB))?`)

func limitRows(t *testing.T) []limitRow {
	_, section, _ := strings.Cut(read(t, "language.md"), "\n## Limits\n")
	units := map[string]int64{"": 1, "MiB": 1 << 20, "GiB": 1 << 30}
	var rows []limitRow
	var subject string
	for _, match := range limitLine.FindAllStringSubmatch(section, -1) {
		if s := strings.TrimSpace(match[1]); s != "" {
			subject = s
		}
		n, err := strconv.ParseInt(strings.ReplaceAll(match[3], ",", ""), 10, 64)
		check(t, err)
		rows = append(rows, limitRow{subject + ": " + match[2], n * units[match[4]]})
	}
	return rows
}

// constantValue evaluates a constant that is made of literals.
func constantValue(t *testing.T, file, name string) int64 {
	files := token.NewFileSet()
	syntax, err := parser.ParseFile(files, testenv.Root(file), nil, parser.SkipObjectResolution)
	check(t, err)
	for node := range ast.Preorder(syntax) {
		if spec, ok := node.(*ast.ValueSpec); ok && spec.Names[0].Name == name {
			result, err := types.Eval(files, nil, token.NoPos, types.ExprString(spec.Values[0]))
			check(t, err)
			n, _ := constant.Int64Val(result.Value)
			return n
		}
	}
	t.Fatalf("%s has no constant %s", file, name)
	return 0
}
