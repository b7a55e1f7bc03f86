// Package tfevents reads the scalars in TensorBoard's event files, as they grow.
package tfevents

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"sync"

	"github.com/geotune/geotune/internal/program/logs"
)

const (
	// bufferSize is the largest record that is held whole.
	bufferSize = 64 << 10
	// pollWork is about how many bytes one poll reads.
	pollWork = 1 << 20
)

// buffers are shared, so that an idle reader holds none.
var buffers = sync.Pool{New: func() any { return new([bufferSize]byte) }}

// Follow reads one run: an event file, or those in a folder, oldest first and new ones as they appear.
// Its rows have "step", "wall_time" and the tags. Poll never returns io.EOF, since a file may always grow.
func Follow(path string, runs logs.Runs) logs.Reader {
	return &reader{listing: listing{path: path}, rows: newRows(runs)}
}

type reader struct {
	listing listing
	rows    rows
	faults
	ended bool
}

type faults struct{ damaged, restarts int }

// batch is the state of one poll.
type batch struct {
	*faults
	rows  *rows
	event event
	work  int // bytes read
}

func (r *reader) Poll() (more bool, err error) {
	err = r.listing.refresh()
	b := batch{faults: &r.faults, rows: &r.rows}
	for _, f := range r.listing.files {
		before := f.offset
		fileErr := f.poll(&b)
		// A folder's run goes on when one of its files is removed.
		if r.listing.single || !errors.Is(fileErr, fs.ErrNotExist) {
			err = cmp.Or(err, fileErr)
		}
		if b.work >= pollWork {
			return true, err // the next poll may have more for the same row
		}
		more = more || f.offset != before
	}
	more = more || len(r.rows.row) > 0
	r.rows.flush()
	return more, err
}

func (r *reader) Finish(ended bool) {
	r.ended = ended
	r.rows.flush()
}

func (r *reader) Warnings() []string {
	var warnings []string
	if r.damaged > 0 {
		warnings = append(warnings, "skipped "+counted(r.damaged, "damaged record"))
	}
	if cut := r.cutShort(); cut > 0 && r.ended {
		warnings = append(warnings, "skipped "+counted(cut, "half-written record"))
	}
	if r.restarts > 0 {
		warnings = append(warnings, "an event file was truncated or replaced, and read anew, "+counted(r.restarts, "time"))
	}
	if others := r.rows.leftOut(); others != "" {
		warnings = append(warnings, "left out what is not a scalar: "+others)
	}
	return warnings
}

func (r *reader) cutShort() (count int) {
	for _, f := range r.listing.files {
		if f.cutShort {
			count++
		}
	}
	return count
}

func (r *reader) WhyEmpty() string {
	switch others := r.rows.leftOut(); {
	case len(r.listing.files) == 0:
		return "it has no event files"
	case others != "":
		return "it has no scalars, only " + others
	case r.damaged > 0:
		return "it is damaged, or is not a TensorBoard event file"
	case r.cutShort() > 0:
		return "it has no scalars yet, and its last record is half written"
	}
	return "it has no scalars yet; a writer may hold them back until it is flushed"
}

// Close has nothing to do, as no file stays open between polls.
func (*reader) Close() {}

func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
