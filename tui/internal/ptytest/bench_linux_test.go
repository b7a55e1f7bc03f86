package ptytest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/geotune/geotune/presets"
)

// busy keeps every core at work for ever.
const busy = "--preset karcher-10 --dim 40 --speed max --passes 0 --tol 0"

func milliseconds(d time.Duration) float64 { return 1000 * d.Seconds() }

// cpu returns the time that geotune's threads have spent on a core.
func (t *terminal) cpu() (total time.Duration) {
	paths, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", t.cmd.Process.Pid))
	check(t, err)
	for _, path := range paths {
		var spent time.Duration
		if text, err := os.ReadFile(path); err == nil {
			_, _ = fmt.Sscan(string(text), &spent)
		}
		total += spent
	}
	return total
}

func (t *terminal) residentMB() float64 {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", t.cmd.Process.Pid))
	check(t, err)
	var size, resident float64
	_, err = fmt.Sscan(string(text), &size, &resident)
	check(t, err)
	return resident * float64(os.Getpagesize()) / 1e6
}

// BenchmarkKeyToFrame times a nudge from the pty to the emulator's screen, while
// the runs use every core. The target is 50 ms.
func BenchmarkKeyToFrame(b *testing.B) {
	term := launch(b, busy, setup{})
	value := term.see(`‹\S+›`)[0]
	random, begin, before := rand.New(rand.NewPCG(1, 1)), time.Now(), term.cpu()
	var waits []time.Duration
	for b.Loop() {
		b.StopTimer()
		<-time.After(time.Duration(random.IntN(100)) * time.Millisecond) // so as not to fall in step with the frames
		b.StartTimer()
		pressed, shown := time.Now(), value
		term.send([]string{left, right}[len(waits)%2])
		term.await("the new value", func() bool { value = term.see(`‹\S+›`)[0]; return value != shown })
		waits = append(waits, time.Since(pressed))
	}
	slices.Sort(waits)
	b.ReportMetric(milliseconds(waits[len(waits)/2]), "median-ms")
	b.ReportMetric(milliseconds(waits[len(waits)*95/100]), "p95-ms")
	b.ReportMetric((term.cpu()-before).Seconds()/time.Since(begin).Seconds(), "busy-cores")
}

// BenchmarkPaused measures the share of a core used while paused. The target is 1%.
func BenchmarkPaused(b *testing.B) {
	term := launch(b, "--preset eig-quick", setup{})
	term.see(ready)
	term.send(" ")
	term.see(`paused`)
	begin, before := time.Now(), term.cpu()
	for b.Loop() {
		<-time.After(5 * time.Second)
	}
	b.ReportMetric(100*(term.cpu()-before).Seconds()/time.Since(begin).Seconds(), "cpu-%")
}

// BenchmarkEndless compares the memory held after 100,000 passes and after
// a million. The target is a ratio near 1.
func BenchmarkEndless(b *testing.B) {
	for b.Loop() {
		term := launch(b, "--preset eig-quick --dim 4 --samples 200 --method rsv-lbfgs --method rsvrg --speed max --passes 0 --tol 0", setup{})
		peakUntil := func(target float64) (peak float64) {
			for passes := 0.0; passes < target; <-term.changed {
				passes, _ = strconv.ParseFloat(term.see(`rSVRG +running +(\S+)`)[1], 64)
				peak = max(peak, term.residentMB())
			}
			return peak
		}
		early, late := peakUntil(1e5), peakUntil(1e6)
		b.ReportMetric(early, "early-MB")
		b.ReportMetric(late, "late-MB")
		b.ReportMetric(late/early, "late/early")
		check(b, term.cmd.Process.Signal(syscall.SIGTERM))
		term.exit(130)
	}
}

// BenchmarkThroughput times the same work on the screen and headless, from launch
// to the last step and turn about. Each takes a few seconds, so that the wait for
// the last frame counts for little. The target is a loss under 10%.
func BenchmarkThroughput(b *testing.B) {
	for _, job := range []struct {
		preset string
		passes int
	}{{"karcher-quick", 1000}, {"eig-quick", 1000}, {"karcher-1e3", 12}, {"eig-0.1", 20}} {
		b.Run(job.preset, func(b *testing.B) {
			work := fmt.Sprint("--preset ", job.preset, " --speed max --tol 0 --passes ", job.passes)
			var headless, onScreen time.Duration
			turns := []func(){
				func() {
					begin := time.Now()
					check(b, geotune(b, b.TempDir(), "run "+work).Run())
					headless = time.Since(begin)
				},
				func() {
					begin := time.Now()
					term := launch(b, work, setup{})
					term.see(`finished`)
					onScreen = time.Since(begin)
					term.send("q")
					term.exit(0)
				},
			}
			var losses []float64
			for b.Loop() {
				turns[0]()
				turns[1]()
				slices.Reverse(turns)
				losses = append(losses, 100*(1-headless.Seconds()/onScreen.Seconds()))
			}
			slices.Sort(losses)
			b.ReportMetric(losses[len(losses)/2], "median-loss-%")
			b.ReportMetric(losses[0], "least-loss-%")
			b.ReportMetric(losses[len(losses)-1], "worst-loss-%")
		})
	}
}

// BenchmarkFirstCurve times each preset and figure, at full size, from launch to
// a curve on the screen. The target is 3 s.
func BenchmarkFirstCurve(b *testing.B) {
	var names []string
	for _, preset := range presets.All() {
		names = append(names, preset.Name)
	}
	for _, figure := range presets.Figures() {
		names = append(names, figure.Name)
	}
	for _, name := range names {
		b.Run(name, func(b *testing.B) {
			var slowest time.Duration
			for b.Loop() {
				begin := time.Now()
				term := launch(b, "--preset "+name, setup{})
				term.see(`[─╌━╰└┗]●`) // a line, and the head of its run
				slowest = max(slowest, time.Since(begin))
				term.send("q")
				term.exit(0)
			}
			b.ReportMetric(slowest.Seconds(), "slowest-s")
		})
	}
}
