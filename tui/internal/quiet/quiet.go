// Package quiet keeps Bubble Tea from querying the terminal as the program
// starts. That query makes every command, headless or not, wait five seconds on
// a terminal that never answers. The screen asks for itself, without waiting.
//
// The query is skipped under a multiplexer, so TERM names one until Bubble Tea
// is initialised. This package comes first because Go initialises ready packages
// in the order of their paths: it needs only os, and Bubble Tea needs os/signal,
// which sorts after it. So it must import nothing else.
package quiet

import "os"

var term, hadTerm = os.LookupEnv("TERM")

func init() { _ = os.Setenv("TERM", "tmux-"+term) }

// End puts TERM back. Call it from the init of a package that imports Bubble Tea.
func End() {
	if hadTerm {
		_ = os.Setenv("TERM", term)
	} else {
		_ = os.Unsetenv("TERM")
	}
}
