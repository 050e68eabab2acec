// Package bench has no code but the benchmark that measures the built program against its targets:
//
//	go test ./internal/testing/bench -run '^$' -bench Targets
package bench
