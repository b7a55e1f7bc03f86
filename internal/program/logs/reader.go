package logs

import "github.com/geotune/geotune/internal/series"

// Runs returns the table of one of a log's runs, making it if need be. The name
// is empty in a log of one run. It returns nil if the log has too many.
type Runs func(name string) *series.Table

// Reader adds the rows of a growing log to the tables of its runs. It belongs
// to one goroutine, and no method blocks.
type Reader interface {
	// Poll reads some of what is new, and reports whether there was any. It
	// returns io.EOF if there will be no more. After another error it may be polled again.
	Poll() (more bool, err error)
	// Finish takes what was held back in case more should follow, such as a last
	// line with no newline. If ended is false, the writer may be in the middle of it.
	Finish(ended bool)
	// Warnings has a sentence for each kind of thing that was left out, with its count.
	Warnings() []string
	// WhyEmpty explains a log that has given no row, as in "it has no numbers".
	WhyEmpty() string
	Close()
}
