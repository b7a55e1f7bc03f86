package sysmem

import (
	"slices"
	"testing"
	"testing/fstest"
)

func TestControlGroups(t *testing.T) {
	for want, files := range map[uint64]map[string]string{
		1024000: {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"},
		700: {
			"proc/self/cgroup":               "0::/a/b\n",
			"sys/fs/cgroup/a/b/memory.max":   "5000\n",
			"sys/fs/cgroup/a/memory.max":     "1000\n",
			"sys/fs/cgroup/a/memory.current": "900\n",
			"sys/fs/cgroup/a/memory.stat":    "anon 300\ninactive_file 400\nactive_file 200\n",
		},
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
