package sweep

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/savefile"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/optim"
)

// The saved file, which docs/sweep.md describes.
type file struct {
	savefile.Header
	Sweep
}

// Save writes the sweep, leaving any old file whole if that fails.
func (s *Sweep) Save(path string) error { return atomicfile.Write(path, s.Encode) }

// Encode writes the sweep's file.
func (s *Sweep) Encode(w io.Writer) error {
	return json.NewEncoder(w).Encode(file{savefile.Sweep.Header(), *s})
}

// IsFile reports whether a file claims to come from a sweep, even if it is damaged.
func IsFile(path string) bool { return savefile.Sweep.Claims(path) }

// Load reads a saved sweep. It needs no data to be shown.
func Load(path string) (*Sweep, error) {
	text, err := savefile.Read(path)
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
	damaged := savefile.Sweep.Damaged
	text, version, err := savefile.Sweep.Check(text)
	if err != nil {
		return nil, err
	}
	var f file
	if err := json.Unmarshal(text, &f); err != nil {
		return nil, damaged(err)
	}
	s := &f.Sweep
	s.Data = study.Migrated(s.Data, version)
	if err := s.check(); err != nil {
		return nil, damaged(err)
	}
	if err := s.checkTrials(); err != nil {
		return nil, damaged(err)
	}
	s.Data.Title = safetext.Line(s.Data.Title)
	for i := range s.Methods {
		s.Methods[i].Name = safetext.Line(s.Methods[i].Name)
	}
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
	programs := s.Programs() != nil
	for i, t := range s.Trials {
		cutShort := t.Status == stopped || t.Status == optim.Running
		switch {
		case t.Setting != planned[i].Setting || t.Seed != planned[i].Seed:
			return fmt.Errorf("trial %d is not the one that its grid puts there", i+1)
		case !slices.Contains(worstLast, t.Status) || cutShort && !s.Halving:
			return fmt.Errorf("trial %d cannot have the status %q", i+1, t.Status)
		case t.Round < 0 || t.Round > s.Round || (t.Round == 0) != (t.Status == waiting) || min(t.Passes, t.Seconds) < 0:
			return fmt.Errorf("the round, passes or seconds of trial %d are wrong", i+1)
		case t.blownUp() || t.Status == waiting || programs: // a program's own errors may be anything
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
