// Package terminal tells what an output can show, and shows progress on it.
package terminal

import (
	"os"

	"golang.org/x/term"
)

// Clear is the sequence that empties the screen.
const Clear = "\x1b[H\x1b[2J"

// Is reports whether file is a terminal that obeys ANSI sequences.
func Is(file *os.File) bool {
	return term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" && enableSequences(file)
}

// WantsColor reports whether file is a terminal whose user has not set NO_COLOR.
func WantsColor(file *os.File) bool { return os.Getenv("NO_COLOR") == "" && Is(file) }
