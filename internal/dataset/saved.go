package dataset

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
)

// Reading is what a Load decided about its files, beyond what the options said. Given back as Options.Saved, it
// takes the place of every guess. Sessions and sweeps save it, as docs/session-file.md describes.
// The zero Reading stands for that of a release that saved none, whose formats were all at revision 0.
type Reading struct {
	Matrices bool          `json:"matrices,omitempty"` // or else a table
	Sparse   bool          `json:"sparse,omitempty"`   // it was held as its stored entries, which rounds differently
	Files    []fileReading `json:"files"`
}

// ColumnNames returns the header of the first data file, if there is a reading and that file has one.
func (r *Reading) ColumnNames() []string {
	if r != nil {
		for _, file := range r.Files {
			if file.Role == "" && file.Text != nil {
				return file.Text.Names
			}
		}
	}
	return nil
}

// fileReading is how one file was read, or several that were read alike.
type fileReading struct {
	// Fingerprints identify the files. One that has changed since is judged afresh, so that what was
	// left out of the old file cannot hide new values from the digest.
	Fingerprints []string `json:"fingerprints"`
	Role         role     `json:"role,omitempty"`

	Format string         `json:"format,omitempty"`
	Array  string         `json:"array,omitempty"`
	Sheet  string         `json:"sheet,omitempty"`
	Text   *table.Reading `json:"text,omitempty"`
	Layout layout         `json:"layout,omitempty"`
	Notes  []string       `json:"notes,omitempty"`
	// Revision is that of the format when the file was first read.
	Revision int `json:"revision,omitempty"`

	saved bool // it comes from Options.Saved
	early bool // the file was first read by a release that saved no reading
}

// role is what a file is read for.
type role string

const (
	dataRole    role = ""
	weightsRole role = "weights"
	labelsRole  role = "labels"
	maskRole    role = "mask"
)

// fingerprint gives a file's length, and a checksum of the two ends, from which its reading is mostly decided.
// A checksum of the whole would read a large file once more.
func fingerprint(data []byte) string {
	const reach = 1 << 20
	head := data[:min(len(data), reach)]
	tail := data[max(len(head), len(data)-reach):]
	return fmt.Sprintf("%d:%08x", len(data), crc32.Update(crc32.ChecksumIEEE(head), crc32.IEEETable, tail))
}

// savedReadings is a Reading arranged for looking files up. It is nil if there is none.
type savedReadings map[fileKey]*fileReading

type fileKey struct {
	role        role
	fingerprint string
}

func (r *Reading) byFile() savedReadings {
	if r == nil {
		return nil
	}
	saved := savedReadings{}
	for i, file := range r.Files {
		for _, mark := range file.Fingerprints {
			saved[fileKey{file.Role, mark}] = &r.Files[i]
		}
	}
	return saved
}

// begin returns the saved reading of a file with these contents, or else one to fill in.
func (s savedReadings) begin(use role, data []byte) *fileReading {
	key := fileKey{use, fingerprint(data)}
	r := fileReading{Role: use, early: s != nil && len(s) == 0}
	if saved := s[key]; saved != nil {
		r = *saved
		r.saved = true
	}
	r.Fingerprints = []string{key.fingerprint}
	return &r
}

// format returns the file's saved format, if it has one.
func (r *fileReading) format() (format.Format, bool) {
	i := slices.IndexFunc(formats, func(f format.Format) bool { return f.Name == r.Format })
	if i < 0 {
		return format.Format{}, false
	}
	return formats[i], true
}

// outdated records the revision of the file's format, and reports whether saved runs need an older one.
func (r *fileReading) outdated(f format.Format) bool {
	if !r.saved && !r.early {
		r.Revision = f.Revision
	}
	return r.Revision < f.Revision
}

// misreadNote warns that saved runs go on with values that a new session would not have.
func misreadNote(cause string) remedy.Note {
	return remedy.Notef("read as by the release that saved these runs, so that they can go on, although %s; "+
		"start a new session to read it correctly", cause)
}

// keepNotes records the notes on how a file was read, or returns those that were saved. These have no remedies,
// since saved runs cannot change their flags.
func (r *fileReading) keepNotes(notes []remedy.Note) []remedy.Note {
	if !r.saved {
		r.Notes = remedy.Strings(notes)
		return notes
	}
	notes = nil
	for _, text := range r.Notes {
		notes = append(notes, remedy.Plain(text))
	}
	return notes
}

// savedView divides the input into matrices by its saved layout.
func (in *input) savedView() (*view, error) {
	l := in.reading.Layout
	if s := spell(in.names()); l == headed && s != nil {
		return s.view(in, headed), nil
	}
	if l.check(false) != nil {
		return nil, table.ErrDamagedReading
	}
	return forced(in, l)
}

// savedShape returns the shape that these same files had before, or AnyShape.
func (l *loader) savedShape() Shape {
	switch {
	case slices.ContainsFunc(l.inputs, func(in *input) bool { return !in.reading.saved }):
		return AnyShape
	case l.Saved.Matrices:
		return Matrices
	}
	return Table
}

// reading returns what was decided about all the files.
func (l *loader) reading() *Reading {
	var all []*fileReading
	for _, in := range l.inputs {
		all = append(all, in.reading)
	}
	if mask := l.inputs[0].maskReading; mask != nil {
		all = append(all, mask)
	}
	r := &Reading{Matrices: l.set.Shape == Matrices, Sparse: l.set.Sparse != nil}
	places := map[string]int{} // in r.Files
	for _, file := range append(all, l.sideReadings...) {
		alike := *file
		alike.Fingerprints = nil
		text, _ := json.Marshal(alike) // Text and integers cannot fail.
		at, found := places[string(text)]
		if !found {
			at = len(r.Files)
			places[string(text)] = at
			r.Files = append(r.Files, alike)
		}
		r.Files[at].Fingerprints = append(r.Files[at].Fingerprints, file.Fingerprints...)
	}
	return r
}
