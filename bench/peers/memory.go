package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/geotune/geotune/presets"
)

// build compiles the real program, whose memory is what counts.
func (b *bench) build() (binary string, err error) {
	binary = filepath.Join(b.folder, "geotune")
	if out, err := exec.Command("go", "build", "-o", binary, "github.com/geotune/geotune").CombinedOutput(); err != nil {
		return "", fmt.Errorf("building geotune: %w: %s", err, out)
	}
	return binary, nil
}

func megabytes(v float64) string { return fmt.Sprintf("%.0f MB", v) }

// solveMemory solves each table at its preset's size and at ten times the samples.
func (b *bench) solveMemory() error {
	binary, err := b.build()
	if err != nil {
		return err
	}
	printHeader("`solve`", "samples", "data", "peak memory")
	for _, c := range []struct {
		preset string
		flags  []string
	}{
		{"pca-10", []string{"--rank", "10"}},
		{"completion-5", []string{"--problem", "completion", "--rank", "5"}},
		{"logistic-1e4", []string{"--labels", filepath.Join(b.folder, "table-labels.npy")}},
	} {
		preset, err := presets.Find(c.preset)
		if err != nil {
			return err
		}
		for _, samples := range []int{preset.Samples, 10 * preset.Samples} {
			file := filepath.Join(b.folder, "table.npy")
			if out, err := exec.Command(binary, "gen", "--preset", c.preset, "--samples", strconv.Itoa(samples), "--out", file).CombinedOutput(); err != nil {
				return fmt.Errorf("generating %s: %w: %s", c.preset, err, out)
			}
			peak, _, err := measureRun(binary, append([]string{"solve", file, "--json"}, c.flags...))
			if err != nil {
				return err
			}
			printRow("`"+c.preset+"`", strconv.Itoa(samples), megabytes(8e-6*float64(samples*preset.Dim)), megabytes(peak))
		}
	}
	return nil
}

// memory races more runs, and then on more samples.
func (b *bench) memory() error {
	binary, err := b.build()
	if err != nil {
		return err
	}
	printHeader("rSV-LBFGS for 6 passes", "samples", "runs", "data", "peak memory", "time a run")
	for _, c := range []struct {
		preset        string
		samples, runs int
	}{
		{"karcher-1e3", 1000, 1}, {"karcher-1e3", 1000, 12}, {"karcher-1e3", 10_000, 1},
		{"eig-0.01", 100_000, 1}, {"eig-0.01", 100_000, 12}, {"eig-0.01", 1_000_000, 1},
	} {
		preset, err := presets.Find(c.preset)
		if err != nil {
			return err
		}
		size := 8e-6 * float64(c.samples*preset.Dim)
		if preset.Problem == presets.Karcher {
			size *= float64(preset.Dim)
		}
		args := fmt.Sprintf("run --json --passes 6 --tol 0 --preset %s --samples %d", c.preset, c.samples)
		peak, seconds, err := measureRun(binary, strings.Fields(args+strings.Repeat(" --method rsv-lbfgs", c.runs)))
		if err != nil {
			return err
		}
		printRow("`"+c.preset+"`", strconv.Itoa(c.samples), strconv.Itoa(c.runs),
			megabytes(size), megabytes(peak), duration(seconds))
	}
	return nil
}

// measureRun returns a command's peak memory in MB and its runs' mean compute time.
func measureRun(binary string, args []string) (peak, seconds float64, err error) {
	// A child's peak starts at its parent's, so GNU time stands between.
	record := binary + ".peak"
	cmd := exec.Command("time", append([]string{"--format=%M", "--output=" + record, binary}, args...)...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return 0, 0, fmt.Errorf("this table needs GNU time and 9 GB of memory: %w", err)
	}
	var report struct {
		Runs []timing `json:"runs"`
	}
	if err := json.Unmarshal(out, &report); err != nil {
		return 0, 0, err
	}
	for _, run := range report.Runs {
		seconds += run.Seconds / float64(len(report.Runs))
	}
	kibibytes, err := os.ReadFile(record)
	if err != nil {
		return 0, 0, err
	}
	peak, err = strconv.ParseFloat(strings.TrimSpace(string(kibibytes)), 64)
	return peak * 1024e-6, seconds, err
}
