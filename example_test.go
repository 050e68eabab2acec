package neojoin_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"neojoin"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

func Example() {
	ctx := context.Background()
	query := must(neojoin.Load(ctx, "examples/rover/one-on-one.nj", neojoin.Options{}))
	fmt.Println(must(query.ViewType()).NsURI)
	for reading := range must(query.View(ctx)).Objects("CoarseReading") {
		resolution, _ := reading.Get("resolution")
		fmt.Println(reading, resolution)
	}
	// Output:
	// http://example.org/rover/matches
	// CoarseReading "Weather" 10
	// CoarseReading "Drive" 14
}

func ExampleQuery_Diagnostics() {
	query := must(neojoin.Load(context.Background(), "examples/rover/debug.nj", neojoin.Options{Portable: new(true)}))
	for _, d := range query.Diagnostics() {
		if d.Code == "not-portable" {
			fmt.Println(d.Severity, "in line", d.Location.Start.Line)
		}
	}
	// Output: error in line 13
}

func ExampleQuery_Change() {
	const model = "examples/rover/models/hardware.xmi"
	ctx := context.Background()
	query := must(neojoin.Load(ctx, "examples/rover/stats.nj", neojoin.Options{}))
	text := strings.Replace(string(must(os.ReadFile(model))), `"28"`, `"64"`, 1)
	if err := query.Change(model, strings.NewReader(text)); err != nil {
		log.Fatal(err)
	}
	if err := must(query.View(ctx)).WriteXMI(os.Stdout, ""); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <stats:Root xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI" xmlns:stats="http://example.org/rover/stats">
	//   <statss name="Scout" numBlocks="6" numInternal="2"/>
	//   <resolutionss name="Scout" coarsest="10" finest="64" mean="23.6" median="14.0" commonest="10"/>
	// </stats:Root>
}

func ExampleView_Apply() {
	ctx, dir := context.Background(), must(os.MkdirTemp("", "rover"))
	defer func() { _ = os.RemoveAll(dir) }()
	if err := os.CopyFS(dir, os.DirFS("examples/rover")); err != nil {
		fmt.Println(err)
	}
	query := must(neojoin.Load(ctx, filepath.Join(dir, "one-on-one.nj"), neojoin.Options{}))
	view := must(query.View(ctx))
	rover := slices.Collect(view.Objects("Rover"))[0]

	_, err := view.Apply(ctx, []neojoin.Edit{{Op: "set", Object: rover.Key(), Feature: "numBlocks", Value: 0}}, false)
	if refusal, ok := errors.AsType[*neojoin.Error](err); ok {
		fmt.Println(refusal.Diagnostics[0].Message)
	}
	for _, path := range must(view.Apply(ctx, []neojoin.Edit{{Op: "set", Object: rover.Key(), Feature: "name", Value: "Ranger"}}, false)) {
		fmt.Println("wrote", filepath.Base(path))
	}
	fmt.Println(slices.Collect(must(query.View(ctx)).Objects("Rover")))
	// Output:
	// Rover.numBlocks cannot be written: it is the aggregate count
	// wrote hardware.xmi
	// wrote simulation.xmi
	// [Rover "Ranger"]
}
