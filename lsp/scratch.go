package lsp

import (
	"archive/zip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"go.lsp.dev/uri"

	"neojoin/internal/atomicfile"
)

// scratch is the server's temporary folder, for what an editor can only show as a file.
type scratch struct {
	mu       sync.Mutex
	dir      string            // made on first use
	unpacked map[string]string // the copies of entries, by their path and their archive's time
}

// write saves a file with a name, in a folder of its own for each owner, and returns its path.
func (s *scratch) write(owner, name string, content []byte) (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.dir == "" {
		dir, err := os.MkdirTemp("", "neojoin-")
		if err != nil {
			return "", fmt.Errorf("cannot make a temporary folder: %w", err)
		}
		s.dir = pathOf(uri.File(dir)) // as it will come back from the client
	}
	hash := sha256.Sum256([]byte(owner))
	path := filepath.Join(s.dir, fmt.Sprintf("%x", hash[:4]), name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return "", err
	}
	return path, atomicfile.WriteBytes(path, nil, content)
}

// unpack returns the path of a copy for an entry of an archive, such as
// models.jar!/plant.ecore, so that an editor can open it. Other paths stay.
func (s *scratch) unpack(path string) string {
	i := strings.Index(strings.ToLower(filepath.ToSlash(path)), ".jar!/")
	if i < 0 {
		return path
	}
	archive, entry := path[:i+len(".jar")], filepath.ToSlash(path[i+len(".jar!/"):])
	info, err := os.Stat(archive)
	if err != nil {
		return path
	}
	key := fmt.Sprint(path, info.ModTime())
	s.mu.Lock()
	copied, known := s.unpacked[key]
	s.mu.Unlock()
	if known {
		return copied
	}

	content, err := readEntry(archive, entry)
	if err == nil {
		copied, err = s.write(path, filepath.Base(entry), content)
	}
	if err != nil {
		return archive
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.unpacked == nil {
		s.unpacked = map[string]string{}
	}
	s.unpacked[key] = copied
	return copied
}

func readEntry(archive, entry string) ([]byte, error) {
	files, err := zip.OpenReader(archive)
	if err != nil {
		return nil, err
	}
	defer func() { _ = files.Close() }() // it was only read
	return fs.ReadFile(files, entry)
}

func (s *scratch) holds(path string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.dir != "" && strings.HasPrefix(path, s.dir+string(filepath.Separator))
}

func (s *scratch) remove() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return os.RemoveAll(s.dir)
}
