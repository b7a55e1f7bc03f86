// Package command runs geotune's whole command line from another program, so
// that a method of your own gets its flags, screen, sweeps and saved files.
package command

import (
	"fmt"
	"os"

	"github.com/geotune/geotune/internal/cli"
	"github.com/geotune/geotune/optim"
)

// Main registers the methods, runs the command in os.Args, and exits.
func Main(methods ...optim.Spec) { os.Exit(Run(os.Args[1:], methods...)) }

// Run is [Main] for given arguments. It returns the exit code.
func Run(args []string, methods ...optim.Spec) int {
	for _, spec := range methods {
		if err := register(spec); err != nil {
			fmt.Fprintln(os.Stderr, "geotune:", err)
			return 1
		}
	}
	return cli.Main(args)
}

func register(spec optim.Spec) error {
	for _, p := range spec.Params {
		if cli.ReservesFlag(p.Name) {
			return fmt.Errorf("cannot register the method %q: geotune has a flag %s of its own, so rename that parameter", spec.Name, p.Name)
		}
	}
	return optim.Register(spec)
}
