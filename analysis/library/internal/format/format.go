// Package format is Java's String.format, in the root locale and in UTC.
package format

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"neojoin/analysis/value"
)

// MaxWidth bounds the width and the precision of a specifier.
const MaxWidth = value.MaxDigits

// A Format is a parsed format string.
type Format []specifier

// A specifier is a text, and the conversion that follows it, if any.
type specifier struct {
	before           string
	written          string // as in "%-5d"
	argument         int    // counted from 0; -1 for none
	flags            string
	width, precision int  // -1 for none
	verb             byte // in lower case
	field            byte // what follows %t
	upper            bool
}

// flagsOf lists the flags that each conversion takes; a point stands for a precision.
var flagsOf = [...]string{
	's': "-.", 'b': "-.", 'c': "-", 't': "-", '%': "-",
	'd': "-+ 0,(", 'o': "-#+ 0(", 'x': "-#+ 0(", 'e': "-#+ 0(.", 'f': "-#+ 0,(.", 'g': "-+ 0,(.",
}

// Parse reads a format. The error wraps [errors.ErrUnsupported] if Java would accept it.
func Parse(text string) (Format, error) {
	var f Format
	p := parser{rest: text, previous: -1}
	for {
		before, rest, found := strings.Cut(p.rest, "%")
		if !found {
			return append(f, specifier{before: before, argument: -1}), nil
		}
		p.rest = rest
		s := p.specifier()
		s.before, s.written = before, "%"+rest[:len(rest)-len(p.rest)]
		if err := s.check(); err != nil {
			return nil, err
		}
		f = append(f, s)
	}
}

type parser struct {
	rest           string
	next, previous int // arguments
}

func (p *parser) span(characters string) string {
	rest := strings.TrimLeft(p.rest, characters)
	span := p.rest[:len(p.rest)-len(rest)]
	p.rest = rest
	return span
}

// number reads digits, or returns -1. Too many give the greatest int.
func (p *parser) number() int {
	digits := p.span("0123456789")
	if digits == "" {
		return -1
	}
	n, _ := strconv.Atoi(digits)
	return n
}

func (p *parser) skip(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

func (p *parser) letter() (c byte) {
	if p.rest != "" {
		c, p.rest = p.rest[0], p.rest[1:]
	}
	return c
}

func (p *parser) specifier() specifier {
	s := specifier{argument: -1, precision: -1}
	start := p.rest
	position := p.number()
	if position < 1 || !p.skip("$") {
		position, p.rest = 0, start
	}
	flags := p.span("-#+ 0,(<")
	s.flags, s.width = strings.Replace(flags, "<", "", 1), p.number()
	if p.skip(".") {
		if s.precision = p.number(); s.precision < 0 {
			return s
		}
	}
	if s.verb = p.letter(); strings.IndexByte("SBCTXEGHA", s.verb) >= 0 {
		s.verb, s.upper = s.verb|0x20, true
	}
	if s.verb == 't' {
		s.field = p.letter()
	}
	switch {
	case s.verb == '%' || s.verb == 'n':
		return s
	case flags != s.flags:
	case position > 0:
		p.previous = position - 1
	default:
		p.previous, p.next = p.next, p.next+1
	}
	s.argument = p.previous
	return s
}

func (s *specifier) has(flag string) bool { return strings.Contains(s.flags, flag) }

type unsupportedError string

func (e unsupportedError) Error() string {
	return fmt.Sprintf("%q in a format is unsupported", string(e))
}
func (unsupportedError) Unwrap() error { return errors.ErrUnsupported }

func (s *specifier) check() error {
	switch {
	case s.verb == 'a' || s.verb == 'h':
		return unsupportedError(s.written)
	case s.written == "%n":
		return nil
	case int(s.verb) >= len(flagsOf) || flagsOf[s.verb] == "" || s.verb == 't' && !isDateField(s.field):
		return fmt.Errorf("%q in the format is no conversion; write %%%% for a percent sign", s.written)
	case s.argument < 0 && s.verb != '%':
		return fmt.Errorf("%q in the format has no argument before it", s.written)
	case max(s.width, s.precision) > MaxWidth:
		return fmt.Errorf("%q in the format is wider than the limit of %d characters", s.written, MaxWidth)
	case s.precision >= 0 && !strings.Contains(flagsOf[s.verb], "."):
		return fmt.Errorf("%q in the format cannot have a precision", s.written)
	case s.width < 0 && strings.ContainsAny(s.flags, "-0"):
		return fmt.Errorf("%q in the format needs a width", s.written)
	case strings.Trim(s.flags, flagsOf[s.verb]) != "" || s.has("-") && s.has("0") || s.has("+") && s.has(" ") || s.repeatsFlag():
		return fmt.Errorf("%q in the format has flags that do not go with it or with each other", s.written)
	}
	return nil
}

func (s *specifier) repeatsFlag() bool {
	return strings.ContainsFunc(s.flags, func(r rune) bool { return strings.Count(s.flags, string(r)) > 1 })
}

// A Printer gives a Format what it needs to know about text.
type Printer struct {
	Text    func(value.Value) string // Java's String.valueOf
	ToUpper func(string) string
	Write   func(string) error
	Symbols
}

// Symbols are what a language writes otherwise than English. The zero value is English.
type Symbols struct {
	Separators   *strings.Replacer // for the "." and "," in a number
	ForeignNames bool              // of months and days, which we do not know
}

func (s Symbols) localize(number string) string {
	if s.Separators == nil {
		return number
	}
	return s.Separators.Replace(number)
}

// Print writes the text for args.
func (f Format) Print(p Printer, args []value.Value) error {
	for i := range f {
		s := &f[i]
		text, err := s.convert(p, args)
		if err != nil {
			return err
		}
		if s.upper {
			text = p.ToUpper(text)
		}
		if err := p.Write(s.before + s.pad(text)); err != nil {
			return err
		}
	}
	return nil
}

func (s *specifier) pad(text string) string {
	spaces := strings.Repeat(" ", max(0, s.width-value.Length(text)))
	if s.has("-") {
		return text + spaces
	}
	return spaces + text
}

func (s *specifier) convert(p Printer, args []value.Value) (string, error) {
	switch {
	case s.verb == 0:
		return "", nil
	case s.verb == 'n':
		return "\n", nil
	case s.verb == '%':
		return "%", nil
	case s.argument >= len(args):
		return "", fmt.Errorf("%q in the format has no argument", s.written)
	}
	v := args[s.argument]
	switch kind := v.Kind(); {
	case s.verb == 'b':
		return s.cut(strconv.FormatBool(v.Bool() || kind != value.KindBool && !v.IsNull())), nil
	case s.verb == 's' || v.IsNull():
		return s.cut(p.Text(v)), nil
	case s.verb == 'c' && kind.IsIntegral() && kind != value.KindLong && 0 <= v.Long() && v.Long() <= 0x10FFFF:
		return string(value.AppendRune(nil, v.Int())), nil
	case s.verb == 't' && p.ForeignNames && strings.IndexByte("BbhAapcr", s.field) >= 0:
		return "", fmt.Errorf("in a language other than English, %w", unsupportedError(s.written))
	case s.verb == 't' && (kind == value.KindDate || kind == value.KindLong):
		return dateField(v.Long(), s.field), nil
	case strings.IndexByte("dox", s.verb) >= 0 && (kind.IsIntegral() && kind != value.KindChar || kind == value.KindBigInteger):
		text, err := s.integer(v)
		return p.localize(text), err
	case strings.IndexByte("efg", s.verb) >= 0 && (kind.IsFloating() || kind == value.KindBigDecimal):
		return p.localize(s.fraction(v)), nil
	}
	return "", s.misfit(v)
}

func (s *specifier) misfit(v value.Value) error {
	return fmt.Errorf("%q in the format does not fit the %s %.40s", s.written, v.Kind(), v)
}

func (s *specifier) cut(text string) string {
	if s.precision < 0 || s.precision >= value.Length(text) {
		return text
	}
	return value.FromUnits(value.Units(text)[:s.precision])
}
