package process

import "syscall"

// escapeAttributes take a child out of its parent's process group.
func escapeAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }
