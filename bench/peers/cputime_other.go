//go:build !unix

package main

import "time"

var launched = time.Now()

// cpuSeconds is the time that has passed, which is the processor's for one thread on an idle machine.
func cpuSeconds() float64 { return time.Since(launched).Seconds() }
