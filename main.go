// Geotune runs stochastic optimizers on Riemannian manifolds, and lets you
// watch and steer them in a terminal.
package main

import (
	"os"

	"github.com/geotune/geotune/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
