package shell

import "slices"

// self is the words that started this program.
var self = []string{"geotune"}

// SetSelf says that the user starts geotune through a script, such as python3 mine.py.
// Call it before any goroutine calls [Command].
func SetSelf(words []string) { self = slices.Clone(words) }

// Command returns the line that runs this program again, with other arguments.
func Command(args ...string) string { return Join(slices.Concat(self, args)...) }
