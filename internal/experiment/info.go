package experiment

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/safetext"
)

// custom is the name of every problem that a Go program or a script defined.
const custom = "custom"

// none is the problem of runs that bring their own.
const none = "none"

// Info describes an experiment without holding its data.
type Info struct {
	Source  Source `json:"source"`
	Title   string `json:"title"`
	Problem string `json:"problem"` // a name from the problem package, or custom
	Samples int    `json:"samples"`
	Dim     int    `json:"dim"`
	Rank    int    `json:"rank,omitempty"`
	// Manifold and Formula describe a custom problem and its error, where they are known.
	Manifold string `json:"manifold,omitempty"`
	Formula  string `json:"formula,omitempty"`
	// Digest identifies the values read from files, or a script's objective.
	Digest string `json:"digest,omitempty"`
	// Choices is how the problem was posed.
	Choices problem.Choices `json:"choices,omitzero"`
	// Reading is how the files were read. Releases that did not save it leave it nil.
	Reading *dataset.Reading `json:"reading,omitempty"`
}

// Describe returns the Info of the data that s gave, without a digest or a reading.
func (s Source) Describe(data *problem.Data) Info {
	return Info{Source: s, Title: s.Title(), Problem: data.Kind.Name, Samples: data.Samples, Dim: data.Order(), Rank: data.Settings.Rank}
}

// Outside describes a session with no data, whose runs are all programs or logs.
func Outside(title string, seed uint64) Info {
	source := Source{Outside: title, Seed: seed}
	return Info{Source: source, Title: source.Title(), Problem: none}
}

// HasData reports whether geotune knows the problem, and so measures the errors.
func (i Info) HasData() bool { return i.Problem != none }

// IsCustom reports whether a Go program or a script defined the problem, so that geotune holds no data.
func (i Info) IsCustom() bool { return i.Problem == custom }

// Resumable reports whether a command can load the problem again. One that a Go program opened cannot be.
func (i Info) Resumable() bool { return !i.IsCustom() || i.Source.Objective != "" }

// Summary is one line on the problem, such as "Karcher mean · N 1,000 · 100×100".
func (i Info) Summary() string {
	if !i.HasData() {
		return "as logged"
	}
	count := strconv.Itoa(i.Samples)
	for at := len(count) - 3; at > 0; at -= 3 {
		count = count[:at] + "," + count[at:]
	}
	title, size := "finite sum", cmp.Or(safetext.Line(i.Manifold), fmt.Sprint("dimension ", i.Dim))
	if kind, err := problem.Find(i.Problem); err == nil {
		title, size = kind.Title, kind.Size(i.Dim)
	}
	if i.Rank > 0 {
		size += fmt.Sprint(" · rank ", i.Rank)
	}
	return fmt.Sprintf("%s · N %s · %s", title, count, size)
}

// ErrorFormula says what the plotted error is.
func (i Info) ErrorFormula() string {
	if kind, err := problem.Find(i.Problem); err == nil {
		return kind.ErrorFormula(i.Source.Preset != "")
	}
	if !i.HasData() {
		return "as logged"
	}
	return cmp.Or(safetext.Line(i.Formula), "dist(x, x*)²")
}
