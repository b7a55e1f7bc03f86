//go:build !linux && !darwin && !windows

package sysmem

func available() uint64 { return assumed }
