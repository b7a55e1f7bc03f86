//go:build !linux

package process

import "syscall"

func escapeAttributes() *syscall.SysProcAttr { return nil }
