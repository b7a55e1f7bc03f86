//go:build !linux

package sysmem

func adviseHuge([]byte) {}

// Discard marks the contents of a block as no longer needed. Only Linux acts on it.
func Discard([]byte) {}
