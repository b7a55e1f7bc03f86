package trace

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/shell"
	"github.com/geotune/geotune/optim"
)

// Labels returns a distinct label for each run, in order: the name that the
// user gave, or else the method and the parameters in which runs of that method
// differ.
func (s Snapshot) Labels() []string {
	type parameter struct{ method, name string }
	first, varies := map[parameter]float64{}, map[parameter]bool{}
	for i := range s.Runs {
		for name, value := range s.Runs[i].Params {
			key := parameter{s.Runs[i].Method, name}
			if was, seen := first[key]; !seen {
				first[key] = value
			} else if was != value {
				varies[key] = true
			}
		}
	}
	labels, oldest := make([]string, len(s.Runs)), map[string]int{}
	for i, r := range s.Runs {
		spec := r.Spec()
		parts := []string{spec.Title}
		for _, p := range spec.Params {
			if varies[parameter{r.Method, p.Name}] {
				parts = append(parts, p.Label+"="+p.Format(r.Params[p.Name]))
			}
		}
		labels[i] = cmp.Or(r.Name, strings.Join(parts, " "))
		oldest[labels[i]] = min(cmp.Or(oldest[labels[i]], r.ID), r.ID)
	}
	for i, label := range labels {
		if id := s.Runs[i].ID; id != oldest[label] {
			labels[i] = fmt.Sprintf("%s #%d", label, id)
		}
	}
	return labels
}

// Label is a change as a plot marks it, such as "η2=0.05".
func (c Change) Label(spec optim.Spec) string {
	p, err := spec.Param(c.Name)
	if err != nil {
		return fmt.Sprintf("%s=%g", c.Name, c.To)
	}
	return p.Label + "=" + p.Format(c.To)
}

// Loss writes an error that a program logged itself, if it is of ordinary size.
// Such errors level off, so two digits would not tell them apart.
func Loss(value float64, logged bool) (text string, ok bool) {
	return strconv.FormatFloat(value, 'g', 5, 64), logged && math.Abs(value) >= 1e-3 && math.Abs(value) < 1e5
}

// LogsItsError reports whether the run's error is its own, and was not measured by geotune.
func (r Run) LogsItsError() bool { return r.Columns.Y != "" }

// Compare orders runs from best to worst: those that converged by their passes,
// then the others by their error, then those that blew up.
func Compare(a, b Run) int {
	x, y := a.rankKey(), b.rankKey()
	return slices.Compare(x[:], y[:])
}

func (r *Run) rankKey() [2]float64 {
	switch {
	case r.Status == optim.Converged:
		return [2]float64{0, r.Now.Passes}
	case r.BlownUp() || math.IsNaN(r.Now.Error):
		return [2]float64{2}
	}
	return [2]float64{1, r.Now.Error}
}

// Command returns the shell command that reproduces a run, changes included.
// It is empty for a problem that a Go program defined, and for a watched run.
func Command(source experiment.Source, tol float64, r Run) string {
	if source.Preset == "" && len(source.Files) == 0 && r.Program == "" || r.Log != "" {
		return ""
	}
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	spec := r.Spec()
	var settings []string
	for _, p := range spec.Params {
		settings = append(settings, p.Name+"="+p.Format(r.Initial[p.Name]))
	}
	args := append([]string{"geotune", "run"}, source.Reseeded(r.Seed).Args()...)
	if len(r.Seeds) > 0 {
		args = append(args, "--seeds", strconv.Itoa(len(r.Seeds)))
	}
	args = append(args, "--passes", number(r.Budget), "--tol", number(tol))
	if r.Program == "" {
		args = append(args, "--method", strings.TrimSuffix(r.Method+":"+strings.Join(settings, ","), ":"))
	} else if args = append(args, "--program", r.Program); len(settings) > 0 {
		args = append(args, "--set", "0:"+strings.Join(settings, ","))
	}
	for _, c := range r.Recipe().Changes {
		p, _ := spec.Param(c.Name)
		args = append(args, "--set", number(c.Passes)+":"+c.Name+"="+p.Format(c.To))
	}
	return shell.Join(args...)
}
