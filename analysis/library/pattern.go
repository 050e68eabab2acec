package library

import (
	"neojoin/analysis/library/internal/format"
	"neojoin/analysis/library/internal/regex"
	"neojoin/analysis/value"
)

func definePatterns(b *builder) {
	b.def("String.matches(regex: String): boolean", "Whether the whole string matches.",
		withPattern(func(_ *Env, p *regex.Pattern, a []value.Value) (value.Value, error) {
			matches, err := p.Matches(a[0].Text())
			return value.Bool(matches), err
		}))
	b.def("String.replaceAll(regex: String, replacement: String): String",
		"With every match replaced. In replacement, `$1` and `${name}` stand for groups.", withPattern(replaceMatches(true)))
	b.def("String.replaceFirst(regex: String, replacement: String): String", "With the first match replaced.", withPattern(replaceMatches(false)))
	const splitDoc = "The parts between the matches, without empty ones at the end. A limit other than 0 keeps those, and a positive one bounds the number of parts."
	b.def("String.split(regex: String): String[]", splitDoc, withPattern(split))
	b.def("String.split(regex: String, limit: int): String[]", splitDoc, withPattern(split))
	const formatDoc = "The arguments as a format such as `%-8s %,d %.2f` lays them out."
	b.def("static String.format(locale: Locale, format: String, arguments: Object...): String", formatDoc,
		func(env *Env, a []value.Value) (value.Value, error) { return formatIn(env, localeOf(a[0]), a[1:]) })
	b.def("static String.format(format: String, arguments: Object...): String", formatDoc, formatText)
	b.def("String.formatted(arguments: Object...): String", formatDoc, formatText)
}

const maxCachedPatterns = 64

// withPattern compiles the second argument, once for each Env.
func withPattern(impl func(*Env, *regex.Pattern, []value.Value) (value.Value, error)) Impl {
	return func(env *Env, args []value.Value) (value.Value, error) {
		text := args[1].Text()
		p := env.patterns[text]
		if p == nil {
			var err error
			if p, err = regex.Compile(text); err != nil {
				return value.Null, err
			}
			if env.patterns == nil || len(env.patterns) >= maxCachedPatterns {
				env.patterns = map[string]*regex.Pattern{}
			}
			env.patterns[text] = p
		}
		return impl(env, p, args)
	}
}

// A textBuilder builds a string, and fails as soon as that is too long.
type textBuilder struct {
	env  *Env
	text []byte
}

func (t *textBuilder) write(s string) error {
	if err := t.env.reserveText(len(t.text) + len(s)); err != nil {
		return err
	}
	t.text = append(t.text, s...)
	return t.env.Step(value.Null)
}

func (t *textBuilder) value(err error) (value.Value, error) {
	if err != nil {
		return value.Null, err
	}
	return value.Joined(string(t.text)), nil
}

func replaceMatches(all bool) func(*Env, *regex.Pattern, []value.Value) (value.Value, error) {
	return func(env *Env, p *regex.Pattern, args []value.Value) (value.Value, error) {
		s, done := args[0].Text(), 0
		out := textBuilder{env: env}
		for m, err := range p.All(s) {
			if err != nil {
				return value.Null, err
			}
			out.text = append(out.text, s[done:m.Start]...)
			if err := m.Expand(args[2].Text(), out.write); err != nil {
				return value.Null, err
			}
			if done = m.End; !all {
				break
			}
		}
		return out.value(out.write(s[done:]))
	}
}

func split(env *Env, p *regex.Pattern, args []value.Value) (value.Value, error) {
	s, done, limit := args[0].Text(), 0, 0
	if len(args) > 2 {
		limit = int(args[2].Int())
	}
	c := collector{env: env}
	for m, err := range p.All(s) {
		if err != nil {
			return value.Null, err
		}
		if len(c.elems) == limit-1 {
			break
		}
		if m.End == 0 {
			continue // an empty match at the start makes no part
		}
		if err := c.add(value.String(s[done:m.Start])); err != nil {
			return value.Null, err
		}
		if err := env.Step(value.Null); err != nil {
			return value.Null, err
		}
		done = m.End
	}
	parts := append(c.elems, value.String(s[done:]))
	for limit == 0 && done > 0 && len(parts) > 0 && parts[len(parts)-1].Text() == "" {
		parts = parts[:len(parts)-1]
	}
	return value.List(parts), nil
}

func formatText(env *Env, args []value.Value) (value.Value, error) {
	return formatIn(env, rootLocale, args)
}

func formatIn(env *Env, in locale, args []value.Value) (value.Value, error) {
	f, err := format.Parse(args[0].Text())
	if err != nil {
		return value.Null, err
	}
	out := textBuilder{env: env}
	return out.value(f.Print(format.Printer{Text: env.text, ToUpper: in.toUpper, Write: out.write, Symbols: in.symbols}, args[1:]))
}
