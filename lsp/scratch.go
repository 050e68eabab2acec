package lsp

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"go.lsp.dev/uri"

	"neojoin/internal/base/atomicfile"
	"neojoin/internal/base/files"
	"neojoin/lsp/internal/session"
)

// scratch is the server's temporary folder, for what an editor can only show as a file.
type scratch struct {
	mu  sync.Mutex
	dir string // made on first use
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
func (s *scratch) unpack(session *session.Session, path string) string {
	archive := files.OnDisk(path)
	if archive == path {
		return path
	}
	member := session.File(path)
	return files.Derive(member, s, func() string {
		content, err := member.Read(files.MaxUnpackedSize)
		if err != nil {
			return archive
		}
		copied, err := s.write(path, filepath.Base(path), content)
		if err != nil {
			return archive
		}
		return copied
	})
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
