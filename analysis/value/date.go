package value

import (
	"strconv"
	"strings"
	"time"
)

// parseDate reads a day, optionally with a time and a zone. Without a zone it
// is in UTC. Unlike EMF, it neither ignores text at the end nor takes month 13 for January.
func parseDate(literal string) (Value, error) {
	s := dateScanner{rest: strings.TrimSpace(literal)}
	year, month, day := s.field("", 0, 999_999), s.field("-", 1, 12), s.field("-", 1, 31)
	var hour, minute, second, milli int
	if s.at("T") {
		hour, minute = s.field("T", 0, 24), s.field(":", 0, 59)
		if s.at(":") {
			second = s.field(":", 0, 60)
		}
		if s.at(".") {
			milli = s.field(".", 0, 999_999_999) // EMF counts milliseconds: .5 is 5 of them, not 500
		}
	}
	zone := s.zone()
	midnight := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if s.failed || s.rest != "" || midnight.Day() != day {
		return Null, malformed(literal, "a date such as 2024-12-31 or 2024-12-31T23:59:00.000+0100")
	}
	return Date(midnight.UnixMilli() + int64(((hour*60+minute-zone)*60+second)*1000+milli)), nil
}

type dateScanner struct {
	rest   string
	failed bool
}

func (s *dateScanner) at(prefix string) bool { return strings.HasPrefix(s.rest, prefix) }

// field reads a separator and a number.
func (s *dateScanner) field(separator string, least, greatest int) int {
	digits, found := strings.CutPrefix(s.rest, separator)
	s.rest = strings.TrimLeft(digits, "0123456789")
	n, err := strconv.Atoi(digits[:len(digits)-len(s.rest)])
	s.failed = s.failed || !found || err != nil || n < least || n > greatest
	return n
}

// zone reads the offset from UTC, if there is one, in minutes.
func (s *dateScanner) zone() int {
	for _, utc := range []string{"Z", "GMT", "UTC"} {
		s.rest = strings.TrimPrefix(s.rest, utc)
	}
	if !s.at("+") && !s.at("-") {
		return 0
	}
	sign, start := s.rest[:1], len(s.rest)
	hours, minutes := s.field(sign, 0, 2359), 0
	if start-len(s.rest) == len("+0100") {
		hours, minutes = hours/100, hours%100
	} else if s.at(":") {
		minutes = s.field(":", 0, 59)
	}
	s.failed = s.failed || hours > 23 || minutes > 59
	if sign == "-" {
		return -(hours*60 + minutes)
	}
	return hours*60 + minutes
}
