package main

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
)

//go:embed peers.py
var peersScript string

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

// command lets OpenBLAS choose its own kernel, whatever the environment says.
func (b *bench) command(script string, threads int, args ...string) *exec.Cmd {
	cmd := exec.Command(b.python, append([]string{"-c", script}, args...)...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "OPENBLAS_") })
	cmd.Env = append(cmd.Env, fmt.Sprint("OPENBLAS_NUM_THREADS=", threads))
	return cmd
}

func (b *bench) peerVersions() (string, error) {
	out, err := b.command(peersScript, 1).Output()
	if err != nil {
		return "", fmt.Errorf("%s lacks the peers (%w): run export PYTHON=$(.ci/install)", b.python, err)
	}
	return strings.TrimSpace(string(out)), nil
}

func (b *bench) timePeers(c contest, threads int) ([]timing, error) {
	cmd := b.command(peersScript, threads, c.task, c.file, fmt.Sprint(c.tolerance), fmt.Sprint(c.Settings.Rank))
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
