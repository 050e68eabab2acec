package value

import (
	"testing"
	"time"
)

func TestParseDate(t *testing.T) {
	for literal, want := range map[string]string{
		"2020-02-29":                   "2020-02-29T00:00:00Z",
		"2020-2-3":                     "2020-02-03T00:00:00Z",
		"2020-02-03T10:30":             "2020-02-03T10:30:00Z",
		"2020-02-03T10:30:15Z":         "2020-02-03T10:30:15Z",
		"2020-02-03T24:00:00":          "2020-02-04T00:00:00Z",
		"2020-02-03T10:00:00.250-0330": "2020-02-03T13:30:00.25Z",
		"2020-02-03T10:00:00.5+0100":   "2020-02-03T09:00:00.005Z",
		"2020-02-03T10:00:00+01:00":    "2020-02-03T09:00:00Z",
		"1969-12-31T23:59:59.999+0000": "1969-12-31T23:59:59.999Z",
	} {
		date, err := parseDate(literal)
		if got := time.UnixMilli(date.Long()).UTC().Format(time.RFC3339Nano); err != nil || got != want {
			t.Errorf("%s gives %s and %v, want %s", literal, got, err, want)
		}
	}
}

func TestParseDateRefusesWhatItWouldHaveToGuess(t *testing.T) {
	for _, literal := range []string{
		"", "03/02/2020", "2020-02-30", "2021-02-29", "2020-13-01", "2020-02-03 10:00",
		"2020-02-03T25:00", "2020-02-03T10:00:00+0160", "2020-02-03T10:00:00 CET",
	} {
		if date, err := parseDate(literal); err == nil {
			t.Errorf("%q is read as %v", literal, date)
		}
	}
}
