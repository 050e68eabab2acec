package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	. "neojoin/grammar/internal/parser" //nolint:staticcheck // the kinds of tokens read best bare
	"neojoin/internal/source"
)

// A scanner finds the tokens that the lexer rules of the grammar describe.
// Unlike the generated lexer it counts bytes, keeps no cache, and ends a string
// or a comment that is never closed with its line.
type scanner struct {
	text         string
	pos          int
	log          *errorLog
	kinds        map[string]int
	shortStrings bool            // no string spans lines
	exhausted    map[string]bool // closing marks that the rest of the text lacks
}

func scan(log *errorLog, shortStrings bool) (tokens []Token, comments []source.Span) {
	s := scanner{text: log.file.Text, log: log, kinds: kindsBySpelling(), shortStrings: shortStrings, exhausted: map[string]bool{}}
	s.accept("\uFEFF")
	tokens = make([]Token, 0, len(s.text)/5+1)
	for startsLine := true; ; {
		startsLine = s.skipSpace() || startsLine
		start := s.pos
		kind := s.token()
		span := source.Span{Start: start, End: s.pos}
		if kind == COMMENT {
			comments = append(comments, span)
			continue
		}
		tokens = append(tokens, Token{
			Span: span, Text: s.text[start:s.pos], Kind: kind,
			startsLine: startsLine, atMargin: start == 0 || isLineEnd(s.text[start-1]),
		})
		if startsLine = false; kind == EOF {
			return tokens, comments
		}
	}
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r|0x20 && r|0x20 <= 'z' || r == '_' || r == '$'
	}
	return unicode.In(r, unicode.L, unicode.Nl, unicode.Sc, unicode.Pc)
}

func isNamePart(r rune) bool {
	return isLetter(r) || unicode.IsDigit(r) || r >= utf8.RuneSelf && unicode.In(r, unicode.Mn, unicode.Mc)
}

// peek returns the byte n places ahead, or 0.
func (s *scanner) peek(n int) byte {
	if s.pos+n < len(s.text) {
		return s.text[s.pos+n]
	}
	return 0
}

// accept takes the first of the texts that lies ahead, in either case.
func (s *scanner) accept(texts ...string) bool {
	for _, text := range texts {
		if end := s.pos + len(text); end <= len(s.text) && strings.EqualFold(s.text[s.pos:end], text) {
			s.pos = end
			return true
		}
	}
	return false
}

func (s *scanner) skipAll(set string) {
	for strings.IndexByte(set, s.peek(0)) >= 0 {
		s.pos++
	}
}

func (s *scanner) skipSpace() (crossedLine bool) {
	for c := s.peek(0); c == ' ' || c == '\t' || isLineEnd(c); c = s.peek(0) {
		crossedLine = crossedLine || isLineEnd(c)
		s.pos++
	}
	return crossedLine
}

func (s *scanner) skipLine() {
	for s.pos < len(s.text) && !isLineEnd(s.text[s.pos]) {
		s.pos++
	}
}

func (s *scanner) token() int {
	switch c := s.peek(0); {
	case s.pos == len(s.text):
		return EOF
	case isDigit(c):
		s.number()
		return NUMBER
	case c == '"' || c == '\'':
		s.quoted()
		return STRING
	case c == '/' && s.peek(1) == '/':
		s.skipLine()
		return COMMENT
	case c == '/' && s.peek(1) == '*':
		s.blockComment()
		return COMMENT
	}
	if word := s.word(); word != "" {
		if kind, reserved := s.kinds[word]; reserved {
			return kind
		}
		return ID
	}
	return s.symbol()
}

func (s *scanner) word() string {
	rest := s.text[s.pos:]
	name := strings.TrimPrefix(rest, "^")
	if first, _ := utf8.DecodeRuneInString(name); !isLetter(first) {
		return ""
	}
	length := len(rest) - len(strings.TrimLeftFunc(name, isNamePart))
	s.pos += length
	return rest[:length]
}

func (s *scanner) symbol() int {
	const longest = len(">>>=")
	for end := min(s.pos+longest, len(s.text)); end > s.pos; end-- {
		if kind, ok := s.kinds[s.text[s.pos:end]]; ok {
			s.pos = end
			return kind
		}
	}
	_, size := utf8.DecodeRuneInString(s.text[s.pos:])
	s.pos += size
	return INVALID
}

func (s *scanner) number() {
	const digits, hexDigits = "0123456789_", "0123456789_abcdefABCDEF"
	if strings.IndexByte(hexDigits, s.peek(2)) >= 0 && s.accept("0x") {
		s.skipAll(hexDigits)
		s.accept("#bi", "#l")
		return
	}
	s.skipAll(digits)
	if isDigit(s.peek(1)) && s.accept(".") {
		s.skipAll(digits)
	}
	if isDigit(s.peek(1)) && s.accept("e") || isDigit(s.peek(2)) && s.accept("e+", "e-") {
		s.skipAll(digits)
	}
	s.accept("bi", "bd", "l", "d", "f")
}

func (s *scanner) quoted() {
	start := s.pos
	quote := s.text[start : start+1]
	oneLine := s.shortStrings || s.exhausted[quote]
	for s.pos++; s.pos < len(s.text) && (!oneLine || !isLineEnd(s.text[s.pos])); s.pos++ {
		switch c := s.text[s.pos]; {
		case c == quote[0]:
			s.pos++
			return
		case c == '\\' && !isLineEnd(s.peek(1)):
			s.pos++
		}
	}
	s.exhausted[quote], s.log.oddQuotes = true, true
	s.pos = start
	s.skipLine()
	s.log.errorf(source.Span{Start: start, End: s.pos}, codeSyntax, "this string is never closed; end it with %s", quote)
}

func (s *scanner) blockComment() {
	const closer = "*/"
	opener := source.Span{Start: s.pos, End: s.pos + len("/*")}
	if !s.exhausted[closer] {
		if length := strings.Index(s.text[opener.End:], closer); length >= 0 {
			s.pos = opener.End + length + len(closer)
			return
		}
	}
	s.exhausted[closer] = true
	s.skipLine()
	s.log.errorf(opener, codeSyntax, "this comment is never closed; end it with %s", closer)
	s.log.mutedFrom = min(s.log.mutedFrom, opener.End)
}

// IsName reports whether text is one word without a "^".
func IsName(text string) bool {
	s := scanner{text: text}
	return text != "" && text[0] != '^' && s.word() == text
}

// Fuse reports whether two tokens would read otherwise with no space between them.
func Fuse(first, second *Token) bool {
	if first.Kind == STRING {
		return false
	}
	text := first.Text + second.Text
	s := scanner{text: text, kinds: kindsBySpelling()}
	return strings.HasPrefix(text, "/*") || s.token() == COMMENT || s.pos != len(first.Text)
}
