package discovery

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/internal/base/decode"
	"neojoin/internal/base/files"
)

// Linkers returns the files that may link to some models: the XML on the model paths, within the reach of discovery, and beside the models.
// If a limit ends the search, cut says where.
func (s *Search) Linkers(models []string) (paths []string, cut string) {
	var candidates []string
	search := func(dir string, skip func(string) bool) {
		w := &walk{list: files.ReadFolder, skip: skip, wanted: mayLink}
		if candidates = slices.AppendSeq(candidates, w.below(dir)); w.cut {
			cut = dir + " holds more than " + walkLimits()
		}
	}
	for _, entry := range slices.Concat(s.Instances, s.Metamodels) {
		if files.Stat(entry.Path).IsFolder() {
			search(entry.Path, isHidden)
		} else {
			candidates = append(candidates, entry.Path)
		}
	}
	for i, ring := range s.Rings {
		if i == len(s.Rings)-1 || isHiddenOrBuilt(filepath.Base(ring)) { // the others lie within these
			search(ring, isHiddenOrBuilt)
		}
	}
	for _, dir := range slices.Compact(slices.Sorted(slices.Values(mapped(models, filepath.Dir)))) {
		search(dir, func(string) bool { return true })
	}
	for _, path := range slices.Compact(slices.Sorted(slices.Values(candidates))) {
		if kindOf(path) == archiveFile {
			members, _ := s.store.Members(s.store.File(path))
			paths = append(paths, slices.DeleteFunc(PathsOf(members), func(member string) bool { return kindOf(member) != instanceFile })...)
		} else if mayBeXML(path) {
			paths = append(paths, path)
		}
	}
	return paths, cut
}

func mapped(paths []string, convert func(string) string) []string {
	result := make([]string, len(paths))
	for i, path := range paths {
		result[i] = convert(path)
	}
	return result
}

// mayLink leaves out backups, and what is surely no model.
func mayLink(path string) bool {
	name := strings.ToLower(filepath.Base(path))
	if kind := kindOf(path); kind != otherFile {
		return kind != queryFile && kind != textualMetamodel
	}
	return !isHidden(name) && slices.ContainsFunc([]string{".aird", ".genmodel", ViewSuffix, viewTypeSuffix}, func(end string) bool { return strings.HasSuffix(name, end) })
}

// mayBeXML is also true of a file that cannot be read.
func mayBeXML(path string) bool {
	start, err := readStart(path)
	text, _ := decode.XML(decode.Whole(start))
	return err != nil && !os.IsNotExist(err) || files.IsZipped(start) || strings.HasPrefix(strings.TrimLeft(string(start), " \t\r\n"), "<") ||
		strings.HasPrefix(strings.TrimSpace(string(text)), "<")
}

func readStart(path string) ([]byte, error) {
	file, err := files.Stat(path).Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return io.ReadAll(io.LimitReader(file, 1024))
}

// WhyReadOnly returns why no edit may change a file, or "".
func (s *Search) WhyReadOnly(path string) string {
	if start, _ := readStart(path); files.OnDisk(path) != path || files.IsZipped(start) {
		return "it is in an archive; unpack it"
	} else if s.newLibraries().hold(path) {
		return "it is a library"
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return "it is read-only: " + files.Cause(err)
	}
	defer func() { _ = file.Close() }()
	if info, err := file.Stat(); err == nil && info.Mode().Perm()&0o222 == 0 { // an administrator could, but is not meant to
		return "it is read-only"
	}
	return ""
}
