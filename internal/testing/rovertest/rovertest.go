// Package rovertest makes large models of the rover example, for benchmarks.
package rovertest

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"neojoin/internal/testing/testenv"
)

// WriteFile makes a file, and returns its path.
func WriteFile(t testing.TB, path string, write func(w io.Writer)) string {
	t.Helper()
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	w := bufio.NewWriter(file)
	write(w)
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	if err := file.Close(); err != nil {
		t.Fatal(err)
	}
	return path
}

// WriteText is WriteFile for a text.
func WriteText(t testing.TB, path, text string) string {
	t.Helper()
	return WriteFile(t, path, func(w io.Writer) { fmt.Fprint(w, text) })
}

// New copies the rover example, and returns its folder.
func New(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(testenv.Root("examples", "rover"))); err != nil {
		t.Fatal(err)
	}
	return dir
}

// WriteModel replaces one of a rover's models.
func WriteModel(t testing.TB, dir, metamodel, class string, body func(w io.Writer)) {
	t.Helper()
	WriteFile(t, filepath.Join(dir, "models", metamodel+".xmi"), func(w io.Writer) {
		fmt.Fprintf(w, `<?xml version="1.0" encoding="UTF-8"?>`+"\n"+
			`<m:%s xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI" xmlns:m="http://example.org/rover/%s" name="%[2]s">`+"\n", class, metamodel)
		body(w)
		fmt.Fprintf(w, "</m:%s>\n", class)
	})
}

// SharpGroup is a sensor group of each plant that has a sensor of a high resolution.
const SharpGroup = "0"

// NewPlant is New with random models of about six objects for each block: the block,
// up to four ports on each side, and a sensor. A sensor group has two sensors on average.
func NewPlant(t testing.TB, blocks int) string {
	t.Helper()
	const types = 12
	dir, random, groups := New(t), rand.New(rand.NewPCG(1, 1)), max(1, blocks/2)
	WriteModel(t, dir, "simulation", "Model", func(w io.Writer) {
		for i := range types {
			fmt.Fprintf(w, "  <dataTypes name=\"type%d\"/>\n", i)
		}
		for i := range blocks {
			prefix, group := "", ""
			if random.IntN(10) < 3 {
				prefix = "_"
			}
			if random.IntN(10) < 7 {
				group = fmt.Sprintf(` sensorGroup="%d"`, random.IntN(groups))
			}
			fmt.Fprintf(w, "  <blocks name=\"%sblock%d\"%s>\n", prefix, i, group)
			for _, side := range []string{"in", "out"} {
				for port := range random.IntN(5) {
					fmt.Fprintf(w, "    <%sPorts name=\"%[1]s%d_%d\" type=\"//@dataTypes.%d\"/>\n", side, i, port, random.IntN(types))
				}
			}
			fmt.Fprintln(w, "  </blocks>")
		}
	})
	WriteModel(t, dir, "hardware", "Component", func(w io.Writer) {
		fmt.Fprintf(w, "  <sensors id=\"sharp\" resolution=\"32\" sensorGroup=%q/>\n", SharpGroup)
		for i := range blocks {
			fmt.Fprintf(w, "  <sensors id=\"s%d\" resolution=\"%d\" sensorGroup=\"%d\"/>\n", i, 8+4*random.IntN(6), random.IntN(groups))
		}
	})
	return dir
}

// Header starts a query on the rover.
const Header = `export bench to "http://example.org/rover/bench"
import "http://example.org/rover/simulation"
import "http://example.org/rover/hardware"
`
