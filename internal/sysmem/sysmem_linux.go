package sysmem

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

func available() uint64 {
	return availableIn(os.DirFS("/"))
}

// availableIn reads the kernel's counters under root.
func availableIn(root fs.FS) uint64 {
	free := uint64(assumed)
	if kB, ok := counter(root, "proc/meminfo", "MemAvailable:"); ok {
		free = kB << 10
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(fields) < 3:
		case fields[1] == "":
			free = min(free, cgroupV2.room(root, fields[2]))
		case strings.Contains(fields[1], "memory"):
			free = min(free, cgroupV1.room(root, fields[2]))
		}
	}
	return min(free, underLimits(root))
}

// runtimeReserve is address space kept back from a limit. The Go heap grows 64 MiB at a time, and the
// runtime aborts if it cannot map a thread's stack or its own tables.
const runtimeReserve = 192 << 20

// underLimits returns what `ulimit -v` and `ulimit -d` leave. The first counts the address space that the Go
// runtime reserves at its start, over a gigabyte.
func underLimits(root fs.FS) uint64 {
	room := uint64(math.MaxUint64)
	for name, usage := range map[string]string{"Max address space": "VmSize:", "Max data size": "VmData:"} {
		if limit, ok := counter(root, "proc/self/limits", name); ok {
			kB, _ := counter(root, "proc/self/status", usage)
			room = min(room, limit-min(limit, kB<<10+runtimeReserve))
		}
	}
	return room
}

// cgroupFiles names the memory counters in one version of control groups.
type cgroupFiles struct {
	mount, usage, cachePrefix string
	limits                    []string
}

var (
	cgroupV1 = cgroupFiles{"sys/fs/cgroup/memory", "memory.usage_in_bytes", "total_", []string{"memory.limit_in_bytes"}}
	// Above memory.high a process is not killed, but is throttled until it barely runs.
	cgroupV2 = cgroupFiles{"sys/fs/cgroup", "memory.current", "", []string{"memory.max", "memory.high"}}
)

// room returns the least headroom of group and its ancestors. The page cache counts as free.
func (c cgroupFiles) room(root fs.FS, group string) uint64 {
	room := uint64(math.MaxUint64)
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		dir := path.Join(c.mount, group) + "/"
		for _, name := range c.limits {
			limit, ok := counter(root, dir+name, "")
			if !ok {
				continue
			}
			used, _ := counter(root, dir+c.usage, "")
			active, _ := counter(root, dir+"memory.stat", c.cachePrefix+"active_file ")
			inactive, _ := counter(root, dir+"memory.stat", c.cachePrefix+"inactive_file ")
			used -= min(used, active+inactive)
			room = min(room, limit-min(limit, used))
		}
		if group == "/" {
			return room
		}
	}
}

// counter returns the number after key on the first line that starts with it.
func counter(root fs.FS, file, key string) (uint64, bool) {
	text, _ := fs.ReadFile(root, file)
	for line := range strings.Lines(string(text)) {
		if rest, ok := strings.CutPrefix(line, key); ok {
			digits, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			n, err := strconv.ParseUint(digits, 10, 64)
			return n, err == nil
		}
	}
	return 0, false
}

// adviseHuge asks for huge pages, which make first writes and random reads of a large block faster.
func adviseHuge(block []byte) {
	_ = unix.Madvise(wholePages(block), unix.MADV_HUGEPAGE)
}

// Discard hands the pages of block back to the system. A mapped file is read again when next touched;
// the contents of any other block are lost.
func Discard(block []byte) {
	if pages := wholePages(block); len(pages) > 0 {
		_ = unix.Madvise(pages, unix.MADV_DONTNEED)
	}
}

func wholePages(block []byte) []byte {
	page := os.Getpagesize()
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(block))) & uintptr(page-1))
	if skip >= len(block) {
		return nil
	}
	block = block[skip:]
	return block[:len(block)&^(page-1)]
}
