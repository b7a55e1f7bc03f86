package sysmem

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
	"testing/fstest"
)

func TestLimits(t *testing.T) {
	for want, files := range map[uint64]map[string]string{
		1024000: {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"},
		700: {
			"proc/self/cgroup":               "0::/a/b\n",
			"sys/fs/cgroup/a/b/memory.max":   "5000\n",
			"sys/fs/cgroup/a/memory.max":     "1000\n",
			"sys/fs/cgroup/a/memory.current": "900\n",
			"sys/fs/cgroup/a/memory.stat":    "anon 300\ninactive_file 400\nactive_file 200\n",
		},
		400: {
			"proc/self/cgroup":               "0::/a\n",
			"sys/fs/cgroup/a/memory.max":     "max\n",
			"sys/fs/cgroup/a/memory.high":    "500\n",
			"sys/fs/cgroup/a/memory.current": "100\n",
		},
		2048: {
			"proc/self/limits": fmt.Sprintf("Max data size   unlimited  unlimited  bytes\nMax address space   %d  unlimited  bytes\n", runtimeReserve+5<<10),
			"proc/self/status": "VmPeak:\t  9 kB\nVmSize:\t  3 kB\nVmData:\t  1 kB\n",
		},
		0: {"proc/self/limits": "Max data size   1000  1000  bytes\n"},
		150: {
			"proc/self/cgroup":                           "5:cpu:/x\n4:memory:/docker/1\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "200\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "50\n",
		},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal: 9000 kB\nMemAvailable:    1000 kB\n")}}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := availableIn(root); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}

func TestDiscardSparesNeighbours(t *testing.T) {
	const margin = 100
	block := slices.Repeat([]byte{1}, 1<<20)
	Discard(block[margin : len(block)-margin])
	if slices.Contains(block[:margin], 0) || slices.Contains(block[len(block)-margin:], 0) || block[len(block)/2] != 0 {
		t.Error("the wrong pages were discarded")
	}
}

func TestAllThatIsAvailableUnderUlimitCanBeAllocated(t *testing.T) {
	const child = "SYSMEM_TEST_CHILD"
	if os.Getenv(child) != "" {
		values, err := Floats("data", int(Available()/8-1<<20))
		if _, refused := Floats("data", 50e6); err != nil || refused == nil {
			t.Errorf("the first block gave %v, and the second %v", err, refused)
		}
		runtime.KeepAlive(values)
		return
	}
	if info, _ := debug.ReadBuildInfo(); Available() < 3<<30 || slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("needs 3 GiB of memory, and no race detector")
	}
	cmd := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -v 3145728 && exec "$0" -test.run "$1"`, os.Args[0], t.Name())
	cmd.Env = append(os.Environ(), child+"=1")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
