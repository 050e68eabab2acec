package runtime_test

import (
	"context"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"neojoin/compiler"
	"neojoin/internal/source"
	"neojoin/runtime"
	"neojoin/runtime/render"
)

// FuzzPipeline takes any text as far as it goes: to its rules even with errors, and without them to its view.
func FuzzPipeline(f *testing.F) {
	for _, path := range []string{"testdata/views.txtar", "testdata/failures.txtar"} {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			f.Fatal(err)
		}
		for _, file := range archive.Files {
			if strings.HasSuffix(file.Name, ".nj") {
				f.Add(string(file.Data))
			}
		}
	}
	s := openShop(f)
	f.Fuzz(func(t *testing.T, queries string) {
		g, diagnostics := s.tryCompile(queries)
		g.Plan.Diagnostics(nil)
		for _, options := range []compiler.Options{{}, {Kind: compiler.Forward, Format: compiler.DOT}, {Kind: compiler.Backward, Format: compiler.JSON}} {
			if err := g.WriteRules(io.Discard, options); err != nil {
				t.Fatal(err)
			}
		}
		if source.HasErrors(diagnostics) || len(g.Plan.Definition.Params) > 0 {
			return
		}
		// A query may take long by right, but the fuzzer would call that a hang.
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		result, err := runtime.Run(ctx, g, s.model, runtime.Options{MaxObjects: 10_000, MaxValueSize: 10_000})
		if err != nil {
			t.Skip(err)
		}
		diagnostics = append(result.Diagnostics, g.Plan.Diagnostics(result.Observed)...)
		for _, d := range diagnostics {
			if d.Code == "internal-error" {
				t.Fatal(d)
			}
		}
		if (result.View == nil) != source.HasErrors(diagnostics) {
			t.Fatalf("the view is %v, given %v", result.View, diagnostics)
		}
		if result.View != nil {
			if err := render.WriteTree(io.Discard, result.View); err != nil {
				t.Fatal(err)
			}
		}
	})
}
