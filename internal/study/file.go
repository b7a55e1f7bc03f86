package study

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/savefile"
	"github.com/geotune/geotune/internal/trace"
)

// The saved file, which docs/session-file.md describes. Its types stand apart
// from the live ones so that it changes only on purpose.
type file struct {
	savefile.Header
	Worth    *float64      `json:"worth,omitempty"`
	Sessions []fileSession `json:"sessions"`
}

type fileSession struct {
	Data   experiment.Info `json:"data"`
	Kernel string          `json:"kernel"`
	Passes float64         `json:"passes"`
	Tol    float64         `json:"tol"`
	Speed  float64         `json:"speed"`
	Seeds  int             `json:"seeds,omitempty"`
	Twins  bool            `json:"twins,omitempty"`
	Pooled bool            `json:"pooled,omitempty"`
	View   *View           `json:"view,omitempty"`
	Runs   []fileRun       `json:"runs"`
}

// Encode writes sessions as a saved file. A figure has one for each panel.
func Encode(w io.Writer, sessions ...Snapshot) error { return encode(w, nil, sessions) }

// EncodeAutosave is [Encode] with the seconds of work that the file stands for, which come before the sessions.
func EncodeAutosave(w io.Writer, worth float64, sessions []Snapshot) error {
	return encode(w, &worth, sessions)
}

func encode(w io.Writer, worth *float64, sessions []Snapshot) error {
	f := file{Header: savefile.Session.Header(), Worth: worth}
	for _, s := range sessions {
		c := s.Config
		saved := fileSession{
			Data: WithAbsolutePaths(s.Info), Kernel: s.Kernel, Pooled: s.Pooled, View: s.View,
			Passes: c.Passes, Tol: c.Tol, Speed: c.Speed, Seeds: c.Seeds, Twins: c.Twins,
		}
		for _, r := range s.Runs {
			saved.Runs = append(saved.Runs, packRun(r))
		}
		f.Sessions = append(f.Sessions, saved)
	}
	return json.NewEncoder(w).Encode(f)
}

// WithAbsolutePaths lets a file be resumed from any folder.
func WithAbsolutePaths(info experiment.Info) experiment.Info {
	info.Source = info.Source.Absolute()
	return info
}

// Migrated returns the data of a file of some version as this release describes it.
func Migrated(info experiment.Info, version int) experiment.Info {
	if version == 1 && len(info.Source.Files) > 0 {
		info.Source.Read.Format1 = true
	}
	return info
}

// Load reads a saved file. Its sessions need no data to be drawn.
func Load(path string) ([]Snapshot, error) {
	text, err := savefile.Read(path)
	if err != nil {
		return nil, err
	}
	sessions, err := Decode(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return sessions, nil
}

// Decode is [Load] for a file's text.
func Decode(text []byte) ([]Snapshot, error) {
	text, version, err := savefile.Session.Check(text)
	if err != nil {
		return nil, err
	}
	var f file
	if err := json.Unmarshal(text, &f); err != nil {
		return nil, savefile.Session.Damaged(err)
	}
	if len(f.Sessions) == 0 {
		return nil, savefile.Session.Damaged(errors.New("it holds no sessions"))
	}
	sessions := make([]Snapshot, len(f.Sessions))
	for i, saved := range f.Sessions {
		saved.Data = Migrated(saved.Data, version)
		if sessions[i], err = saved.unpack(); err != nil {
			return nil, savefile.Session.Damaged(err)
		}
	}
	return sessions, nil
}

func (f fileSession) unpack() (Snapshot, error) {
	s := Snapshot{
		Info: f.Data, Kernel: safetext.Line(f.Kernel), Idle: true, Pooled: f.Pooled, View: f.View,
		Config: trace.Config{Passes: f.Passes, Tol: f.Tol, Speed: f.Speed, Seeds: f.Seeds, Twins: f.Twins},
	}
	s.Info.Title = safetext.Line(s.Info.Title)
	if len(f.Runs) == 0 || min(f.Passes, f.Tol, f.Speed) < 0 || f.Seeds < 0 || f.Seeds > trace.MaxSeeds {
		return s, errors.New("a session has no runs, or a setting out of range")
	}
	taken := map[int]bool{}
	for _, saved := range f.Runs {
		r, err := saved.unpack(f.Data.Source.Seed)
		switch {
		case err != nil:
		case r.ID < 1:
			err = errors.New("its id is missing or wrong")
		case taken[r.ID]:
			err = errors.New("another run has its id")
		}
		if taken[r.ID] = true; err != nil {
			return s, fmt.Errorf("run %d: %w", saved.ID, err)
		}
		s.Runs = append(s.Runs, r)
	}
	return s, nil
}
