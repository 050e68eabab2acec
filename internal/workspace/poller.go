package workspace

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// pollBatch is how many folders are read at a time, which bounds the cost of a huge tree.
const pollBatch = 200

// A poller finds changes by comparing listings. It serves the
// folders that the system cannot watch, such as one that does not exist yet.
type poller struct {
	snapshots map[string]snapshot
	round     []string // the folders whose turn is still to come
}

// A snapshot holds the entries of a folder by name. It is nil if there is no such folder.
type snapshot map[string]fs.FileInfo

func takeSnapshot(dir string) snapshot {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil
	}
	s := snapshot{}
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			s[entry.Name()] = info
		}
	}
	return s
}

func (p *poller) has(dir string) bool {
	_, ok := p.snapshots[dir]
	return ok
}

func (p *poller) add(dir string) { p.snapshots[dir] = takeSnapshot(dir) }

func (p *poller) due() []string {
	if len(p.round) == 0 {
		p.round = slices.Sorted(maps.Keys(p.snapshots))
	}
	n := min(len(p.round), pollBatch)
	batch := p.round[:n:n]
	p.round = p.round[n:]
	return slices.DeleteFunc(batch, func(dir string) bool { return !p.has(dir) })
}

// changesIn returns what has changed in a folder since it was last asked.
func (p *poller) changesIn(dir string) []string {
	before, now := p.snapshots[dir], takeSnapshot(dir)
	p.snapshots[dir] = now
	if (before == nil) != (now == nil) {
		return []string{dir}
	}
	var changed []string
	for name, info := range now {
		if !sameVersion(before[name], info) {
			changed = append(changed, filepath.Join(dir, name))
		}
	}
	for name := range before {
		if now[name] == nil {
			changed = append(changed, filepath.Join(dir, name))
		}
	}
	return changed
}
