package program

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/program/programtest"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
)

// BenchmarkLog times run.log with three values in a loop that does nothing
// else, while geotune reads them. The peer is print(json.dumps(...), flush=True).
func BenchmarkLog(b *testing.B) {
	command := programtest.Script(b, `
import json
run, count = geotune.Run("loop"), 100_000
def timed(log):
    wall, cpu = time.perf_counter(), time.process_time()
    for k in range(1, count + 1):
        log(passes=k, error=1 / k, other=k / 7)
    return (time.perf_counter() - wall) / count * 1e6, (time.process_time() - cpu) / count * 1e6
with open(os.environ["GEOTUNE_RUN"] + "/peer", "w") as file:
    peer = timed(lambda **values: print(json.dumps(values), file=file, flush=True))
print(*timed(run.log), peer[1])
`)
	var wall, cpu, peer float64
	for b.Loop() {
		ctx, host := WithHost(b.Context())
		check(b, Permit(ctx, command))
		recipe := trace.Recipe{Origin: origin.Origin{Program: command}}
		s, err := Start(ctx, new(experiment.Experiment), recipe, 1, trace.Config{})
		check(b, err)
		s.Allow(NoLimit)
		<-s.closed
		_, err = fmt.Sscan(await(b, s, trace.Run.Finished).Output[0], &wall, &cpu, &peer)
		check(b, err)
		host.Close()
	}
	b.ReportMetric(wall, "µs/call")
	b.ReportMetric(cpu, "cpu-µs/call")
	b.ReportMetric(cpu/peer, "×peer")
}

// BenchmarkMillionLines opens a log as watch does. The peer is the standard
// library reading the same numbers and keeping none.
func BenchmarkMillionLines(b *testing.B) {
	const lines = 1_000_000
	for _, format := range []struct {
		name, header, row string
		peer              func(*os.File)
	}{
		{"csv", "step,loss,accuracy,lr\n", "%d,%v,%v,0.01\n", readCSV},
		{"jsonl", "", `{"step": %d, "loss": %v, "accuracy": %v, "lr": 0.01}` + "\n", readJSON},
	} {
		b.Run(format.name, func(b *testing.B) {
			file, err := os.Create(filepath.Join(b.TempDir(), "log"))
			check(b, err)
			out := bufio.NewWriter(file)
			fmt.Fprint(out, format.header)
			for i := 1; i <= lines; i++ {
				fmt.Fprintf(out, format.row, i, 1/float64(i), math.Sin(float64(i)))
			}
			check(b, out.Flush())
			var s *Source
			for b.Loop() {
				s = watch(b, file.Name())
				await(b, s, func(r trace.Run) bool { return r.Now.Passes == lines })
				s.Close()
			}
			each := b.Elapsed().Seconds() / float64(b.N)
			_, err = file.Seek(0, 0)
			check(b, err)
			begin := time.Now()
			format.peer(file)
			b.ReportMetric(each/time.Since(begin).Seconds(), "×peer")
			check(b, file.Close())

			var memory runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.HeapAlloc)/1e6, "heap-MB")
			runtime.KeepAlive(s)
		})
	}
}

func readCSV(file *os.File) {
	in := csv.NewReader(file)
	in.ReuseRecord = true
	for cells, err := in.Read(); err == nil; cells, err = in.Read() {
		for _, cell := range cells {
			_, _ = strconv.ParseFloat(cell, 64)
		}
	}
}

func readJSON(file *os.File) {
	row := map[string]float64{}
	for in := bufio.NewScanner(file); in.Scan(); {
		_ = json.Unmarshal(in.Bytes(), &row)
	}
}
