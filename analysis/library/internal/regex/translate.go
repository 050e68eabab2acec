package regex

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A translation is an expression in Go's syntax. Its groups are numbered from 2, after one around the whole.
type translation struct {
	text   string
	groups []int          // Go's number for each of Java's
	names  map[string]int // Java's number for each name
	ends   []int          // empty groups at each $, where the match really ends
	starts []int          // empty groups at each ^ of the multi-line mode

	multiline bool // some $ is in that mode
}

const (
	maxLength      = 10_000
	maxRepetitions = 1000    // as many as Go's engine takes
	maxTranslation = 4 << 20 // a class such as \p{L} is spelled out
	lineBreak      = `\r\n|[\n\r\x{85}\x{2028}\x{2029}]`
)

// errNotLinear sends an expression to the backtracking engine.
var errNotLinear = &Error{"more than Go's engine can run", true}

// A translator spells out every character as a set, so that no flag or class of Go's, with its slightly other meaning, is used.
type translator struct {
	translation
	rest      string
	out       []byte
	flags     string // the letters of those in force
	outer     []openGroup
	lastGroup int
	breaks    string // what $ takes for a line break; empty if the match must reach the end of the text
	err       *Error

	backtracking bool // the translation is for that engine
}

type openGroup struct {
	flags string // outside it
	start int    // in the translation
}

func translate(java, breaks string) (*translation, error) {
	return (&translator{breaks: breaks}).translate(java)
}

func (t *translator) translate(java string) (*translation, error) {
	t.rest, t.lastGroup = unquote(java), 1
	t.groups, t.names = []int{1}, map[string]int{}
	if len(java) > maxLength {
		t.unsupported("more than " + strconv.Itoa(maxLength) + " characters")
	}
	for t.skipComments(); t.rest != ""; t.skipComments() {
		if t.term(); len(t.out) > maxTranslation {
			t.unsupported("too many large classes")
		}
	}
	if len(t.outer) > 0 {
		t.malformed("a ( is not closed")
	}
	if t.err != nil {
		return nil, t.err
	}
	t.text = string(t.out)
	return &t.translation, nil
}

// unquote replaces \Q..\E by escaped characters.
func unquote(s string) string {
	var out strings.Builder
	for {
		before, after, found := strings.Cut(s, `\`)
		out.WriteString(before)
		switch {
		case !found:
			return out.String()
		case strings.HasPrefix(after, "Q"):
			var quoted string
			quoted, s, _ = strings.Cut(after[1:], `\E`)
			for _, r := range quoted {
				out.WriteString(escapeRune(r))
			}
		default:
			n := min(1, len(after))
			out.WriteString(`\` + after[:n])
			s = after[n:]
		}
	}
}

// fail keeps the first error, and ends the reading.
func (t *translator) fail(err *Error) {
	if t.rest = ""; t.err == nil {
		t.err = err
	}
}

func (t *translator) malformed(problem string)     { t.fail(&Error{problem, false}) }
func (t *translator) unsupported(construct string) { t.fail(&Error{construct, true}) }
func (t *translator) has(flag string) bool         { return strings.Contains(t.flags, flag) }

func (t *translator) skip(prefix string) (found bool) {
	t.rest, found = strings.CutPrefix(t.rest, prefix)
	return found
}

func (t *translator) next() rune {
	r, size := utf8.DecodeRuneInString(t.rest)
	t.rest = t.rest[size:]
	return r
}

func (t *translator) skipComments() {
	for t.has("x") {
		if t.rest = strings.TrimLeft(t.rest, " \t\n\v\f\r"); !t.skip("#") {
			return
		}
		_, t.rest, _ = strings.Cut(t.rest, "\n")
	}
}

func (t *translator) term() {
	switch {
	case t.skip("|"):
		t.write("|")
	case t.skip("("):
		t.open()
	case strings.IndexByte("*+?{", t.rest[0]) >= 0:
		t.malformed(t.rest[:1] + " has nothing to repeat; put a backslash before it for the character itself")
	default:
		start := len(t.out)
		if t.rest[0] == ')' && len(t.outer) > 0 {
			start = t.outer[len(t.outer)-1].start
		}
		t.write(t.atom())
		t.quantifier(start)
	}
}

func (t *translator) write(s string) { t.out = append(t.out, s...) }

func (t *translator) needBacktracking() {
	if !t.backtracking {
		t.fail(errNotLinear)
	}
}

func (t *translator) atom() string {
	if t.backtracking {
		if text := t.backtrackingAtom(); text != "" {
			return text
		}
	}
	switch {
	case t.skip(")"):
		if len(t.outer) == 0 {
			t.malformed("a ) closes nothing")
			return ""
		}
		t.flags, t.outer = t.outer[len(t.outer)-1].flags, t.outer[:len(t.outer)-1]
		return ")"
	case t.skip("."):
		return t.dot()
	case t.has("m") && t.skip("^"):
		t.starts = append(t.starts, t.newGroup())
		return `((?m:^))`
	case t.has("m") && t.skip("$"):
		t.multiline = true
		return t.end(`(?:` + t.breaks + `|\z)`)
	case t.skip("^"), t.skip(`\A`):
		return `(?:\A)`
	case t.skip("$"), t.skip(`\Z`):
		return t.end(`(?:` + t.breaks + `)?\z`)
	case t.skip(`\R`):
		return `(?:` + lineBreak + `|[\v\f])`
	case t.skip("["):
		return t.class(1).String()
	}
	for _, assertion := range []string{`\z`, `\b`, `\B`} {
		if t.skip(assertion) {
			return `(?:` + assertion + `)`
		}
	}
	s, _ := t.element()
	return s.String()
}

func (t *translator) dot() string {
	switch {
	case t.has("s"):
		return `(?s:.)`
	case t.has("d"):
		return `[^\n]`
	}
	return `[^\n\r\x{85}\x{2028}\x{2029}]`
}

// end translates $, which in Java looks ahead for a line break. Where nothing
// follows the $, the break is matched instead, and an empty group remembers where the match really ends.
func (t *translator) end(ahead string) string {
	last := strings.TrimLeft(t.rest, ")")
	if t.breaks == "" || last != "" && (last[0] != '|' || len(t.outer) > len(t.rest)-len(last)) {
		return `(?m:$)`
	}
	t.ends = append(t.ends, t.newGroup())
	return `(?:()` + ahead + `)`
}

func (t *translator) newGroup() int {
	t.lastGroup++
	return t.lastGroup
}

// open reads what follows an opening parenthesis.
func (t *translator) open() {
	outer, written := openGroup{t.flags, len(t.out)}, t.rest
	switch {
	case t.skip("?="), t.skip("?!"), t.skip("?<="), t.skip("?<!"):
		t.write("(" + written[:len(written)-len(t.rest)])
		t.needBacktracking()
	case t.skip("?>"):
		t.write(openAtomic)
		t.needBacktracking()
	case t.skip("?<"):
		t.nameGroup()
		t.capture()
	case !t.skip("?"):
		t.capture()
	case t.readFlags():
		t.write("(?:")
	default:
		return
	}
	t.outer = append(t.outer, outer)
}

func (t *translator) capture() {
	t.groups = append(t.groups, t.newGroup())
	t.write("(")
}

func (t *translator) nameGroup() {
	name, rest, closed := strings.Cut(t.rest, ">")
	_, taken := t.names[name]
	t.rest, t.names[name] = rest, len(t.groups)
	if !closed || taken || name == "" || isDigit(name[0]) || strings.ContainsFunc(name, func(r rune) bool { return !isAlphanumeric(r) }) {
		t.malformed("a group needs a name of its own, made of letters and digits")
	}
}

// readFlags reads the rest of (?i) or (?i-s:, and reports whether a group starts.
func (t *translator) readFlags() (group bool) {
	for on := true; ; {
		switch r := t.next(); {
		case r == ':' || r == ')':
			return r == ':'
		case r == '-':
			on = false
		case r == 'U' || r == 'c':
			t.unsupported("the flag " + string(r))
			return false
		case !strings.ContainsRune("idmsux", r):
			t.malformed("(? is followed by no known flag")
			return false
		case on:
			t.flags += string(r)
		default:
			t.flags = strings.ReplaceAll(t.flags, string(r), "")
		}
	}
}

// quantifier reads what may repeat the atom that was written from start on.
func (t *translator) quantifier(start int) {
	switch t.skipComments(); {
	case t.skip("{"):
		t.write(t.repetitions())
	case t.rest != "" && strings.IndexByte("*+?", t.rest[0]) >= 0:
		t.write(string(t.next()))
	default:
		return
	}
	switch {
	case t.skip("?"):
		t.write("?")
	case t.skip("+"):
		t.out = append(slices.Insert(t.out, start, []byte(openAtomic)...), ')')
		t.needBacktracking()
	}
}

// repetitions reads the rest of {2}, {2,} or {2,5}.
func (t *translator) repetitions() string {
	counts, rest, closed := strings.Cut(t.rest, "}")
	t.rest = rest
	low, high, comma := strings.Cut(counts, ",")
	least, err := strconv.ParseUint(low, 10, 31)
	text := "{" + strconv.FormatUint(least, 10)
	if comma {
		text += ","
	}
	most := least
	if high != "" && err == nil {
		most, err = strconv.ParseUint(high, 10, 31)
		text += strconv.FormatUint(most, 10)
	}
	switch {
	case !closed || err != nil || most < least:
		t.malformed("{ starts no count such as {2} or {2,5}; put a backslash before it for the character itself")
	case most > maxRepetitions:
		t.needBacktracking()
	}
	return text + "}"
}
