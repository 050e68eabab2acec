// Package regex runs Java's regular expressions on Go's engine, in time linear in
// the text for each match. What that engine cannot run is refused by name.
package regex

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"regexp/syntax"
	"strings"
	"sync"
	"unicode/utf8"
)

// A Pattern is a compiled expression. It is safe for concurrent use.
type Pattern struct {
	*translation
	first *regexp.Regexp // group 1 is the match
	later *regexp.Regexp // the same after one character of context, for ^ and \b
	whole func() *regexp.Regexp
}

// An Error tells why an expression is refused. It wraps [errors.ErrUnsupported] if Java would run it.
type Error struct {
	problem     string
	unsupported bool
}

func (e *Error) Error() string {
	if e.unsupported {
		return "the regular expression uses " + e.problem + ", which is unsupported"
	}
	return "the regular expression is malformed: " + e.problem
}

func (e *Error) Unwrap() error {
	if e.unsupported {
		return errors.ErrUnsupported
	}
	return nil
}

// Compile translates a Java expression.
func Compile(java string) (*Pattern, error) {
	search, err := translate(java, false)
	if err != nil {
		return nil, err
	}
	whole, _ := translate(java, true) // it reads the same text
	p := &Pattern{translation: search}
	// This is the larger form, so that the others compile if it does.
	p.later, err = regexp.Compile(`(?s:.)(` + search.text + `)`)
	if err == nil {
		p.first, err = regexp.Compile(`(` + search.text + `)`)
	}
	if problem, ok := errors.AsType[*syntax.Error](err); ok && problem.Code == syntax.ErrInvalidRepeatSize {
		return nil, &Error{"more than 1000 repetitions", true}
	} else if err != nil {
		return nil, &Error{"too much length or nesting", true}
	}
	p.whole = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\A(?:` + whole.text + `)\z`) })
	return p, nil
}

// Matches reports whether all of s matches.
func (p *Pattern) Matches(s string) bool { return p.whole().MatchString(s) }

// A Match is one occurrence in a text.
type Match struct {
	Start, End int

	pattern *Pattern
	text    string
	bounds  []int // of Go's groups
}

// All yields the matches in s. Unlike Go, Java finds an empty match right after another.
func (p *Pattern) All(s string) iter.Seq[Match] {
	return func(yield func(Match) bool) {
		for from := 0; from <= len(s); {
			m, found := p.find(s, from)
			if !found || !p.startsLineAtEnd(m) && !yield(m) {
				return
			}
			if from = m.End; m.Start == m.End {
				_, size := utf8.DecodeRuneInString(s[from:])
				from += max(size, 1)
			}
		}
	}
}

func (p *Pattern) find(s string, from int) (Match, bool) {
	re := p.first
	if from > 0 {
		_, size := utf8.DecodeLastRuneInString(s[:from])
		re, from = p.later, from-size
	}
	bounds := re.FindStringSubmatchIndex(s[from:])
	if bounds == nil {
		return Match{}, false
	}
	for i := range bounds {
		if bounds[i] >= 0 {
			bounds[i] += from
		}
	}
	m := Match{bounds[2], bounds[3], p, s, bounds}
	for _, group := range p.ends {
		if at := bounds[2*group]; at >= 0 {
			m.End = min(m.End, at)
		}
	}
	return m, true
}

// startsLineAtEnd reports whether m took the end of the text for the start of a line, which Java never does.
func (p *Pattern) startsLineAtEnd(m Match) bool {
	for _, group := range p.starts {
		if m.bounds[2*group] == len(m.text) {
			return true
		}
	}
	return false
}

func (m Match) group(number int) string {
	group := m.pattern.groups[number]
	if m.bounds[2*group] < 0 {
		return ""
	}
	return m.text[min(m.bounds[2*group], m.End):min(m.bounds[2*group+1], m.End)]
}

// Expand writes the parts of a replacement in which $1 and ${name} stand for groups, and a backslash quotes.
func (m Match) Expand(replacement string, write func(string) error) error {
	for {
		i := strings.IndexAny(replacement, `\$`)
		if i < 0 {
			return write(replacement)
		}
		part, rest, err := m.special(replacement[i:])
		if err != nil {
			return err
		}
		if err := write(replacement[:i] + part); err != nil {
			return err
		}
		replacement = rest
	}
}

// special reads the quoted character or the reference at the start of s.
func (m Match) special(s string) (text, rest string, err error) {
	switch {
	case len(s) == 1:
		return "", "", fmt.Errorf(`the replacement ends in %s; put a backslash before it`, s)
	case s[0] == '\\':
		return s[1:2], s[2:], nil
	case s[1] == '{':
		name, rest, closed := strings.Cut(s[2:], "}")
		if number, ok := m.pattern.names[name]; ok && closed {
			return m.group(number), rest, nil
		}
		return "", "", fmt.Errorf("the replacement refers to the group %q, which the regular expression lacks", name)
	case !isDigit(s[1]):
		return "", "", errors.New(`in a replacement, $ starts the number of a group; put a backslash before it for the sign itself`)
	}
	number, rest := int(s[1]-'0'), s[2:]
	if number >= len(m.pattern.groups) {
		return "", "", fmt.Errorf("the replacement refers to group %d, which the regular expression lacks", number)
	}
	for rest != "" && isDigit(rest[0]) && 10*number+int(rest[0]-'0') < len(m.pattern.groups) {
		number, rest = 10*number+int(rest[0]-'0'), rest[1:]
	}
	return m.group(number), rest, nil
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
