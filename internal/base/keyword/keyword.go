// Package keyword lists the reserved words, for the parts that write names into queries but know no syntax.
package keyword

import (
	"slices"
	"strings"
)

// A test holds the list to the grammar's.
var reserved = strings.Fields(`
	export to strict conforms import param EList abstract from inner left join with using on where group by
	create root extends changeable volatile transient unsettable derived unique ordered containment id as
	instanceof true false null if else switch case default for val var new while do try catch finally throw
	return synchronized typeof super`)

// Escape returns name as a query must spell it, which for a reserved word is with a "^".
func Escape(name string) string {
	if slices.Contains(reserved, name) {
		return "^" + name
	}
	return name
}
