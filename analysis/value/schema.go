package value

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"strings"
	"time"
	"unsafe"

	"neojoin/analysis/ecore"
)

// A spelled is an opaque value of a type in which several texts mean the same.
type spelled struct{ text, meaning string }

func spelledAs(text, meaning string) Value {
	return Value{tag: tag{kind: KindOpaque, indirect: true}, ptr: unsafe.Pointer(&spelled{text, meaning})}
}

// meaning returns what a text, bytes or an opaque value is compared by.
func (v Value) meaning() string {
	if v.indirect {
		return (*spelled)(v.ptr).meaning
	}
	return unsafe.String((*byte)(v.ptr), v.bits)
}

// WithNamespace returns a QName, as a [Codec] has read it, with the namespace that its prefix stands for.
func WithNamespace(name Value, namespace string) Value {
	return spelledAs(name.Text(), "{"+namespace+"}"+name.Text()[strings.IndexByte(name.Text(), ':')+1:])
}

var (
	clockPattern    = regexp.MustCompile(`^(\d{4}-\d\d-\d\dT)?(\d\d):(\d\d:\d\d)(\.\d+)?(Z|[+-]\d\d:\d\d)?$`)
	durationPattern = regexp.MustCompile(`^(-?)P(?:(\d{1,30})Y)?(?:(\d{1,30})M)?(?:(\d{1,30})D)?(?:T(?:(\d{1,30})H)?(?:(\d{1,30})M)?(?:(\d{1,30}(?:\.\d{1,30})?)S)?)?$`)
)

// IsCalendar reports whether the values of t are XML Schema's dates or times, which are carried as text and ordered by time.
func IsCalendar(t *ecore.DataType) bool {
	return t.InstanceClass == "javax.xml.datatype.XMLGregorianCalendar" || t.InstanceClass == "java.util.GregorianCalendar" || t.InstanceClass == "java.util.Calendar"
}

// calendarMeaning returns a date or time in UTC. One without a zone stays apart from all that have one.
func calendarMeaning(s string) string {
	parts := clockPattern.FindStringSubmatch(s)
	if parts == nil { // a day, or a part of one
		for _, utc := range []string{"+00:00", "-00:00"} {
			s = strings.Replace(s, utc, "Z", 1)
		}
		return s
	}
	day, hour, fraction, zone := parts[1], parts[2], strings.TrimSuffix(strings.TrimRight(parts[4], "0"), "."), parts[5]
	layout, later := "2006-01-02T15:04:05", time.Duration(0)
	if day == "" {
		day, layout = "2000-01-01T", time.TimeOnly
	}
	if hour == "24" {
		hour, later = "00", 24*time.Hour
	}
	t, err := time.Parse(time.RFC3339, day+hour+":"+parts[3]+cmp.Or(zone, "Z"))
	if err != nil {
		return s
	}
	if zone != "" {
		zone = " UTC" // the blank sorts before a fraction
	}
	return t.Add(later).UTC().Format(layout) + fraction + zone
}

// durationMeaning returns the months and the seconds, which do not convert into each other. The text sorts as those of one sign do.
func durationMeaning(s string) string {
	parts := durationPattern.FindStringSubmatch(s)
	if parts == nil {
		return s
	}
	total := func(fields []string, units ...int64) string {
		sum := new(big.Rat)
		for i, field := range fields {
			if n, ok := new(big.Rat).SetString(field); ok {
				sum.Add(sum, n.Mul(n, big.NewRat(units[i], 1)))
			}
		}
		return fmt.Sprintf("%070s", sum.FloatString(30))
	}
	meaning := total(parts[2:4], 12, 1) + total(parts[4:], 86400, 3600, 60, 1)
	if strings.Trim(meaning, "0.") == "" {
		return meaning
	}
	return parts[1] + meaning
}
