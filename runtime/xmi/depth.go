package xmi

import (
	"fmt"

	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/model"
)

// checkDepth fails if the objects of m nest more deeply than a file may.
func checkDepth(m *model.Model) error {
	const deepest = xmlio.MaxDepth - 2 // leaving room for <xmi:XMI> and an element that holds a value
	if m.Size() <= deepest {
		return nil
	}
	depths := make([]int16, m.Len())
	var unknown []model.ID
	for id := range m.Objects() {
		above := id
		for unknown = unknown[:0]; m.Owns(above) && depths[above] == 0 && len(unknown) <= deepest; above = m.Container(above) {
			unknown = append(unknown, above)
		}
		depth := len(unknown)
		if above != value.NoID {
			depth += int(depths[above])
		}
		if depth > deepest {
			return fmt.Errorf("cannot write a %s: containments nest deeper than the limit of %d levels", m.Class(id), deepest)
		}
		for i, id := range unknown {
			depths[id] = int16(depth - i)
		}
	}
	return nil
}
