package session

import "neojoin/internal/base/files"

// stampInputs notes the versions of the files that the evaluation of s has used, other than the query.
func (s *Snapshot) stampInputs(inputs []string) {
	s.stamps = map[string]*files.File{}
	for _, path := range inputs {
		if path != s.File.Path {
			s.stamps[path] = files.Stat(path)
		}
	}
}

// Revalidate looks whether a query's models have changed. The watcher tells
// that only after a moment, and on a network drive perhaps never.
func (s *Session) Revalidate(path string) {
	var stamps map[string]*files.File
	s.mu.Lock()
	if q := s.queries[path]; q != nil && q.current != nil && isClosed(q.current.done) {
		stamps = q.current.stamps
	}
	s.mu.Unlock()

	var changed []string
	for input, was := range stamps {
		if !files.Stat(input).SameVersion(was) {
			changed = append(changed, input)
		}
	}
	if len(changed) > 0 {
		s.Invalidate(changed...)
	}
}
