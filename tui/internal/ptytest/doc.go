// Package ptytest tests and measures the geotune command in a real
// pseudo-terminal, read by a terminal emulator. It runs on Linux.
package ptytest
