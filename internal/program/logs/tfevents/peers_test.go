package tfevents

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/program/logs/tfevents/tfeventstest"
	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/testenv"
)

func peer(tb testing.TB, python string, arguments ...string) []byte {
	tb.Helper()
	command := exec.CommandContext(tb.Context(), python, append([]string{"testdata/peers.py"}, arguments...)...)
	var complaints strings.Builder
	command.Stderr = &complaints
	out, err := command.Output()
	if err != nil {
		tb.Fatal(err, complaints.String())
	}
	return out
}

func TestAgreesWithTensorBoard(t *testing.T) {
	for _, library := range []string{"tensorboard", "tensorboardX", "torch"} {
		t.Run(library, func(t *testing.T) {
			t.Parallel()
			reader := testenv.Python(t, "tensorboard", "tensorboardX")
			writer := reader
			if library == "torch" {
				writer = testenv.Python(t, "torch")
			}
			folder := t.TempDir()
			peer(t, writer, "write", library, folder, strings.TrimSpace(string(peer(t, reader, "where"))))
			var want map[string][][2]float64
			check(t, json.Unmarshal(peer(t, reader, "read", folder), &want))

			set := open(folder).drain(t)
			if len(want) != 2 || len(set.Metrics()) != 2 || set.X() != "step" || set.Y() != "train/loss" {
				t.Fatalf("TensorBoard has %d series, and we have %q against %s", len(want), set.Metrics(), set.X())
			}
			for tag, points := range want {
				got := set.Curve(series.Query{Y: tag}).Points
				if len(got) != len(points) {
					t.Fatalf("%s has %d points, want %d", tag, len(got), len(points))
				}
				for i, p := range points {
					if got[i].X != p[0] || float32(got[i].Y) != float32(p[1]) {
						t.Errorf("%s has %v, want %v", tag, got[i], p)
					}
				}
			}
		})
	}
}

// BenchmarkMillionScalars opens ten series. The peer is TensorBoard's EventAccumulator, without its start-up.
func BenchmarkMillionScalars(b *testing.B) {
	python := testenv.Python(b, "tensorboard")
	records := [][]byte{tfeventstest.Version()}
	for i := range 1_000_000 {
		records = append(records, tfeventstest.Scalar(int64(i/10), fmt.Sprint("train/loss", i%10), 1/float32(i+1)))
	}
	folder := b.TempDir()
	tfeventstest.Append(b, filepath.Join(folder, tfeventstest.Name), records...)
	for b.Loop() {
		if count := open(folder).drain(b).Curve(series.Query{Most: 2048}).Count; count != 100_000 {
			b.Fatalf("read %d points", count)
		}
	}
	theirs, err := strconv.ParseFloat(strings.TrimSpace(string(peer(b, python, "time", folder))), 64)
	check(b, err)
	b.ReportMetric(theirs/b.Elapsed().Seconds()*float64(b.N), "×faster")
}
