package regex

import (
	"errors"
	"fmt"
	"iter"
	"strconv"
	"strings"
	"time"

	"github.com/dlclark/regexp2/v2"
)

const (
	// maxSeconds bounds the backtracking on one text, which can otherwise take years.
	maxSeconds = 2
	maxTime    = maxSeconds * time.Second
	maxStack   = 1 << 24

	// The empty group keeps regexp2 from merging (?>a*)* into one atomic loop. Having a name, it is numbered after Java's.
	openAtomic = `(?>(?<atomic>)`
)

var errExplodes = fmt.Errorf("the regular expression backtracks beyond the limit of %v or its memory on this text; "+
	"avoid a repetition within a repetition, such as (a+)+, or make it possessive, as in (a++)+", maxTime)

// A backtracker runs lookaround, back references, atomic groups and possessive quantifiers.
type backtracker struct {
	*translation
	part, whole *regexp2.Regexp
}

func newBacktracker(java string) (*backtracker, error) {
	t, err := (&translator{backtracking: true}).translate(java)
	if err != nil {
		return nil, err
	}
	part, partErr := regexp2.Compile(`(`+t.text+`)`, regexp2.OptionMaxBacktrackingStackSize(maxStack))
	whole, wholeErr := regexp2.Compile(`\A(`+t.text+`)\z`, regexp2.OptionMaxBacktrackingStackSize(maxStack))
	if errors.Join(partErr, wholeErr) != nil { // the translator has checked all else
		return nil, &Error{"a back reference names no group", false}
	}
	part.MatchTimeout, whole.MatchTimeout = maxTime, maxTime
	return &backtracker{t, part, whole}, nil
}

func (b *backtracker) matches(s string) (bool, error) {
	matches, err := b.whole.MatchRunes([]rune(s))
	if err != nil {
		return false, errExplodes
	}
	return matches, nil
}

func (b *backtracker) all(s string) iter.Seq2[Match, error] {
	var runes []rune
	var offsets []int
	for offset, r := range s {
		runes, offsets = append(runes, r), append(offsets, offset)
	}
	offsets = append(offsets, len(s))
	return func(yield func(Match, error) bool) {
		deadline := time.Now().Add(maxTime)
		err := b.part.FindRunesMatches(runes, 0, func(found regexp2.MatchView) bool {
			bounds := make([]int, 0, 2*found.GroupCount())
			for group := range found.GroupCount() {
				if start, length, ok := found.GroupRange(group); ok {
					bounds = append(bounds, offsets[start], offsets[start+length])
				} else {
					bounds = append(bounds, -1, -1)
				}
			}
			if time.Now().After(deadline) {
				yield(Match{}, errExplodes)
				return false
			}
			return yield(Match{bounds[0], bounds[1], b.translation, s, bounds}, nil)
		})
		if err != nil {
			yield(Match{}, errExplodes)
		}
	}
}

// backtrackingAtom reads an anchor, which lookaround spells exactly as Java means it, or a back reference. For any other atom it returns "".
func (t *translator) backtrackingAtom() string {
	const word = `[0-9A-Z_a-z]`
	breaks, ends, whole := `[\n\r\x{85}\x{2028}\x{2029}]`, `(?:`+lineBreak+`)`, `(?!(?<=\r)\n)`
	if t.has("d") {
		breaks, ends, whole = `\n`, `\n`, ""
	}
	switch {
	case t.has("m") && t.skip("^"):
		return `(?:(?:\A|(?<=` + breaks + `))` + whole + `(?!\z))`
	case t.has("m") && t.skip("$"):
		return `(?:(?=` + breaks + `|\z)` + whole + `)`
	case t.skip("$"), t.skip(`\Z`):
		return `(?:(?=` + ends + `?\z)` + whole + `)`
	case t.skip(`\b`):
		return `(?:(?<=` + word + `)(?!` + word + `)|(?<!` + word + `)(?=` + word + `))`
	case t.skip(`\B`):
		return `(?:(?<=` + word + `)(?=` + word + `)|(?<!` + word + `)(?!` + word + `))`
	case t.skip(`\k<`):
		name, rest, closed := strings.Cut(t.rest, ">")
		number, known := t.names[name]
		if t.rest = rest; !closed || !known {
			t.malformed("a back reference names no group")
		}
		return t.backReference(number)
	case len(t.rest) > 1 && t.rest[0] == '\\' && '1' <= t.rest[1] && t.rest[1] <= '9':
		number := int(t.rest[1] - '0')
		for t.rest = t.rest[2:]; t.rest != "" && isDigit(t.rest[0]) && 10*number+int(t.rest[0]-'0') < len(t.groups); {
			number = 10*number + int(t.next()-'0')
		}
		return t.backReference(number)
	}
	return ""
}

func (t *translator) backReference(javaGroup int) string {
	flags := ""
	if t.has("i") {
		flags = "i"
	}
	return `(?` + flags + `:\k<` + strconv.Itoa(javaGroup+1) + `>)`
}
