package study

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/shell"
	"github.com/geotune/geotune/internal/trace"
)

// Command returns the shell command that reproduces a run, changes included.
// It is empty for a problem that a Go program defined, and for a run that cannot be computed again.
func Command(source experiment.Source, tol float64, r trace.Run) string {
	if !source.NamesProblem() && r.Origin.Program == "" || !r.Can.Fork {
		return ""
	}
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	spec := r.Spec()
	var settings []string
	for _, p := range spec.Params {
		settings = append(settings, p.Name+"="+p.Format(r.Initial[p.Name]))
	}
	args := append([]string{"run"}, source.Reseeded(r.Seed).Args()...)
	if len(r.Seeds) > 0 {
		args = append(args, "--seeds", strconv.Itoa(len(r.Seeds)))
	}
	args = append(args, "--passes", number(r.Budget), "--tol", number(tol))
	if r.Origin.Program == "" {
		args = append(args, "--method", strings.TrimSuffix(r.Method+":"+strings.Join(settings, ","), ":"))
	} else {
		args = append(args, "--program", r.Origin.Program)
		if len(settings) > 0 {
			args = append(args, "--set", "0:"+strings.Join(settings, ","))
		}
	}
	for _, c := range r.Plan() {
		p, _ := spec.Param(c.Name)
		args = append(args, "--set", number(c.Passes)+":"+c.Name+"="+p.Format(c.To))
	}
	return shell.Command(args...)
}

// Programs lists the commands that compute the runs of some sessions.
func Programs(sessions []Snapshot) []string {
	commands := map[string]bool{}
	for _, s := range sessions {
		for _, r := range s.Runs {
			commands[r.Origin.Program] = true
		}
	}
	delete(commands, "")
	return slices.Sorted(maps.Keys(commands))
}

// ReplaceProgram gives the runs of one command another, as when a script has moved.
func ReplaceProgram(sessions []Snapshot, old, command string) {
	for _, s := range sessions {
		for i := range s.Runs {
			if r := &s.Runs[i]; r.Origin.Program == old {
				r.Origin.Program = command
			}
		}
	}
}
