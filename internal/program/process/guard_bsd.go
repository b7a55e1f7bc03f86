//go:build unix && !linux

package process

import (
	"os"
	"syscall"
)

func self() (string, error) { return os.Executable() }

func childAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// macOS cannot adopt orphans, so a child that leaves the process group escapes.
func adoptOrphans() {}

func killOrphans() {}
