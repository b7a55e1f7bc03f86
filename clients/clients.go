// Package clients holds the Python and MATLAB clients of docs/protocol.md, so
// that the geotune binary can put them on a program's path.
package clients

import "embed"

// Files has the folders python and matlab, each fit to go on a search path.
//
//go:embed python/geotune.py python/_geotune/*.py matlab/+geotune/*.m
var Files embed.FS
