package ptytest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/figure"
)

// writeMatrices writes diagonal matrices, a row each, and returns the first entry of their Karcher mean.
func writeMatrices(t *testing.T, path string) float64 {
	const count = 40
	random, text, logs := rand.New(rand.NewPCG(1, 2)), "", 0.0
	for range count {
		first := math.Exp(random.NormFloat64())
		text += fmt.Sprintf("%v,0,0,0,%v,0,0,0,%v\n", first, math.Exp(random.NormFloat64()), math.Exp(random.NormFloat64()))
		logs += math.Log(first)
	}
	check(t, os.WriteFile(path, []byte(text), 0o600))
	return math.Exp(logs / count)
}

func TestAWholeStudyNeedsNoShell(t *testing.T) {
	for _, size := range [][2]int{{80, 24}, {160, 48}} {
		t.Run(fmt.Sprint(size[0], "x", size[1]), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			want := writeMatrices(t, filepath.Join(dir, "covariances.csv"))
			read := func(name string) string {
				text, err := os.ReadFile(filepath.Join(dir, name))
				check(t, err)
				return string(text)
			}
			term := launch(t, "", setup{dir: dir, width: size[0], height: size[1]})
			term.see(`O open a file`)
			term.send("O", "cov", enter)
			term.see(`try --problem karcher`)
			term.send(down, enter)
			term.see(`(?s)Karcher mean · N 40 · 3×3.*▸ start`)
			term.send(enter)
			term.see(ready)

			term.send("m", "W")
			term.see(`sweep around run 1`)
			term.send(enter)
			term.see(`Winner: `)
			term.send(enter)
			winner := term.see(`(?s)╭ (\d+) .*A answer`)[1]
			term.send("S", enter)
			term.see(`▸ \S+ ` + winner + ` .* converged +[\d.]+ +[\d.]+–[\d.]+`)
			term.see(`5 seeds .*finished`)

			term.send("A")
			term.see(`mean of covariances.csv.*converged`)
			term.send("s", enter)
			term.see(`Wrote covariances-mean.csv`)
			term.send(":", "one-column", enter)
			term.see(`width +column`)
			term.send(enter)
			term.see(`Wrote covariances-runs.pdf`)
			term.send("q")
			term.exitRestored(0)

			first, _, _ := strings.Cut(read("covariances-mean.csv"), ",")
			if got, _ := strconv.ParseFloat(first, 64); math.Abs(got/want-1) > 1e-12 {
				t.Errorf("the mean begins with %s, want %v", first, want)
			}
			box := regexp.MustCompile(`/MediaBox \[0 0 ([\d.]+) `).FindStringSubmatch(read("covariances-runs.pdf"))
			if box == nil {
				t.Fatal("the PDF has no page")
			}
			if width, _ := strconv.ParseFloat(box[1], 64); math.Abs(width-figure.ColumnWidth) > 1 {
				t.Errorf("the PDF is %gpt wide, want %g", width, figure.ColumnWidth)
			}

			// The sweep was not lost, and opens on the screen or off it.
			sweeps, err := filepath.Glob(filepath.Join(dir, "geotune", "sweep-*.json"))
			if check(t, err); len(sweeps) != 1 {
				t.Fatalf("autosaved sweeps: %v", sweeps)
			}
			path := filepath.Join("geotune", filepath.Base(sweeps[0]))
			launch(t, "--resume "+path, setup{dir: dir}).see(`(?s)sweep of covariances.csv.*Winner: `)
			if out, err := geotune(t, dir, "run --resume "+path).Output(); err != nil || !strings.Contains(string(out), "Winner: ") {
				t.Errorf("run --resume: %v\n%s", err, out)
			}
		})
	}
}
