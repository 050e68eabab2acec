package lsp

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"neojoin/internal/pipeline/config"
	"neojoin/lsp/internal/session"
)

// section is the name under which the server's settings live.
const section = "neojoin"

// A layer holds the settings from one source, as decoded JSON.
type layer = map[string]any

// layerOf returns the settings in a value, which may have the section around them.
func layerOf(value any) layer {
	if inner := member(value, section); inner != nil {
		value = inner
	}
	settings, _ := value.(layer)
	return settings
}

// readSettings merges layers, of which the last one wins. A malformed setting
// keeps its default, and is told of in the problems.
func readSettings(layers ...layer) (settings session.Settings, problems []string) {
	merged := layer{}
	for _, l := range layers {
		for name, value := range l {
			if value != nil {
				merged[name] = value
			}
		}
	}
	settings.PreviewOnSave = true
	for _, name := range slices.Sorted(maps.Keys(merged)) {
		var err error
		switch value := merged[name]; name {
		case "metaModelSearchPath":
			settings.Metamodels, err = readPaths(value)
		case "instanceModelSearchPath":
			settings.Instances, err = readPaths(value)
		case "parameters":
			settings.Parameters, err = readParameters(value)
		case "portable":
			err = readFlag(value, &settings.Portable)
		case "strict":
			err = readFlag(value, &settings.Strict)
		case "subclasses":
			err = readFlag(value, &settings.Subclasses)
		case "paths":
			settings.Paths, err = readPairs(value, `{"pathmap://LIBRARIES/": "lib/defaults"}`)
		case "namespaces":
			settings.Namespaces, err = readPairs(value, `{"http://example.org/shop/1.0": "http://example.org/shop/2.0"}`)
		case "previewOnSave":
			err = readFlag(value, &settings.PreviewOnSave)
		case "previewOnType":
			err = readFlag(value, &settings.PreviewOnType)
		}
		if err != nil {
			problems = append(problems, fmt.Sprintf("The setting %s.%s is ignored: %v.", section, name, err))
		}
	}
	return settings, problems
}

// isEmpty reports whether value is [] or {}, which Lua cannot tell apart.
func isEmpty(value any) bool {
	list, isList := value.([]any)
	object, isObject := value.(layer)
	return (isList || isObject) && len(list)+len(object) == 0
}

func readPaths(value any) (paths []string, err error) {
	list, isList := value.([]any)
	if !isList && !isEmpty(value) {
		list = []any{value}
	}
	for _, item := range list {
		path, ok := item.(string)
		if !ok {
			return nil, errors.New(`it must be a string such as "models;lib/plant.jar", or a list of strings`)
		}
		if strings.TrimSpace(path) != "" {
			paths = append(paths, path)
		}
	}
	return paths, nil
}

func readParameters(value any) (map[string]string, error) {
	if isEmpty(value) || value == "" {
		return nil, nil
	}
	if list, ok := value.(string); ok {
		return config.ParseParameters(list)
	}
	object, ok := value.(layer)
	if !ok {
		return nil, errors.New(`it must be an object such as {"limit": 3}, or a string such as "limit=3"`)
	}
	parameters := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(object)) {
		switch value := object[name].(type) {
		case string, bool:
			parameters[name] = fmt.Sprint(value)
		case float64:
			parameters[name] = strconv.FormatFloat(value, 'f', -1, 64)
		default:
			return nil, fmt.Errorf("the value of %q must be a string, a number or a boolean", name)
		}
	}
	return parameters, nil
}

func readPairs(value any, example string) (map[string]string, error) {
	if isEmpty(value) {
		return nil, nil
	}
	object, ok := value.(layer)
	pairs := map[string]string{}
	for key, value := range object {
		text, isText := value.(string)
		pairs[key], ok = text, ok && isText && text != ""
	}
	if !ok {
		return nil, errors.New("it must be an object such as " + example)
	}
	return pairs, nil
}

func readFlag(value any, flag *bool) error {
	set, ok := value.(bool)
	if !ok {
		return errors.New("it must be true or false")
	}
	*flag = set
	return nil
}
