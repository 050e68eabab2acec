package workspace

import (
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/internal/base/decode"
	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/discovery"
)

const namedItem = header + "param wanted: EString\nfrom Item i where i.name == wanted create Row { i.name }\n"

func TestSettingsThenNearestConfigThenDiscovery(t *testing.T) {
	p := newProject(t, "shop.ecore", shopMetamodel, "near.xmi", shop("near"), "a/x.xmi", shop("a"), "b/x.xmi", shop("b"), "c/x.xmi", shop("c"))
	p.wantNames(p.evaluate(selectItems), "near")
	p.write("../neojoin.toml", `instances = "mon projét/a"`)
	p.wantNames(p.evaluate(selectItems), "a")
	p.write("queries/neojoin.toml", `instances = ['..\b', "../c;../a"]`)
	e := p.evaluate(selectItems)
	p.wantNames(e, "b", "c", "a")
	p.wantPaths(e.Inputs(), "a/x.xmi", "b/x.xmi", "c/x.xmi", "queries/neojoin.toml", "queries/q.nj", "shop.ecore")
	p.settings.Instances, p.settings.Base = []string{"x.xmi"}, p.path("c")
	p.wantNames(p.evaluate(selectItems), "c")
	p.settings.Instances = []string{" ; "}
	p.wantNames(p.evaluate(selectItems), "b", "c", "a")
}

func TestPortable(t *testing.T) {
	const extended = header + "from Shop s create { n := s.items.count }"
	p := newProject(t, "shop.ecore", shopMetamodel, "neojoin.toml", "portable = true")
	p.wantDiagnostics(p.analyze(extended).Diagnostics, "error")
	p.settings.Portable = new(false)
	p.wantDiagnostics(p.analyze(extended).Diagnostics)
}

func TestConfigInAnyEncoding(t *testing.T) {
	const text = "# für alle\ninstances = [\n  \"données\",\n]\n\n[parameters]\nwanted = \"Käse €\""
	p := newProject(t, "shop.ecore", shopMetamodel, "données/x.xmi", shop("tea", "Käse €"), "y.xmi", shop())
	for _, charset := range []decode.Charset{decode.UTF8, decode.UTF16LE, decode.UTF16BE, decode.Windows1252} {
		for _, bom := range []bool{false, charset != decode.Windows1252} {
			for _, end := range []string{"\n", "\r\n", "\r"} {
				data, err := decode.Encode(strings.ReplaceAll(text, "\n", end), decode.Encoding{Charset: charset, BOM: bom})
				p.must(err)
				p.write("neojoin.toml", string(data))
				p.Invalidate(p.path("neojoin.toml"))
				p.wantNames(p.evaluate(namedItem), "Käse €")
			}
		}
	}
}

func TestConfigErrors(t *testing.T) {
	for text, want := range map[string]string{
		"\ninstance = 'x'":                  `neojoin.toml:2:1: error: unknown setting "instance"; did you mean "instances"?`,
		"colour = 1":                        "the settings are metamodels, instances, portable, strict, subclasses, [parameters]",
		"instances.x = 'a'":                 `unknown setting "instances.x"`,
		"instances = ['é', 3]":              `neojoin.toml:1:19: error: instances must be a path or a list of paths`,
		"portable = 'yes'":                  "neojoin.toml:1:12: error: portable must be true or false",
		"instances = models":                "neojoin.toml:1:13: error: this is not valid TOML",
		"instances = “models”":              "unexpected character U+201C '“'; write plain quotes",
		"portable =\u00a0true":              "neojoin.toml:1:11: error: this is not valid TOML: unexpected character U+00A0; write a plain space",
		"\ufeff# é \xeb":                    "neojoin.toml:1:5: error: cannot read the configuration",
		"```toml\nportable = true":          "neojoin.toml:1:1: error: this is not valid TOML",
		`instances = "data\models"`:         `write a path with "/", or in single quotes`,
		`instances = "data\new"`:            "holds a control character",
		"portable = true\nportable = false": "neojoin.toml:2:1: error: this is not valid TOML",
		"[neojoin]\ninstances = 'a'":        "neojoin.toml:1:2: error: the tables are [parameters]",
		"parameters = 'a=1'":                "write parameters as a line [parameters]",
		"[parameters]\na = [1]":             "the parameter a must be a string, a number, true or false",
		"[parameters]\ninstances = ['a']":   "error: here instances is a parameter; move this line above",
		"[parameters]\nportable = true":     "warning: here portable is a parameter, not a setting",
	} {
		p := newProject(t, "shop.ecore", shopMetamodel, "neojoin.toml", text)
		p.wantDiagnostics(p.analyze(selectItems).Diagnostics, want)
	}
}

func TestConfigValues(t *testing.T) {
	p := newProject(t, "neojoin.toml", `parameters = {hex = 0xFF, big = +1_000, float = 1_0.10, low = -inf, flag = true, "a b" = '1', day = 2026-01-02}`)
	got := map[string]string{}
	for name, arg := range config.Read(files.Stat(p.path("neojoin.toml"))).Arguments {
		got[name] = arg.Text
	}
	want := map[string]string{"hex": "255", "big": "1000", "float": "10.10", "low": "-Infinity", "flag": "true", "a b": "1", "day": "2026-01-02"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestParseParameters(t *testing.T) {
	got, err := config.ParseParameters("a=1, b=x=y,c=Doe, Jane,d=", "", "a=2")
	if diff := cmp.Diff(map[string]string{"a": "2", "b": "x=y", "c": "Doe, Jane", "d": ""}, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
	for _, bad := range []string{"a", "=1"} {
		if _, err := config.ParseParameters(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestCommandLineRoot(t *testing.T) {
	p := newProject(t, "sub/q.nj", "")
	if discovery.Root(p.path("q.nj"), p.root) != p.root {
		t.Skip("the temporary folder lies in a repository")
	}
	p.wantPaths([]string{discovery.Root("../queries/q.nj", p.path("sub"))}, "queries")
	p.write("sub/.git", "gitdir: elsewhere")
	p.wantPaths([]string{discovery.Root("sub/a/b/q.nj", p.root)}, "sub")
}

func TestQueryFiles(t *testing.T) {
	p := newProject(t, "a.nj", "\xff\xfee\x00", "target/b.nj", "", ".git/c.nj", "", "queries/.#q.nj", "", "z/y/x.NJ", "")
	queries, err := discovery.FindQueries(p.root)
	p.must(err)
	p.wantPaths(queries, "a.nj", "queries/q.nj", "z/y/x.NJ")
	if _, err := discovery.FindQueries(p.path("gone")); !os.IsNotExist(err) {
		t.Errorf("got %v", err)
	}
	if file, _ := ReadQuery(p.path("a.nj")); file.Text != "e" {
		t.Errorf("got %q", file.Text)
	}
	_, diagnostics := ReadQuery(p.path("gone.nj"))
	p.wantDiagnostics(diagnostics, "gone.nj: error: cannot read the query: it does not exist")
	_, diagnostics = ReadQuery(p.path("z"))
	p.wantDiagnostics(diagnostics, "it is not a regular file")
}
