package files

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// emfEntry is the name that EMF gives the one entry of a zipped resource.
const emfEntry = "ResourceContents"

// IsZipped reports whether data, or the start of it, is a zip archive.
func IsZipped(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// Unzip returns the XML in a model file that its tool has zipped. Any other data stays as it is.
func Unzip(data []byte) ([]byte, error) {
	if !IsZipped(data) {
		return data, nil
	}
	entry, err := modelEntry(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	return unpack(entry, MaxUnpackedSize)
}

// modelEntry returns the entry that EMF writes, or else the only one that is XML.
// Some tools keep images beside it.
func modelEntry(r io.ReaderAt, size int64) (*zip.File, error) {
	archive, err := zip.NewReader(r, size)
	switch {
	case archive == nil:
		return nil, fmt.Errorf("it starts like a zip archive, but is damaged: %w", err)
	case len(archive.File) > MaxMembers:
		return nil, fmt.Errorf("it is a zip archive with more entries than the limit of %d", MaxMembers)
	}
	if entry := findEntry(archive, emfEntry); entry != nil {
		return entry, nil
	}
	var found *zip.File
	for _, entry := range archive.File {
		switch isXML, err := startsLikeXML(entry); {
		case err != nil:
			return nil, damaged(entry, err)
		case isXML && found != nil:
			return nil, fmt.Errorf(`it is a zip archive with several XML files, such as %s and %s; name one by adding "!/" and its name to the path`,
				quote(found.Name), quote(entry.Name))
		case isXML:
			found = entry
		}
	}
	if found == nil {
		return nil, errors.New("it is a zip archive without an XML file")
	}
	return found, nil
}

func startsLikeXML(entry *zip.File) (bool, error) {
	r, err := entry.Open()
	if err != nil {
		return false, err
	}
	defer func() { _ = r.Close() }()
	start, err := io.ReadAll(io.LimitReader(r, 256))
	const marksAndSpace = "\xef\xbb\xbf\xfe\xff\x00 \t\r\n" // of UTF-8 and UTF-16
	for len(start) > 0 && bytes.IndexByte([]byte(marksAndSpace), start[0]) >= 0 {
		start = start[1:]
	}
	return bytes.HasPrefix(start, []byte("<")), err
}
