package session

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/optim"
)

// The saved file, which docs/session-file.md describes. Its types stand apart
// from the live ones so that it changes only on purpose.
const (
	fileFormat  = "geotune-session"
	fileVersion = 1
)

type fileHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type file struct {
	fileHeader
	Sessions []fileSession `json:"sessions"`
}

type fileSession struct {
	Data   experiment.Info `json:"data"`
	Kernel string          `json:"kernel"`
	Passes float64         `json:"passes"`
	Tol    float64         `json:"tol"`
	Speed  float64         `json:"speed"`
	Runs   []fileRun       `json:"runs"`
}

type fileRun struct {
	ID         int          `json:"id"`
	Method     string       `json:"method"`
	Name       string       `json:"name,omitempty"`
	Style      int          `json:"style"`
	Hidden     bool         `json:"hidden,omitempty"`
	Held       bool         `json:"held,omitempty"`
	Parent     int          `json:"parent,omitempty"`
	ForkedAt   float64      `json:"forked_at,omitempty"`
	Params     optim.Params `json:"params"`
	Changes    []Change     `json:"changes"`
	Budget     float64      `json:"budget"`
	TuningCost float64      `json:"tuning_cost,omitempty"`
	Status     optim.Status `json:"status"`
	Message    string       `json:"message,omitempty"`
	Pairs      filePairs    `json:"pairs"`
	Now        fileSample   `json:"now"`
	Trace      []fileSample `json:"trace"`
}

type filePairs struct {
	Held        int    `json:"held"`
	Kept        int64  `json:"kept"`
	Skipped     int64  `json:"skipped"`
	Guarded     int64  `json:"guarded"`
	QuasiNewton int64  `json:"quasi_newton"`
	GammaLow    Number `json:"gamma_low"`
	GammaHigh   Number `json:"gamma_high"`
}

// fileSample is step, passes, evaluations, seconds, error, gradient and step length.
type fileSample [7]Number

// Number is a float64 that JSON holds as null when it is not finite.
type Number float64

// MarshalJSON implements [json.Marshaler].
func (n Number) MarshalJSON() ([]byte, error) {
	v := float64(n)
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return []byte("null"), nil
	case v == math.Trunc(v) && math.Abs(v) < 1e15:
		return strconv.AppendFloat(nil, v, 'f', -1, 64), nil
	}
	return strconv.AppendFloat(nil, v, 'g', -1, 64), nil
}

// UnmarshalJSON implements [json.Unmarshaler].
func (n *Number) UnmarshalJSON(text []byte) error {
	*n = Number(math.NaN())
	return json.Unmarshal(text, (*float64)(n)) // null leaves it alone
}

func packSample(s Sample) fileSample {
	return fileSample{
		Number(s.Step), Number(s.Passes), Number(s.Evaluations), Number(s.Seconds),
		Number(s.Error), Number(s.Gradient), Number(s.StepLength),
	}
}

func (f fileSample) unpack() Sample {
	return Sample{int64(f[0]), float64(f[1]), int64(f[2]), float64(f[3]), float64(f[4]), float64(f[5]), float64(f[6])}
}

// Encode writes sessions as a saved file. A figure has one for each panel.
func Encode(w io.Writer, sessions ...Snapshot) error {
	f := file{fileHeader: fileHeader{fileFormat, fileVersion}}
	for _, s := range sessions {
		saved := fileSession{
			Data: WithAbsolutePaths(s.Info), Kernel: s.Kernel,
			Passes: s.Config.Passes, Tol: s.Config.Tol, Speed: s.Config.Speed,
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
	absolute := func(path string) string {
		if full, err := filepath.Abs(path); err == nil && path != "" && path != "-" {
			return full
		}
		return path
	}
	info.Source.Files = slices.Clone(info.Source.Files)
	for i, path := range info.Source.Files {
		info.Source.Files[i] = absolute(path)
	}
	info.Source.Read.Weights = absolute(info.Source.Read.Weights)
	return info
}

func packRun(r Run) fileRun {
	p := r.Progress
	saved := fileRun{
		ID: r.ID, Method: r.Method, Name: r.Name, Style: r.Style, Hidden: r.Hidden, Held: r.Held,
		Parent: r.Parent, ForkedAt: r.ForkedAt, Params: r.Initial, Changes: append([]Change{}, r.Recipe().Changes...),
		Budget: r.Budget, TuningCost: r.TuningCost, Status: r.Status, Message: r.Message, Now: packSample(r.Now),
		Pairs: filePairs{p.Pairs, p.Kept, p.Skipped, p.Guarded, p.QuasiNewton, Number(r.GammaLow), Number(r.GammaHigh)},
	}
	for _, s := range r.Trace {
		saved.Trace = append(saved.Trace, packSample(s))
	}
	return saved
}

// Load reads a saved file. Its sessions need no data to be drawn.
func Load(path string) ([]Snapshot, error) {
	in, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close() //nolint:errcheck // it was only read
	sessions, err := decode(in)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return sessions, nil
}

func decode(in io.Reader) ([]Snapshot, error) {
	damaged := func(cause error) error {
		return fmt.Errorf("this is not a saved session, or it is damaged (%w): "+
			"give a file written by --save or the save key, or an autosave", cause)
	}
	var text json.RawMessage
	var header fileHeader
	// Windows tools add a byte-order mark, or write UTF-16.
	if err := json.NewDecoder(transform.NewReader(in, unicode.BOMOverride(transform.Nop))).Decode(&text); err != nil {
		return nil, damaged(err)
	}
	if !utf8.Valid(text) {
		return nil, damaged(errors.New("it is not UTF-8 text"))
	}
	if err := json.Unmarshal(text, &header); err != nil || header.Format != fileFormat || header.Version < 1 {
		return nil, damaged(fmt.Errorf("it has no %q format and version", fileFormat))
	}
	if header.Version > fileVersion {
		return nil, fmt.Errorf("this file has format version %d, and this geotune reads up to %d: upgrade geotune",
			header.Version, fileVersion)
	}
	var f file
	if err := json.Unmarshal(text, &f); err != nil {
		return nil, damaged(err)
	}
	if len(f.Sessions) == 0 {
		return nil, damaged(errors.New("it holds no sessions"))
	}
	sessions := make([]Snapshot, len(f.Sessions))
	for i, saved := range f.Sessions {
		var err error
		if sessions[i], err = saved.unpack(); err != nil {
			return nil, damaged(err)
		}
	}
	return sessions, nil
}

func (f fileSession) unpack() (Snapshot, error) {
	s := Snapshot{
		Info: f.Data, Kernel: safetext.Line(f.Kernel), Idle: true,
		Config: Config{Passes: f.Passes, Tol: f.Tol, Speed: f.Speed},
	}
	s.Info.Title = safetext.Line(s.Info.Title)
	if len(f.Runs) == 0 || min(f.Passes, f.Tol, f.Speed) < 0 {
		return s, errors.New("a session has no runs, or a negative setting")
	}
	for _, saved := range f.Runs {
		r, err := saved.unpack()
		if _, taken := s.Run(r.ID); err == nil && taken {
			err = errors.New("another run has its id")
		}
		if err != nil {
			return s, fmt.Errorf("run %d: %w", saved.ID, err)
		}
		s.Runs = append(s.Runs, r)
	}
	return s, nil
}

func (f fileRun) unpack() (Run, error) {
	r := Run{
		ID: f.ID, Method: f.Method, Name: safetext.Line(f.Name), Style: f.Style, Hidden: f.Hidden, Held: f.Held,
		Parent: f.Parent, ForkedAt: f.ForkedAt, Initial: f.Params, Budget: f.Budget, TuningCost: f.TuningCost,
		Status: f.Status, Message: safetext.Line(f.Message), Now: f.Now.unpack(), Progress: blankProgress(),
		GammaLow: float64(f.Pairs.GammaLow), GammaHigh: float64(f.Pairs.GammaHigh),
	}
	p := &r.Progress
	p.Pairs, p.Kept, p.Skipped, p.Guarded, p.QuasiNewton = f.Pairs.Held, f.Pairs.Kept, f.Pairs.Skipped, f.Pairs.Guarded, f.Pairs.QuasiNewton
	for _, s := range f.Trace {
		r.Trace = append(r.Trace, s.unpack())
	}
	if err := f.check(); err != nil {
		return r, err
	}
	r.setPlan(f.Changes)
	return r, nil
}

func (f fileRun) check() error {
	spec, err := optim.Lookup(f.Method)
	if err != nil {
		return err
	}
	statuses := []optim.Status{optim.Running, optim.Converged, optim.Budget, optim.Stalled, optim.Diverged, optim.Failed}
	if f.ID < 1 || f.Style < 0 || f.Params == nil || len(f.Trace) == 0 || !slices.Contains(statuses, f.Status) {
		return errors.New("its id, style, params, status or trace is missing or wrong")
	}
	for name, value := range f.Params {
		if err := spec.Check(name, value); err != nil {
			return err
		}
	}
	for i, c := range f.Changes {
		if err := spec.Check(c.Name, c.To); err != nil {
			return err
		}
		if i > 0 && c.Passes < f.Changes[i-1].Passes {
			return errors.New("its changes are out of order")
		}
	}
	var before Sample
	for _, packed := range append(slices.Clip(f.Trace), f.Now) {
		s := packed.unpack()
		if !(s.Passes >= before.Passes && s.Seconds >= before.Seconds) || s.Step < before.Step || s.Evaluations < before.Evaluations {
			return errors.New("its trace goes backwards")
		}
		before = s
	}
	return nil
}
