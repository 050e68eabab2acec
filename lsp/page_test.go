package lsp_test

import (
	"path/filepath"
	"strings"
	"testing"

	"neojoin/internal/testing/lsptest"
)

type page struct {
	Total, Index int
	Rows         []struct {
		Key, Name string
		Values    []struct {
			Text, Input string
			Links       []struct{ Key, Class, Text string }
		}
		Contents []struct {
			Feature string
			Total   int
		}
	}
}

func (g grid) page(argument object) (p page) {
	g.t.Helper()
	if argument["uri"] = g.uri; argument["limit"] == nil {
		argument["limit"] = 3
	}
	must(g.t, g.Execute("neojoin.pageView", argument, &p))
	return p
}

func (p page) column(n int) (texts []string) {
	for _, row := range p.Rows {
		texts = append(texts, row.Values[n].Text)
	}
	return texts
}

func TestPagesCoverTheWholeView(t *testing.T) {
	t.Parallel()
	g := openGrid(t, lsptest.Rich(), header+"from Sensor s create Device { label := s.id  s.resolution }")
	long := strings.Repeat("x", 300) + "Straße"
	write(t, g.hardware, strings.NewReplacer(`"s2998"`, `"`+long+`"`, `"s7"`, `"Z"`, `id="s8"`, "").Replace(sensors(3000)))
	device := func(more ...any) page {
		argument := object{"query": "Device"}
		for i := 0; i < len(more); i += 2 {
			argument[more[i].(string)] = more[i+1]
		}
		return g.page(argument)
	}
	equal(t, "the last page, without a preview", device("offset", 2999).column(0), []string{"s2999"})
	previewOf(t, g.Client, g.uri, "")
	equal(t, "beyond the end", len(device("offset", 5000).Rows), 0)
	equal(t, "a filter", device("filter", "S299").Total, 10)
	equal(t, "a filter on numbers", device("filter", "3019").column(0), []string{"s2999"})
	equal(t, "a filter on what is cut", device("filter", "STRASSE").Rows[0].Values[0].Input, long)
	equal(t, "numbers", device("sort", object{"feature": "resolution", "descending": true}).column(1), []string{"3019", "3018", "3017"})
	equal(t, "texts", device("sort", object{"feature": "label"}).column(0), []string{"Z", "s0", "s1"})
	equal(t, "what is unset", device("sort", object{"feature": "label", "descending": true}, "offset", 2998).column(0), []string{"Z", ""})
	equal(t, "the place of a key", device("sort", object{"feature": "label"}, "find", device("offset", 1).Rows[0].Key).Index, 2)

	root := g.page(object{"offset": 3000}).Rows[0]
	equal(t, "the root's contents", root.Contents[0].Total, 3000)
	equal(t, "a page of a containment", g.page(object{"parent": root.Key, "feature": root.Contents[0].Feature, "offset": 2999}).column(0), []string{"s2999"})

	rewrite(t, g.hardware, `"2520"`, `"1"`)
	awaitPreview(t, g.Client, func(p preview) bool { return p.Changes != nil })
	equal(t, "what has changed", device("changed", true).column(0), []string{"s2500"})
	wantError(t, g.Execute("neojoin.pageView", object{"uri": g.uri, "query": "Device", "limit": 1, "sort": object{"feature": "x"}}, nil), invalidParams, "no column")
	wantError(t, g.Execute("neojoin.pageView", object{"uri": g.uri, "limit": 1, "offset": -1}, nil), invalidParams, "offset")
}

func TestReferencesAreLinks(t *testing.T) {
	t.Parallel()
	g := openGrid(t, lsptest.Rich(), header+"from InPort create from DataType create")
	link := g.page(object{"query": "InPort", "filter": "pulse"}).Rows[0].Values[1].Links[0]
	equal(t, "its row", []any{link.Text, g.page(object{"query": link.Class, "find": link.Key}).Index}, []any{"Pulse", 3})
}

func TestExportAsCSV(t *testing.T) {
	t.Parallel()
	g := openGrid(t, lsptest.Rich(), header+"from Sensor s create Device { label := s.id  low := -s.resolution }")
	rewrite(t, g.hardware, "lidar-front", "=1+1", "lidar-mast", "a,&quot;b&#10;c", "thermometer", "&#13;x", "odometer", "-5", `id="spare"`, "")
	must(t, g.Execute("neojoin.exportView", object{"uri": g.uri, "format": "csv", "query": "Device"}, nil))
	equal(t, "the file", read(t, filepath.Join(filepath.Dir(lsptest.Path(g.uri)), "q.Device.csv")),
		"label,low\r\n'=1+1,-20\r\n\"a,\"\"b\nc\",-28\r\n\"'\rx\",-10\r\n'-5,-14\r\n,-10\r\n")
}
