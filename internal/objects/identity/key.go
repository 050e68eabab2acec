package identity

import (
	"crypto/sha256"
	"encoding/base32"
	"encoding/binary"
	"path/filepath"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/escape"
	"neojoin/runtime/model"
)

// Keys names the objects of a view by texts that no other object of any later view has. It serves one goroutine.
//
// A key is a class and a hash of the source objects. One with a unique ID counts by its file, class and ID, and so survives
// other changes. Any other counts by its place in this very text of its file, since nothing else tells it from a later one.
type Keys struct {
	view   View
	files  map[*model.File]string
	buffer []byte
}

type hash [15]byte

var hashText = base32.NewEncoding("0123456789abcdefghijklmnopqrstuv")

// NewKeys returns those of a view.
func NewKeys(v View) *Keys {
	return &Keys{view: v, files: map[*model.File]string{}}
}

// Of returns the key of an object.
func (k *Keys) Of(object id) string { return string(k.Append(nil, object)) }

// Append appends the key of an object, which needs no escaping in JSON.
func (k *Keys) Append(b []byte, object id) []byte {
	h := k.hashOf(object)
	return hashText.AppendEncode(append(append(b, prefixOf(k.view.Class(object))...), '-'), h[:])
}

func prefixOf(class *ecore.Class) string {
	return strings.Map(func(r rune) rune {
		if r == '"' || r == '\\' {
			return '_'
		}
		return r
	}, escape.Terminal(class.Name))
}

// FileName names a file of the models in a way that holds wherever the project lies.
func (k *Keys) FileName(f *model.File) string {
	name, known := k.files[f]
	if !known {
		if name = f.Path + f.NsURI; k.view.Definition.File != nil && f.Path != "" {
			if relative, err := filepath.Rel(filepath.Dir(k.view.Definition.File.Path), f.Path); err == nil {
				name = filepath.ToSlash(relative)
			}
		}
		k.files[f] = name
	}
	return name
}

func (k *Keys) hashOf(object id) hash {
	b := k.buffer[:0]
	for _, source := range k.view.Sources(object) {
		if b = append(b, 0); source == value.NoID {
			continue
		}
		file := k.view.File(source)
		b = append(append(append(append(b, k.FileName(file)...), 0), k.view.Class(source).Name...), 0)
		if text := k.view.UniqueID(source); text != "" {
			b = append(append(b, '#'), text...)
		} else if file.Digest != nil {
			b = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(append(b, '@'), file.Digest()), uint32(k.view.Offset(source)))
		}
	}
	k.buffer = b
	sum := sha256.Sum256(b)
	return hash(sum[:])
}

// Class returns the class of the view type that a key names, or nil.
func (k *Keys) Class(key string) *ecore.Class {
	name := key[:max(0, strings.LastIndexByte(key, '-'))]
	for _, q := range k.view.Definition.Queries {
		if prefixOf(q.Class) == name {
			return q.Class
		}
	}
	return nil
}

// Find returns the objects that have some keys. A stale key is missing from the result.
func (k *Keys) Find(keys []string) map[string]id {
	found, wanted := map[string]id{}, map[*ecore.Class]map[hash]string{}
	for _, key := range keys {
		class := k.Class(key)
		if h, err := hashText.DecodeString(key[strings.LastIndexByte(key, '-')+1:]); class != nil && err == nil && len(h) == len(hash{}) {
			if wanted[class] == nil {
				wanted[class] = map[hash]string{}
			}
			wanted[class][hash(h)] = key
		}
	}
	for class, hashes := range wanted {
		objects := k.view.Instances(class, false)
		for i := 0; i < len(objects) && len(hashes) > 0; i++ {
			if h := k.hashOf(objects[i]); hashes[h] != "" {
				found[hashes[h]] = objects[i]
				delete(hashes, h)
			}
		}
	}
	return found
}
