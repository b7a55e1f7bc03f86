// Package quiet keeps Bubble Tea from querying the terminal as the program
// starts. That query makes every command, headless or not, wait five seconds
// on a terminal that never answers. The screen asks for itself, without waiting.
//
// Go initialises the packages that are ready in the order of their paths, which
// puts this one before Bubble Tea as long as it imports only Lip Gloss. A test
// on a silent pty holds that in place.
package quiet

import "github.com/charmbracelet/lipgloss"

func init() { lipgloss.SetHasDarkBackground(true) }
