package program

import (
	"fmt"
	"testing"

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
