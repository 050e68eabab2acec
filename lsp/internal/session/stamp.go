package session

import "os"

// A stamp tells one state of a file from another. It is zero for a missing file.
type stamp struct{ size, modified int64 }

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime().UnixNano()}
}

// stampInputs notes the state of the files that the evaluation of s has used, other than the query.
func (s *Snapshot) stampInputs(inputs []string) {
	s.stamps = map[string]stamp{}
	for _, path := range inputs {
		if path != s.File.Path {
			s.stamps[path] = stampOf(path)
		}
	}
}

// Revalidate looks whether a query's models have changed. The watcher tells
// that only after a moment, and on a network drive perhaps never.
func (s *Session) Revalidate(path string) {
	var stamps map[string]stamp
	s.mu.Lock()
	if q := s.queries[path]; q != nil && q.current != nil && isClosed(q.current.done) {
		stamps = q.current.stamps
	}
	s.mu.Unlock()

	var changed []string
	for input, was := range stamps {
		if stampOf(input) != was {
			changed = append(changed, input)
		}
	}
	if len(changed) > 0 {
		s.Invalidate(changed...)
	}
}
