//go:build (!amd64 && !arm64) || purego

package linalg

func nativePaths() []*kernels { return nil }
