package session

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/optim"
)

// Labels returns a distinct label for each run, in order: the name that the
// user gave, or else the method and the parameters in which runs of that method
// differ.
func (s Snapshot) Labels() []string {
	labels := make([]string, len(s.Runs))
	for i, r := range s.Runs {
		spec := r.Spec()
		parts := []string{spec.Title}
		for _, p := range spec.Params {
			if slices.ContainsFunc(s.Runs, func(other Run) bool {
				return other.Method == r.Method && other.Params[p.Name] != r.Params[p.Name]
			}) {
				parts = append(parts, p.Label+"="+p.Format(r.Params[p.Name]))
			}
		}
		labels[i] = cmp.Or(r.Name, strings.Join(parts, " "))
	}
	distinct := slices.Clone(labels)
	for i, r := range s.Runs {
		for j, other := range s.Runs {
			if labels[j] == labels[i] && other.ID < r.ID {
				distinct[i] = fmt.Sprintf("%s #%d", labels[i], r.ID)
			}
		}
	}
	return distinct
}

// Label is a change as a plot marks it, such as "η2=0.05".
func (c Change) Label(spec optim.Spec) string {
	p, err := spec.Param(c.Name)
	if err != nil {
		return fmt.Sprintf("%s=%g", c.Name, c.To)
	}
	return p.Label + "=" + p.Format(c.To)
}

// Compare orders runs from best to worst: those that converged by their passes,
// then the others by their error, then those that blew up.
func Compare(a, b Run) int {
	key := func(r Run) []float64 {
		switch {
		case r.Status == optim.Converged:
			return []float64{0, r.Now.Passes}
		case r.Status == optim.Diverged || r.Status == optim.Failed || math.IsNaN(r.Now.Error):
			return []float64{2}
		}
		return []float64{1, r.Now.Error}
	}
	return slices.Compare(key(a), key(b))
}

// Ranking returns the places in Runs of the runs that are not hidden, best first.
func (s Snapshot) Ranking() []int {
	var order []int
	for i, r := range s.Runs {
		if !r.Hidden {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return Compare(s.Runs[i], s.Runs[j]) })
	return order
}

// Command returns the shell command that reproduces a run, changes included.
// It is empty for a problem that a Go program defined.
func Command(source experiment.Source, tol float64, r Run) string {
	if source.Preset == "" && len(source.Files) == 0 {
		return ""
	}
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	spec := r.Spec()
	var settings []string
	for _, p := range spec.Params {
		settings = append(settings, p.Name+"="+p.Format(r.Initial[p.Name]))
	}
	args := append([]string{"geotune", "run"}, source.Args()...)
	args = append(args, "--passes", number(r.Budget), "--tol", number(tol),
		"--method", strings.TrimSuffix(r.Method+":"+strings.Join(settings, ","), ":"))
	for _, c := range r.Recipe().Changes {
		p, _ := spec.Param(c.Name)
		args = append(args, "--set", number(c.Passes)+":"+c.Name+"="+p.Format(c.To))
	}
	for i, arg := range args {
		args[i] = shellQuote(arg)
	}
	return strings.Join(args, " ")
}

var shellSafe = regexp.MustCompile(`^[\w./:=,+@%-]+$`)

func shellQuote(arg string) string {
	if shellSafe.MatchString(arg) {
		return arg
	}
	// Control characters are spelled out, so that the command is safe to print.
	if quoted := strconv.Quote(arg); strings.ContainsFunc(arg, func(r rune) bool { return !strconv.IsPrint(r) || r == '\uFFFD' }) {
		return "$'" + strings.ReplaceAll(quoted[1:len(quoted)-1], "'", `\'`) + "'"
	}
	return "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
}
