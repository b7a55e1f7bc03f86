//go:build !amd64 || purego

package linalg

func nativePaths() []*kernels { return nil }
