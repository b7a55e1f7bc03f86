//go:build unix

package watch

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// BenchmarkFiftyRuns opens 50 logs of 30 metrics and 5,000 rows, and then follows them while they are idle.
func BenchmarkFiftyRuns(b *testing.B) {
	const runs, metrics, rows = 50, 30, 5000
	var text strings.Builder
	text.WriteString("step,loss")
	for i := range metrics - 1 {
		fmt.Fprint(&text, ",m", i)
	}
	for step := 1; step <= rows; step++ {
		fmt.Fprint(&text, "\n", step)
		for range metrics {
			fmt.Fprintf(&text, ",%.6f", rand.Float64())
		}
	}
	text.WriteString("\n")
	folder := b.TempDir()
	for i := range runs {
		write(b, folder, filepath.Join(fmt.Sprint("run-", i), "metrics.csv"), text.String())
	}
	var w watched
	var before uint64
	for b.Loop() {
		if w.Watcher != nil {
			w.Close()
		}
		before = liveHeap()
		w = start(b, folder, nil)
		w.await(b, slices.Repeat([]string{fmt.Sprintf(" %d:", rows)}, runs)...)
	}
	b.ReportMetric(float64(liveHeap()-before)/1e6, "heap-MB")
	const idle = 3 * time.Second
	busy := processorTime(b)
	time.Sleep(idle)
	b.ReportMetric(100*(processorTime(b)-busy).Seconds()/idle.Seconds(), "idle-%core")
}

func liveHeap() uint64 {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	return memory.HeapAlloc
}

func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	check(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
