package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
)

var (
	// wordedFields hold sentences or pictures for people, which may be put better.
	wordedFields = []string{"message", "reason", "dot"}

	// correctedPaths end the paths of texts that a release had wrong. Its backward rules could not be applied.
	correctedPaths = []string{".backward.text"}

	// growingLists may gain items.
	growingLists = []string{"diagnostics", "related", "commands", "triggerCharacters", "codeActionKinds", "tokenTypes", "tokenModifiers"}
)

// compactJSON puts each JSON value of an output on one line. It returns any other output as it is.
func compactJSON(output string) string {
	var line bytes.Buffer
	if json.Compact(&line, []byte(output)) != nil {
		return output
	}
	return line.String() + "\n"
}

// compareOutputs says where the current output does not keep the released one. Lines must be equal, but
// those in JSON may have gained fields.
func compareOutputs(released, current string) []string {
	was, is := strings.Split(released, "\n"), strings.Split(current, "\n")
	var differences []string
	for i := range min(len(was), len(is)) {
		var wasJSON, isJSON map[string]any
		parse := func(line string, to any) bool {
			return json.Unmarshal([]byte(strings.TrimSuffix(line, ",")), to) == nil
		}
		if parse(was[i], &wasJSON) && parse(is[i], &isJSON) {
			differences = append(differences, compareJSON(fmt.Sprintf("line %d: ", i+1), "", wasJSON, isJSON)...)
		} else if was[i] != is[i] {
			return append(differences, fmt.Sprintf("line %d is %.200q, was %.200q", i+1, is[i], was[i]))
		}
	}
	if len(was) != len(is) {
		differences = append(differences, fmt.Sprintf("has %d lines, had %d", len(is)-1, len(was)-1))
	}
	return differences
}

// compareJSON compares the values of the field at a path.
func compareJSON(path, field string, released, current any) []string {
	if reflect.TypeOf(released) != reflect.TypeOf(current) {
		return []string{fmt.Sprintf("%s is %.200s, was %.200s", path, fmt.Sprint(current), fmt.Sprint(released))}
	}
	switch released := released.(type) {
	case map[string]any:
		var differences []string
		for _, name := range slices.Sorted(maps.Keys(released)) {
			if value, ok := current.(map[string]any)[name]; ok {
				differences = append(differences, compareJSON(path+"."+name, name, released[name], value)...)
			} else {
				differences = append(differences, path+"."+name+" is missing")
			}
		}
		return differences
	case []any:
		return compareLists(path, field, released, current.([]any))
	case string:
		isCorrected := slices.ContainsFunc(correctedPaths, func(end string) bool { return strings.HasSuffix(path, end) })
		goesOn := field == "text" && released != "" && strings.HasPrefix(current.(string), released) // a page for people may say more at its end
		if !slices.Contains(wordedFields, field) && !isCorrected && !goesOn && released != current {
			return []string{path + ": " + firstDifference(released, current.(string))}
		}
	default:
		if released != current {
			return []string{fmt.Sprintf("%s is %v, was %v", path, current, released)}
		}
	}
	return nil
}

func compareLists(path, field string, released, current []any) []string {
	grown := slices.Contains(growingLists, field) && len(current) > len(released)
	if len(released) != len(current) && !grown {
		return []string{fmt.Sprintf("%s has %d items, had %d", path, len(current), len(released))}
	}
	var differences []string
	for i, item := range released {
		keeps := func(other any) bool { return len(compareJSON("", "", item, other)) == 0 }
		if !slices.Contains(growingLists, field) || !slices.ContainsFunc(current, keeps) {
			differences = append(differences, compareJSON(fmt.Sprintf("%s[%d]", path, i), "", item, current[i])...)
		}
	}
	return differences
}

// firstDifference quotes two texts from the start of the line in which they part.
func firstDifference(released, current string) string {
	same := 0
	for same < min(len(released), len(current)) && released[same] == current[same] {
		same++
	}
	start := strings.LastIndex(released[:same], "\n") + 1
	return fmt.Sprintf("%.200q, was %.200q", current[start:], released[start:])
}
