// Package regex runs Java's regular expressions on Go's engine, in time linear in the text for each
// match. What that engine cannot run goes to a backtracking one with a time limit, or is refused by name.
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
	search *search
	crlf   func() *search // for a text whose lines end in CR LF, between which $ must not match
	whole  func() *regexp.Regexp

	backtracker *backtracker // unless nil, it stands in for all of the above
}

type search struct {
	*translation
	first *regexp.Regexp // group 1 is the match
	later *regexp.Regexp // the same after one character of context, for ^ and \b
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
	s, err := newSearch(java, lineBreak)
	if errors.Is(err, errNotLinear) {
		b, err := newBacktracker(java)
		return &Pattern{backtracker: b}, err
	} else if err != nil {
		return nil, err
	}
	// The other forms are no larger, so they compile too.
	crlf := sync.OnceValue(func() *search {
		s, _ := newSearch(java, strings.Replace(lineBreak, `[\n`, `[`, 1))
		return s
	})
	whole := sync.OnceValue(func() *regexp.Regexp {
		t, _ := translate(java, "")
		return regexp.MustCompile(`\A(?:` + t.text + `)\z`)
	})
	return &Pattern{search: s, crlf: crlf, whole: whole}, nil
}

func newSearch(java, breaks string) (*search, error) {
	t, err := translate(java, breaks)
	if err != nil {
		return nil, err
	}
	later, err := regexp.Compile(`(?s:.)(` + t.text + `)`)
	if problem, ok := errors.AsType[*syntax.Error](err); ok && problem.Code == syntax.ErrInvalidRepeatSize {
		return nil, errNotLinear
	} else if err != nil {
		return nil, &Error{"too much length or nesting", true}
	}
	return &search{t, regexp.MustCompile(`(` + t.text + `)`), later}, nil
}

// Matches reports whether all of s matches.
func (p *Pattern) Matches(s string) (bool, error) {
	if p.backtracker != nil {
		return p.backtracker.matches(s)
	}
	return p.whole().MatchString(s), nil
}

// A Match is one occurrence in a text.
type Match struct {
	Start, End int

	pattern *translation
	text    string
	bounds  []int // of Go's groups
}

// All yields the matches in s. Unlike Go, Java finds an empty match right after another.
func (p *Pattern) All(s string) iter.Seq2[Match, error] {
	if p.backtracker != nil {
		return p.backtracker.all(s)
	}
	search := p.search
	if search.needsCRLF(s) {
		search = p.crlf()
	}
	return func(yield func(Match, error) bool) {
		for from := 0; from <= len(s); {
			m, found := search.find(s, from)
			if !found || m.isAtRealLine() && !yield(m, nil) {
				return
			}
			if from = m.End; m.Start == m.End {
				_, size := utf8.DecodeRuneInString(s[from:])
				from += max(size, 1)
			}
		}
	}
}

func (p *search) needsCRLF(s string) bool {
	if p.multiline {
		return strings.Contains(s, "\r\n") && strings.Count(s, "\r\n") == strings.Count(s, "\n")
	}
	return len(p.ends) > 0 && strings.HasSuffix(s, "\r\n")
}

func (p *search) find(s string, from int) (Match, bool) {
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
	m := Match{bounds[2], bounds[3], p.translation, s, bounds}
	for _, group := range p.ends {
		if at := bounds[2*group]; at >= 0 {
			m.End = min(m.End, at)
		}
	}
	return m, true
}

// isAtRealLine reports whether m's ^ and $ stand where Java sees lines: none starts at the end of the text, and none ends within CR LF.
func (m Match) isAtRealLine() bool {
	for _, group := range m.pattern.starts {
		if m.bounds[2*group] == len(m.text) {
			return false
		}
	}
	for _, group := range m.pattern.ends {
		if at := m.bounds[2*group]; at > 0 && strings.HasPrefix(m.text[at-1:], "\r\n") {
			return false
		}
	}
	return true
}

func (m Match) group(number int) string {
	group := m.pattern.groups[number]
	if m.bounds[2*group] < 0 {
		return ""
	}
	start, end := m.bounds[2*group], m.bounds[2*group+1]
	if len(m.pattern.ends) > 0 { // the line break after $ is no part of it
		start, end = min(start, m.End), min(end, m.End)
	}
	return m.text[start:end]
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
