package trace

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/optim"
)

// Label is a change as a plot marks it, such as "η2=0.05".
func (c Change) Label(spec optim.Spec) string {
	p, err := spec.Param(c.Name)
	if err != nil {
		return fmt.Sprintf("%s=%g", c.Name, c.To)
	}
	return p.Label + "=" + p.Format(c.To)
}

// Differences lists the values that a run has and another of its method has not, such as "η2=0.3, M=20".
func (r *Record) Differences(other *Record) string {
	var labels []string
	for _, p := range r.Spec().Params {
		if value := r.Params[p.Name]; value != other.Params[p.Name] {
			labels = append(labels, p.Label+"="+p.Format(value))
		}
	}
	return strings.Join(labels, ", ")
}

// Kept says what a run's twin has in place of its latest change, such as "η2=0.3".
func (r *Run) Kept() string { return cmp.Or(r.Twin.Differences(&r.Record), "its values") }

// Loss writes an error that a program logged itself, if it is of ordinary size.
// Such errors level off, so two digits would not tell them apart.
func Loss(value float64, logged bool) (text string, ok bool) {
	return strconv.FormatFloat(value, 'g', 5, 64), logged && math.Abs(value) >= 1e-3 && math.Abs(value) < 1e5
}

// LogsItsError reports whether the run's error is its own, and was not measured by geotune.
func (r Record) LogsItsError() bool { return r.Columns.Y != "" }

// IsLog reports whether the run has only the values that it logged, and no passes, gradients or rates.
func (r *Record) IsLog() bool { return r.Can.ReportValues && !r.Can.CountPasses }

// Compare orders runs from best to worst: those that converged by their passes,
// then the others by their error, then those that blew up.
func Compare(a, b Run) int {
	x := a.RankKey()
	y := b.RankKey()
	return slices.Compare(x[:], y[:])
}

// RankKey is what [Compare] compares.
func (r *Record) RankKey() [2]float64 {
	switch {
	case r.Status == optim.Converged:
		return [2]float64{0, r.Now.Passes}
	case r.BlownUp() || math.IsNaN(r.Now.Error):
		return [2]float64{2}
	}
	return [2]float64{1, r.Now.Error}
}
