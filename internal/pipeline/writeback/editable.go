package writeback

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"neojoin/analysis/value"
	"neojoin/internal/objects/columns"
	"neojoin/internal/objects/identity"
	"neojoin/runtime"
	"neojoin/runtime/model"
)

// An editable view has its origin in the xmi:id of its root, since EMF keeps those and drops comments.
// Any other object has its number there, which means the same object for as long as the origin holds.
const (
	originPrefix = "neojoin_1_"
	objectPrefix = "o"
)

// originParts names the hashes of an origin.
var originParts = [...]string{"the query has changed", "the parameters differ", "it was made from other files", "the models have changed the view"}

// Editable returns the model of a view, with the xmi:ids by which [DiffEditable] knows it again.
func Editable(view *runtime.View, params map[string]value.Value) *model.Model {
	origin, first := originOf(view, params), view.Model.Base().Len()
	return view.Model.WithXMIIDs(func(id model.ID) string {
		if id == view.Root {
			return originPrefix + strings.Join(origin[:], "_")
		}
		return objectPrefix + strconv.Itoa(int(id)-first)
	})
}

func originOf(view *runtime.View, params map[string]value.Value) (origin [len(originParts)]string) {
	base, keys := view.Model.Base(), identity.NewKeys(identity.Of(view))
	var arguments, files []string
	for _, name := range slices.Sorted(maps.Keys(params)) {
		arguments = append(arguments, name, string(value.Append(nil, params[name], func(id model.ID) string { return keys.FileName(base.File(id)) })))
	}
	for _, f := range base.Files() {
		if len(f.Roots) > 0 && base.Owns(f.Roots[0]) {
			files = append(files, keys.FileName(f))
		}
	}
	query := strings.ReplaceAll(view.Definition.File.Text, "\r\n", "\n")
	for i, hash := range []uint64{xxhash.Sum64String(query), xxhash.Sum64String(fmt.Sprintf("%q", arguments)), xxhash.Sum64String(fmt.Sprintf("%q", files)), hashView(view)} {
		origin[i] = fmt.Sprintf("%016x", hash)
	}
	return origin
}

// hashView covers all that a view shows, and the IDs and names of its sources.
func hashView(view *runtime.View) uint64 {
	m, readers, digest := view.Model, columns.NewReaders(view.Model), xxhash.New()
	first := model.ID(m.Base().Len())
	var b []byte
	text := func(s string) { b = append(binary.AppendUvarint(b, uint64(len(s))), s...) }
	for object := range m.Objects() {
		b = b[:0]
		text(m.Class(object).Name)
		for _, id := range view.Sources(object) {
			if b = append(b, 's'); id != value.NoID {
				text(cmp.Or(m.UniqueID(id), m.Name(id)))
			}
		}
		for _, f := range readers.Of(m.Class(object)) {
			entries := entriesOf(f.Feature, f.Get(object))
			b = binary.AppendUvarint(b, uint64(len(entries)))
			for _, v := range entries {
				switch b = append(b, byte(v.Kind())); {
				case v.Kind() == value.KindObject && m.Owns(v.Object()):
					b = binary.AppendUvarint(b, uint64(v.Object()-first))
				case v.Kind() == value.KindObject:
					text(string(m.AppendPath(nil, v.Object())))
				case !v.IsNull():
					text(f.Literal(v))
				}
			}
		}
		_, _ = digest.Write(b)
	}
	return digest.Sum64()
}
