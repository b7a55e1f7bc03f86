package sweep

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/optim"
)

// The saved file, which docs/sweep.md describes.
const (
	fileFormat  = "geotune-sweep"
	fileVersion = 1
	// maxFileBytes is several times the largest sweep, indented.
	maxFileBytes = 256 << 20
)

type fileHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type file struct {
	fileHeader
	Sweep
}

// Save writes the sweep, leaving any old file whole if that fails.
func (s *Sweep) Save(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		return json.NewEncoder(w).Encode(file{fileHeader{fileFormat, fileVersion}, *s})
	})
}

var formatMark = regexp.MustCompile(`"format"\s*:\s*"` + fileFormat)

// IsFile reports whether a file claims to come from a sweep, even if it is damaged.
func IsFile(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false // looking would use up a pipe
	}
	text, err := read(path)
	return err == nil && formatMark.Match(text)
}

// read returns a file as UTF-8. Windows tools add a byte-order mark, or write UTF-16.
func read(path string) ([]byte, error) {
	in, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close() //nolint:errcheck // it was only read
	return io.ReadAll(transform.NewReader(io.LimitReader(in, maxFileBytes), unicode.BOMOverride(transform.Nop)))
}

// Load reads a saved sweep. It needs no data to be shown.
func Load(path string) (*Sweep, error) {
	text, err := read(path)
	if err != nil {
		return nil, err
	}
	s, err := decode(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func decode(text []byte) (*Sweep, error) {
	damaged := func(cause error) error {
		return fmt.Errorf("this is not a saved sweep, or it is damaged (%w): copy it again, or delete it and repeat its sweep", cause)
	}
	var header fileHeader
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, damaged(errors.New("it is empty"))
	}
	switch err := json.Unmarshal(text, &header); {
	case !utf8.Valid(text):
		return nil, damaged(errors.New("it is not UTF-8 text"))
	case err != nil:
		return nil, damaged(err)
	case header.Format == reportFormat:
		return nil, errors.New("this is what --json prints, not a saved sweep: give the file that --save or --shard wrote")
	case header.Format == "geotune-session":
		return nil, errors.New("this is a saved session, not a sweep: open it on its own, with 'geotune compare' or 'geotune --resume'")
	case header.Format != fileFormat || header.Version < 1:
		return nil, fmt.Errorf("this is not a saved sweep, as it has no %q format and version: name another file", fileFormat)
	case header.Version > fileVersion:
		return nil, fmt.Errorf("this file has format version %d, and this geotune reads up to %d: upgrade geotune", header.Version, fileVersion)
	}
	var f file
	if err := json.Unmarshal(text, &f); err != nil {
		return nil, damaged(err)
	}
	s := &f.Sweep
	if err := s.check(); err != nil {
		return nil, damaged(err)
	}
	if err := s.checkTrials(); err != nil {
		return nil, damaged(err)
	}
	s.Data.Title = safetext.Line(s.Data.Title)
	for i, kernel := range s.Kernels {
		s.Kernels[i] = safetext.Line(kernel)
	}
	return s, nil
}

func (s *Sweep) checkTrials() error {
	planned := New(s.Setup).Trials
	if len(s.Trials) != len(planned) {
		return fmt.Errorf("it has %d trials, and its grid makes %d", len(s.Trials), len(planned))
	}
	if s.Round < 1 || s.Round > MaxTrials || !s.Halving && s.Round > 1 {
		return fmt.Errorf("there can be no round %d", s.Round)
	}
	for i, t := range s.Trials {
		cutShort := t.Status == stopped || t.Status == optim.Running
		switch {
		case t.Setting != planned[i].Setting || t.Seed != planned[i].Seed:
			return fmt.Errorf("trial %d is not the one that its grid puts there", i+1)
		case !slices.Contains(worstLast, t.Status) || cutShort && !s.Halving:
			return fmt.Errorf("trial %d cannot have the status %q", i+1, t.Status)
		case t.Round < 0 || t.Round > s.Round || (t.Round == 0) != (t.Status == waiting) || min(t.Passes, t.Seconds) < 0:
			return fmt.Errorf("the round, passes or seconds of trial %d are wrong", i+1)
		case t.blownUp() || t.Status == waiting:
		case math.IsNaN(float64(t.Error+t.Start)) || t.Passes == 0 && t.Error != t.Start ||
			(t.Status == optim.Converged) != (s.Tol > 0 && float64(t.Error) <= s.Tol):
			return fmt.Errorf("the error of trial %d does not fit its status or passes", i+1)
		}
	}
	return nil
}

// Continue takes over the trials of a saved sweep, if it is this one.
func (s *Sweep) Continue(saved *Sweep) error {
	if what := s.difference(saved.Setup); what != "" {
		return fmt.Errorf("it holds another sweep, which differs in its %s", what)
	}
	if s.Shard != saved.Shard {
		return fmt.Errorf("it holds shard %v of this sweep", saved.Shard)
	}
	s.Kernels, s.Round, s.Trials = saved.Kernels, saved.Round, saved.Trials
	return nil
}
