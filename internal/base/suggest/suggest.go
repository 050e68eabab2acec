// Package suggest finds the name that a misspelling was meant to be.
package suggest

import "strings"

// Closest returns the candidate nearest to name, if one is near enough to be
// a slip of the hand. The first of equally near candidates wins.
func Closest(name string, candidates []string) (string, bool) {
	typed := []rune(strings.ToLower(name))
	best, limit := "", min((len(typed)+1)/3, 4)+1
	for _, candidate := range candidates {
		meant := []rune(strings.ToLower(candidate))
		if candidate == name || max(len(typed)-len(meant), len(meant)-len(typed)) >= limit {
			continue
		}
		if d := distance(typed, meant); d < limit {
			best, limit = candidate, d
		}
	}
	return best, best != ""
}

// Hint returns `; did you mean "x"?` for the closest candidate, or "" if there is none.
func Hint(name string, candidates []string) string {
	if meant, ok := Closest(name, candidates); ok {
		return `; did you mean "` + meant + `"?`
	}
	return ""
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range old {
		old[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			replace := old[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, row[j]+1, old[j+1]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		older, old, row = old, row, older
	}
	return old[len(b)]
}
