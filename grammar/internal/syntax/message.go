package syntax

import (
	"fmt"
	"strconv"
	"unicode/utf8"

	. "neojoin/grammar/internal/parser" //nolint:staticcheck // the kinds of tokens read best bare
	"neojoin/internal/base/suggest"
	"neojoin/internal/source"
)

// wanted says in words what the parser needs: a kind of token, or for INVALID one of several.
func (d *driver) wanted(kind int) string {
	switch rule := d.rule(0); {
	case kind == ID:
		return d.wantedName()
	case kind == STRING:
		return "a URI in quotes"
	case kind == REFERENCED:
		return strconv.Quote(contextual[kind])
	case kind == INVALID:
		return wantedChoice(rule, d.real)
	case kind == RPAREN && rule == RULE_arguments, kind == RBRACE && rule == RULE_setItems,
		kind == RBRACKET && (rule == RULE_listItems || rule == RULE_modifiers):
		return fmt.Sprintf(`"," or %q`, spellings()[kind])
	case kind == RBRACE && rule == RULE_switchBody:
		return `"case", "default" or "}"`
	default:
		return strconv.Quote(spellings()[kind])
	}
}

func (d *driver) wantedName() string {
	rule := d.rule(0)
	if rule == RULE_qualifiedName {
		rule = d.rule(1)
	}
	switch rule {
	case RULE_exportDecl:
		return "the name of the view"
	case RULE_importDecl:
		return "an alias"
	case RULE_paramDecl:
		return "the name of the parameter"
	case RULE_deriveDecl:
		return `a class and its feature, as in "Class.feature",`
	case RULE_sourceClass, RULE_parents, RULE_abstractQuery:
		return "a class name"
	case RULE_paramType, RULE_featureHead, RULE_abstractFeature, RULE_typeRef:
		return "a type"
	case RULE_member:
		return "the name of a feature or function"
	case RULE_condition:
		if d.real.Kind == WITH {
			return "an alias"
		}
		return "the name of a feature"
	default:
		return "a name"
	}
}

func wantedChoice(rule int, previous *Token) string {
	switch rule {
	case RULE_paramType, RULE_typeRef, RULE_typeArgument:
		return "a type"
	case RULE_featureHead:
		return `"=" or ":=" and the value of the feature`
	case RULE_deriveDecl:
		return `":=" and the value of the feature`
	case RULE_subqueryTarget:
		return "a class name or a body in braces"
	case RULE_switchCase:
		return `":" and the result of the case`
	case RULE_loopHead:
		return `a loop variable, as in "for (x : list)",`
	case RULE_modifier, RULE_flag:
		if previous.Kind == RANGE {
			return `an upper bound or "*"`
		}
		return "a modifier"
	}
	if previous.Kind == HASH {
		return `"[" for a list or "{" for a set`
	}
	return "an expression"
}

// describe names a token as a reader would.
func describe(t *Token) string {
	const longest = 40
	switch r, _ := utf8.DecodeRuneInString(t.Text); {
	case t.Kind == EOF:
		return "the end of the file"
	case t.Kind == STRING:
		return "a string"
	case t.Kind == INVALID && r >= utf8.RuneSelf:
		return fmt.Sprintf("the character %#U", r)
	case len(t.Text) > longest:
		return fmt.Sprintf("%.*q...", longest, t.Text)
	default:
		return strconv.Quote(t.Text)
	}
}

// lacking describes something that should follow the last token.
func (d *driver) lacking(wanted string) problem {
	next := d.next()
	p := problem{span: next.Span, code: codeSyntax, message: fmt.Sprintf("expected %s after %s", wanted, describe(d.real))}
	switch {
	case d.real.is(GROUP, LEFT, INNER) && at(d.tokens, d.pos-2).Kind == ID && !d.real.startsLine:
		p.span = d.real.Span
		p.message += fmt.Sprintf("; as a name, the keyword is written ^%s", d.real.Text)
	case next.Kind == EOF || next.startsLine && next.Kind != INVALID:
		p.span = d.real.Span
	case next.IsKeyword() && d.wantsName():
		p.message += fmt.Sprintf(", found the keyword %q; as a name, it is written ^%s", next.Text, next.Text)
	default:
		p.message += ", found " + describe(next)
		d.advise(&p)
	}
	return p
}

func (d *driver) wantsName() bool {
	switch d.rule(0) {
	case RULE_qualifiedName, RULE_member, RULE_variable, RULE_paramDecl:
		return true
	}
	return false
}

// unexpected describes the next token, which fits nowhere.
func (d *driver) unexpected(wanted string) problem {
	next := d.next()
	p := problem{span: next.Span, code: codeSyntax, message: fmt.Sprintf("expected %s, found %s", wanted, describe(next))}
	switch rule := d.rule(0); {
	case next.IsCloser():
		p.message = fmt.Sprintf("this %q closes nothing", next.Text)
		p.fixes = replace("Remove "+describe(next), next.Span, "")
	case next.is(COMMA, SEMICOLON) && (rule == RULE_body || rule == RULE_abstractBody):
		p.message = fmt.Sprintf("features need no separator; remove the %q", next.Text)
		p.fixes = replace("Remove "+describe(next), next.Span, "")
	case next.is(VAL, VAR):
		p.message = fmt.Sprintf("%q needs a block or a lambda around it, as in { %s x = 1; x + 1 }", next.Text, next.Text)
	case next.Kind == DEFINE && at(d.tokens, d.pos-2).is(VAL, VAR):
		p.message = `a variable gets its value with "="; ":=" is for features`
		p.fixes = replace(`Write "="`, next.Span, "=")
	case next.Kind == DEFINE && rule == RULE_primary:
		p.message = `":=" is for features; to make an object, write "create" and a class name before the "{"`
	case next.Kind == FEATURE_NAME && rule != RULE_body:
		p.message = fmt.Sprintf("expected %s before the feature %s", wanted, describe(next))
	case next.is(ON, USING, WITH) && rule == RULE_source:
		p.message = fmt.Sprintf(`%q belongs to a join; to filter, write "where"`, next.Text)
	case next.spells(ORDER) && rule == RULE_source:
		p.message = `expected "by" after "order"`
	case (next.startsClause() || next.spells(LIMIT)) && rule == RULE_file:
		p.message = fmt.Sprintf(`%q belongs between "from" and "create"`, next.Text)
	default:
		if !d.advise(&p) && rule == RULE_file {
			p.message += `; a query starts with "from", "create" or "abstract"`
		}
	}
	return p
}

// advise adds what to write instead of the next token, if it is a slip of the
// hand or a habit from another language.
func (d *driver) advise(p *problem) bool {
	next := d.next()
	if next.Kind == QUESTION {
		p.message += `; a choice is written "if (condition) a else b"`
		return true
	}
	meant := habit(next.Text)
	if meant == "" && next.Kind == ID {
		meant, _ = suggest.Closest(next.Text, keywordsIn(d.rule(0)))
	}
	if meant != "" {
		p.message += fmt.Sprintf("; did you mean %s?", quote(meant))
		p.fixes = replace("Write "+quote(meant), next.Span, meant)
	}
	return meant != ""
}

func quote(text string) string {
	if text == `"` {
		return `'"'`
	}
	return strconv.Quote(text)
}

func habit(text string) string {
	switch text {
	case "and", "AND", "&":
		return "&&"
	case "or", "OR", "|":
		return "||"
	case "“", "”", "„":
		return `"`
	case "‘", "’":
		return "'"
	case "\u00a0":
		return " "
	}
	return ""
}

// keywordsIn returns the keywords that a stray name in the rule may be meant as.
func keywordsIn(rule int) []string {
	switch rule {
	case RULE_file:
		return []string{"from", "create", "abstract", "import", "export", "param", "derive", "conforms", "strict", "extends", "as"}
	case RULE_source:
		return []string{"create", "where", "join", "left", "inner", "unique", "group", "order", "limit", "desc", "using", "with", "on"}
	}
	return nil
}

func (d *driver) unclosed(opener *Token) problem {
	closer := spellings()[closerOf(opener.Kind)]
	return problem{
		span: opener.Span, code: codeSyntax,
		message: fmt.Sprintf("this %q is never closed; expected %q before %s", opener.Text, closer, describe(d.next())),
		fixes:   replace(fmt.Sprintf("Insert %q", closer), source.Span{Start: d.real.End, End: d.real.End}, closer),
	}
}
