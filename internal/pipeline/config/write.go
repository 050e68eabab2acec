package config

import (
	"errors"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"neojoin/internal/base/escape"
)

// Quote spells a string for the file.
func Quote(text string) string {
	return strings.ReplaceAll(string(escape.AppendJSON(nil, text)), "\x7f", `\u007f`)
}

// Set returns the text of a file with a literal for a key, which is in a table unless that is "". All else stays as it is.
func Set(text, table, key, literal string) (string, error) {
	isValid := func(text string) bool { return toml.Unmarshal([]byte(text), new(map[string]any)) == nil }
	if !isValid(text) {
		return "", errors.New("it is not valid TOML")
	}
	lineEnd, wanted := "\n", slices.DeleteFunc([]string{table, key}, func(name string) bool { return name == "" })
	if strings.Contains(text, "\r\n") {
		lineEnd = "\r\n"
	}
	if text != "" && !strings.HasSuffix(text, "\n") {
		text += lineEnd
	}
	if strings.Trim(key, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") != "" {
		key = Quote(key)
	}
	line := key + " = " + literal + lineEnd
	switch value, heading := find(text, wanted); {
	case value >= 0:
		end := value
		for !isValid("x = "+text[value:end]) || !strings.ContainsAny(strings.TrimLeft(text[end:], " \t")[:1], "#\r\n") {
			end++
		}
		text = text[:value] + literal + text[end:]
	case table == "":
		text = line + text
	case heading >= 0:
		text = text[:heading] + line + text[heading:]
	default:
		text += strings.Repeat(lineEnd, min(1, len(text))) + "[" + table + "]" + lineEnd + line
	}
	if !isValid(text) {
		return "", errors.New("it has " + table + " without a heading [" + table + "]")
	}
	return text, nil
}

// find returns the offset of a dotted key's value, and that of the line below the heading of its table. Either may be -1.
func find(text string, wanted []string) (value, heading int) {
	var p unstable.Parser
	var table []string
	value, heading = -1, -1
	for p.Reset([]byte(text)); p.NextExpression(); {
		var keys []string
		end := 0
		for it := p.Expression().Key(); it.Next(); {
			keys, end = append(keys, string(it.Node().Data)), int(it.Node().Raw.Offset+it.Node().Raw.Length)
		}
		if p.Expression().Kind != unstable.KeyValue {
			if table = keys; slices.Equal(table, wanted[:len(wanted)-1]) {
				heading = end + strings.IndexByte(text[end:], '\n') + 1
			}
		} else if slices.Equal(slices.Concat(table, keys), wanted) {
			value = len(text) - len(strings.TrimLeft(text[end:], " \t="))
		}
	}
	return value, heading
}
