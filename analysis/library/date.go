package library

import (
	"fmt"
	"time"

	"neojoin/analysis/value"
)

func defineDates(b *builder) {
	b.section = "Dates"
	const millisDoc = "The milliseconds since the start of 1970 in UTC."
	b.pure("new Date(millis: long): Date", "The date that many milliseconds after the start of 1970 in UTC.", func(a []value.Value) value.Value { return value.Date(a[0].Long()) })
	for _, params := range []string{"", ", hours: int, minutes: int", ", hours: int, minutes: int, seconds: int"} {
		b.pure("new Date(year: int, month: int, day: int"+params+"): Date", "The date in UTC. The year counts from 1900, and January is 0.", dateOfFields)
	}
	b.pure("Date.getTime(): long", millisDoc, func(a []value.Value) value.Value { return value.Long(a[0].Long()) })
	b.test("Date.before(other: Date): boolean", "Whether it is earlier than other.", func(a []value.Value) bool { return a[0].Long() < a[1].Long() })
	b.test("Date.after(other: Date): boolean", "Whether it is later than other.", func(a []value.Value) bool { return a[0].Long() > a[1].Long() })
	field := func(name, doc string, of func(time.Time) int) {
		b.pure("Date.get"+name+"(): int", doc, func(a []value.Value) value.Value { return intOf(of(timeOf(a[0]))) })
	}
	field("Year", "The year in UTC, less 1900.", func(t time.Time) int { return t.Year() - 1900 })
	field("Month", "The month in UTC, from 0 for January.", func(t time.Time) int { return int(t.Month()) - 1 })
	field("Date", "The day of the month in UTC, from 1.", time.Time.Day)
	field("Day", "The day of the week in UTC, from 0 for Sunday.", func(t time.Time) int { return int(t.Weekday()) })
	field("Hours", "A part of the time of day in UTC.", time.Time.Hour)
	field("Minutes", "A part of the time of day in UTC.", time.Time.Minute)
	field("Seconds", "A part of the time of day in UTC.", time.Time.Second)
	field("TimezoneOffset", "0, since dates are in UTC.", func(time.Time) int { return 0 })
	b.pure("Date.toGMTString(): String", "A text such as `4 Mar 2024 09:30:00 GMT`.",
		func(a []value.Value) value.Value { return value.String(timeOf(a[0]).Format("2 Jan 2006 15:04:05 GMT")) })

	b.def("Date.toInstant(): Instant", "The same moment, which prints as `2024-03-04T09:30:00Z`.",
		func(_ *Env, a []value.Value) (value.Value, error) { return instant(timeOf(a[0])) })
	b.pure("static Date.from(instant: Instant): Date", "The same moment.", func(a []value.Value) value.Value { return value.Date(timeOf(a[0]).UnixMilli()) })
	b.pure("Instant.toEpochMilli(): long", millisDoc, func(a []value.Value) value.Value { return value.Long(timeOf(a[0]).UnixMilli()) })
	b.pure("Instant.getEpochSecond(): long", "The seconds since the start of 1970 in UTC.", func(a []value.Value) value.Value { return value.Long(timeOf(a[0]).Unix()) })
	b.test("Instant.isBefore(other: Instant): boolean", "Whether it is earlier than other.", func(a []value.Value) bool { return timeOf(a[0]).Before(timeOf(a[1])) })
	b.test("Instant.isAfter(other: Instant): boolean", "Whether it is later than other.", func(a []value.Value) bool { return timeOf(a[0]).After(timeOf(a[1])) })
	move := func(name string, millis float64) {
		b.def("Instant."+name+"(n: long): Instant", "A later or an earlier moment.", func(_ *Env, a []value.Value) (value.Value, error) {
			// A double holds the milliseconds of all valid years exactly, and does not wrap into them.
			moved := value.Double(float64(timeOf(a[0]).UnixMilli()) + millis*float64(a[1].Long()))
			return instant(time.UnixMilli(value.Convert(moved, value.KindLong).Long()).UTC())
		})
	}
	move("plusSeconds", 1000)
	move("minusSeconds", -1000)
	move("plusMillis", 1)
	move("minusMillis", -1)
}

func dateOfFields(args []value.Value) value.Value {
	var fields [6]int
	for i, v := range args {
		fields[i] = int(v.Int())
	}
	return value.Date(time.Date(1900+fields[0], time.Month(fields[1]+1), fields[2], fields[3], fields[4], fields[5], 0, time.UTC).UnixMilli())
}

// timeOf takes a date or an instant.
func timeOf(v value.Value) time.Time {
	if v.Kind() == value.KindDate {
		return time.UnixMilli(v.Long()).UTC()
	}
	t, _ := time.Parse(time.RFC3339, v.Text()) // instant has written it
	return t
}

func instant(t time.Time) (value.Value, error) {
	switch {
	case t.Year() < 0 || t.Year() > 9999:
		return value.Null, unsupportedError(fmt.Sprintf("an Instant in the year %d is unsupported", t.Year()))
	case t.Nanosecond() == 0:
		return opaque(t.Format(time.RFC3339)), nil
	}
	return opaque(t.Format("2006-01-02T15:04:05.000Z")), nil
}
