package main

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"
)

//go:embed peers.py
var script string

// timing is the best time of one way to do a task.
type timing struct {
	Name     string  `json:"name"`
	Seconds  float64 `json:"seconds"`
	Residual float64 `json:"residual"`
	// Objective is zero unless the task has local minima. Capped says that it was stopped unfinished.
	Objective float64 `json:"objective"`
	Capped    bool    `json:"capped"`
	threads   int
}

// keepBest adds a timing, or replaces a slower one of the same name.
func keepBest(all []timing, t timing) []timing {
	i := slices.IndexFunc(all, func(other timing) bool { return other.Name == t.Name })
	if i < 0 {
		return append(all, t)
	}
	if t.Seconds < all[i].Seconds {
		all[i] = t
	}
	return all
}

// command gives OpenBLAS its best kernel, whatever the environment says.
func (b *bench) command(threads int, args ...string) *exec.Cmd {
	cmd := exec.Command(b.python, append([]string{"-c", script}, args...)...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "OPENBLAS_") })
	cmd.Env = append(cmd.Env, fmt.Sprint("OPENBLAS_NUM_THREADS=", threads))
	// Debian's OpenBLAS does not recognise processors newer than itself.
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512VL {
		cmd.Env = append(cmd.Env, "OPENBLAS_CORETYPE=SkylakeX")
	}
	return cmd
}

func (b *bench) findPython() (versions string, err error) {
	candidates := []string{"python3", "/usr/bin/python3"}
	if b.python != "" {
		candidates = []string{b.python}
	}
	for _, b.python = range candidates {
		if out, err := b.command(1).Output(); err == nil {
			return strings.TrimSpace(string(out)), nil
		}
	}
	return "", errors.New("found no Python with NumPy, SciPy and threadpoolctl: name one with -python, or run " +
		"apt-get install python3-numpy python3-scipy python3-sklearn python3-threadpoolctl libopenblas0-pthread")
}

func (b *bench) timePeers(c contest, threads int) ([]timing, error) {
	cmd := b.command(threads, c.task, c.file, fmt.Sprint(c.tolerance), fmt.Sprint(c.Settings.Rank))
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("the peers' %s task: %w", c.task, err)
	}
	var timings []timing
	err = json.Unmarshal(out, &timings)
	for i := range timings {
		timings[i].threads = threads
	}
	return timings, err
}
