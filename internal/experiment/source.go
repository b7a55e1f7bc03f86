// Package experiment turns a preset or a user's files into a problem that is
// ready to run, with its error measure and its default runs.
package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/sysmem"
	"github.com/geotune/geotune/presets"
)

// Source says where the data come from: a preset, perhaps reshaped, or files.
// With neither, no Objective and no Outside, the problem was defined by a Go program.
type Source struct {
	Preset  string `json:"preset,omitempty"`
	Dim     int    `json:"dim,omitempty"`
	Samples int    `json:"samples,omitempty"`
	problem.Settings
	Files []string            `json:"files,omitempty"`
	Read  problem.ReadOptions `json:"read,omitzero"`
	// Objective is the title of the objective of a [Script].
	Objective string `json:"objective,omitempty"`
	// Outside is the title of a session with no data, whose runs are all programs or logs.
	Outside string `json:"outside,omitempty"`
	// Seed picks a preset's data, a random start and the mini-batches.
	Seed uint64 `json:"seed"`
	// DataSeed, if set, picks a preset's data, or a script's start, in place of Seed.
	DataSeed *uint64 `json:"data_seed,omitempty"`
}

// NamesProblem reports whether a command line can give this source's problem.
func (s Source) NamesProblem() bool { return s.Preset != "" || len(s.Files) > 0 || s.Objective != "" }

func (s Source) dataSeed() uint64 {
	if s.DataSeed != nil {
		return *s.DataSeed
	}
	return s.Seed
}

// Reseeded returns the same data with another start and other mini-batches.
func (s Source) Reseeded(seed uint64) Source {
	data := s.dataSeed()
	s.Seed = seed
	s.DataSeed = nil
	if (s.Preset != "" || s.Objective != "") && data != seed {
		s.DataSeed = &data
	}
	return s
}

// Progress hears of long work: its stage, and the fraction of that stage that
// is done, or a negative number if that is unknown.
type Progress func(stage string, fraction float64)

func (p Progress) report(stage string, fraction float64) {
	if p != nil {
		p(stage, fraction)
	}
}

// Args returns the flags that give this source, unquoted.
func (s Source) Args() []string {
	var args []string
	if s.Preset != "" {
		args = append(args, "--preset", s.Preset)
	}
	if s.Dim != 0 {
		args = append(args, "--dim", strconv.Itoa(s.Dim))
	}
	if s.Samples != 0 {
		args = append(args, "--samples", strconv.Itoa(s.Samples))
	}
	args = append(args, s.Settings.Args()...)
	if s.DataSeed != nil {
		args = append(args, "--data-seed", strconv.FormatUint(*s.DataSeed, 10))
	}
	for _, file := range s.Files {
		args = append(args, "--data", file)
	}
	return append(append(args, s.Read.Args()...), "--seed", strconv.FormatUint(s.Seed, 10))
}

// Title is a short name for the data, safe to print.
func (s Source) Title() string {
	switch len(s.Files) {
	case 0:
		return safetext.Line(s.Preset + s.Objective + s.Outside)
	case 1:
		return safetext.Line(filepath.Base(s.Files[0]))
	}
	return fmt.Sprintf("%s and %d more", safetext.Line(filepath.Base(s.Files[0])), len(s.Files)-1)
}

// Validate reports settings and data flags that are wrong whatever the data.
func (s Source) Validate() error {
	if len(s.Files) > 0 {
		return s.Read.Validate(s.Settings)
	}
	name := s.Preset
	if figure, ok := presets.FindFigure(name); ok {
		name = figure.Panels[0]
	}
	if name == "" {
		return nil
	}
	p, err := presets.Find(name)
	if err != nil {
		return err
	}
	return s.CheckPreset(p)
}

// Data generates or reads the samples. The caller closes them.
func (s Source) Data(ctx context.Context, threads int, progress Progress) (*problem.Data, error) {
	if len(s.Files) > 0 {
		return problem.Read(ctx, s.Files, s.Read, s.Settings, progress)
	}
	if s.Preset == "" {
		return nil, errors.New("this problem was defined by a Go program, so only that program can run it again")
	}
	p, err := presets.Find(s.Preset)
	if err != nil {
		return nil, err
	}
	p.Samples, p.Dim = cmp.Or(s.Samples, p.Samples), cmp.Or(s.Dim, p.Dim)
	data, err := problem.Generate(ctx, p, s.Settings, datagen.Options{
		Seed: s.dataSeed(), Threads: threads,
		Progress: func(fraction float64) { progress.report("making the data", fraction) },
	})
	if errors.Is(err, sysmem.ErrTooLarge) {
		err = fmt.Errorf("%w, with --dim or --samples", err)
	}
	return data, err
}
