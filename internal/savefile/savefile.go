// Package savefile reads the JSON files that geotune saves, up to the point
// where their formats differ.
package savefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Format is a kind of saved file.
type Format struct {
	Noun    string // in messages, and after "geotune-" in the file
	Version int    // the one that is written, and the latest that is read
	remedy  string // for a damaged file
}

// The formats, which docs/session-file.md and docs/sweep.md describe.
var (
	Session = Format{"session", 3, "give a file written by --save or the save key, or an autosave"}
	Sweep   = Format{"sweep", 2, "copy it again, or delete it and repeat its sweep"}
)

// Header begins every saved file.
type Header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// Header returns the header of a new file.
func (f Format) Header() Header { return Header{"geotune-" + f.Noun, f.Version} }

// Damaged returns the error for a file that is not valid.
func (f Format) Damaged(cause error) error {
	return fmt.Errorf("this is not a saved %s, or it is damaged (%w): %s", f.Noun, cause, f.remedy)
}

var formatMark = regexp.MustCompile(`"format"\s*:\s*"geotune-([a-z-]+)`)

// Claims reports whether a file says that it has this format, even if it is damaged.
func (f Format) Claims(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false // looking would use up a pipe
	}
	in, err := os.Open(path)
	if err != nil {
		return false
	}
	defer in.Close() //nolint:errcheck // it was only read
	// The mark comes first, unless a tool has sorted the fields.
	const head = 1 << 20
	text, _ := io.ReadAll(asUTF8(io.LimitReader(in, head)))
	mark := formatMark.FindSubmatch(text)
	return mark != nil && bytes.HasPrefix(mark[1], []byte(f.Noun))
}

// asUTF8 undoes the byte-order mark, or the UTF-16, of Windows tools.
func asUTF8(in io.Reader) io.Reader {
	return transform.NewReader(in, unicode.BOMOverride(transform.Nop))
}

const (
	limitVariable    = "GEOTUNE_MAX_SAVED_MB"
	defaultMegabytes = 256
)

// Read returns a file's text, unless it is over the size limit.
func Read(path string) ([]byte, error) {
	megabytes, err := strconv.ParseInt(os.Getenv(limitVariable), 10, 32)
	if err != nil || megabytes < 1 {
		megabytes = defaultMegabytes
	}
	limit := megabytes << 20
	tooLarge := fmt.Errorf("%s is too large: the limit for a saved session or sweep is %d MB. "+
		"If it is one, set %s to more than its size; opening it takes about three times that memory", path, megabytes, limitVariable)
	in, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close() //nolint:errcheck // it was only read
	var text bytes.Buffer
	if info, err := in.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge
	} else if err == nil {
		text.Grow(int(info.Size()) + bytes.MinRead)
	}
	if n, err := text.ReadFrom(io.LimitReader(in, limit+1)); err != nil {
		return nil, err
	} else if n > limit {
		return nil, tooLarge
	}
	return text.Bytes(), nil
}

// Check returns a file's text as UTF-8 with its version, if it is JSON of this
// format that this release can read.
func (f Format) Check(text []byte) ([]byte, int, error) {
	if len(text) > 0 && text[0] >= utf8.RuneSelf {
		text, _ = io.ReadAll(asUTF8(bytes.NewReader(text))) // bytes in memory cannot fail to be read
	}
	var header Header
	switch {
	case len(bytes.TrimSpace(text)) == 0:
		return nil, 0, f.Damaged(errors.New("it is empty"))
	case !utf8.Valid(text):
		return nil, 0, f.Damaged(errors.New("it is not UTF-8 text"))
	}
	switch err := json.Unmarshal(text, &header); {
	case err != nil:
		return nil, 0, f.Damaged(err)
	case header.Format == f.Header().Format && header.Version > f.Version:
		return nil, 0, fmt.Errorf("this file has format version %d, and this geotune reads up to %d: upgrade geotune", header.Version, f.Version)
	case header.Format == f.Header().Format && header.Version >= 1:
		return text, header.Version, nil
	case header.Format == Session.Header().Format && f != Session:
		return nil, 0, errors.New("this is a saved session, not a sweep: open it on its own, with 'geotune compare' or 'geotune --resume'")
	case header.Format == Sweep.Header().Format && f != Sweep:
		return nil, 0, errors.New("this is a saved sweep, not a session: show it with 'geotune compare', or carry it on with 'geotune sweep --resume'")
	case header.Format == SweepReport:
		return nil, 0, fmt.Errorf("this is what --json prints, not a saved %s: give the file that --save or --shard wrote", f.Noun)
	}
	return nil, 0, fmt.Errorf("this is not a saved %s, as it has no %q format and version: name another file", f.Noun, f.Header().Format)
}

// SweepReport is the format named in what 'sweep --json' prints.
const SweepReport = "geotune-sweep-report"
