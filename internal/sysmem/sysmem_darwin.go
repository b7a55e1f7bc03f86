package sysmem

import "golang.org/x/sys/unix"

func available() uint64 {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return assumed
	}
	// macOS keeps few pages free; this is the percentage that it could free without pressure.
	percent, err := unix.SysctlUint32("kern.memorystatus_level")
	if err != nil || percent == 0 || percent > 100 {
		percent = 75
	}
	return total / 100 * uint64(percent)
}
