//go:build !linux

package logs

func discard(string, int64) {}
