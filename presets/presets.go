// Package presets lists the experiments, the paper's among them, as data.
package presets

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/geotune/geotune/optim"
)

// The kinds of problem.
const (
	Karcher    = "karcher"
	Eigen      = "eigen"
	PCA        = "pca"
	Completion = "completion"
	Logistic   = "logistic"
)

// Preset is one data set and the runs to compare on it.
type Preset struct {
	Name         string  `json:"name"`
	Summary      string  `json:"summary"`
	Problem      string  `json:"problem"`
	Samples      int     `json:"samples"`
	Dim          int     `json:"dim"`
	Condition    float64 `json:"condition,omitempty"`    // of each matrix, or of a table's spectrum
	Gap          float64 `json:"gap,omitempty"`          // after the last singular value sought
	Rank         int     `json:"rank,omitempty"`         // of the subspace sought
	Oversampling float64 `json:"oversampling,omitempty"` // known cells for each degree of freedom
	Noise        float64 `json:"noise,omitempty"`        // in the known cells
	StagedStart  bool    `json:"staged_start,omitempty"` // completion finds its start a few directions at a time
	Words        int     `json:"words,omitempty"`        // drawn for each row, if the table is sparse
	Passes       float64 `json:"passes"`                 // the budget of each run
	Tol          float64 `json:"tol"`                    // the error at which a run has converged
	Speed        float64 `json:"speed"`                  // passes a second that make it last about half a minute
	Runs         []Run   `json:"runs"`
}

// Run is a method with its parameters.
type Run struct {
	Method string       `json:"method"`
	Params optim.Params `json:"params"`
	// Ours names the parameters whose values the paper does not give.
	Ours []string `json:"ours"`
}

// Figure is one of the paper's figures: a panel for each of some presets.
type Figure struct {
	Name    string   `json:"name"`
	Summary string   `json:"summary"`
	Panels  []string `json:"panels"`
}

// Figures lists the paper's figures, with the panels in its order.
func Figures() []Figure {
	return []Figure{
		{"fig1", "The paper's Figure 1: three Karcher means", []string{"karcher-1e3", "karcher-1e2", "karcher-10"}},
		{"fig2", "The paper's Figure 2: four eigengaps", []string{"eig-0.005", "eig-0.05", "eig-0.01", "eig-0.1"}},
	}
}

// FindFigure returns the figure with this name, if there is one.
func FindFigure(name string) (Figure, bool) {
	for _, f := range Figures() {
		if f.Name == name {
			return f, true
		}
	}
	return Figure{}, false
}

// Find returns the preset with this name. Its error suggests the nearest one.
func Find(name string) (Preset, error) {
	var names []string
	for _, p := range All() {
		if p.Name == name {
			return p, nil
		}
		names = append(names, p.Name)
	}
	if f, ok := FindFigure(name); ok {
		return Preset{}, fmt.Errorf("%s is a figure of several data sets: choose one of %s", name, strings.Join(f.Panels, ", "))
	}
	for _, f := range Figures() {
		names = append(names, f.Name)
	}
	nearest, typed := names[0], strings.ToLower(name)
	for _, candidate := range names {
		if levenshtein.ComputeDistance(typed, candidate) < levenshtein.ComputeDistance(typed, nearest) {
			nearest = candidate
		}
	}
	return Preset{}, fmt.Errorf("unknown preset %q: did you mean %s? 'geotune presets' lists them all", name, nearest)
}
