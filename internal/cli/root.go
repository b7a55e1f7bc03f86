// Package cli is the geotune command: its flags and subcommands, a file each.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/muesli/termenv"
	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/interrupt"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parent"
	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/shell"
)

// version is set by the release script.
var version string

// The exit codes.
const (
	exitData         = 1
	exitUsage        = 2
	exitNotConverged = 3
	exitInterrupted  = interrupt.ExitCode
	exitBrokenPipe   = 141 // what a shell reports for SIGPIPE
)

// exitError is an error with its exit code.
type exitError struct {
	error
	code int
}

func (e exitError) Unwrap() error { return e.error }

// usage marks an error in the command line.
func usage(err error) error {
	if err == nil {
		return nil
	}
	return exitError{err, exitUsage}
}

// Main runs the command and returns its exit code.
func Main(args []string) int {
	ctx, stop := interrupt.Notify(context.Background())
	defer stop()
	limitGarbage()
	// A Windows console prints the escapes of colours and progress bars as text, unless it is told otherwise.
	for _, out := range []*os.File{os.Stdout, os.Stderr} {
		if restore, err := termenv.EnableVirtualTerminalProcessing(termenv.NewOutput(out, termenv.WithProfile(termenv.Ascii))); err == nil {
			defer restore() //nolint:errcheck // There is nowhere left to report it.
		}
	}
	if len(args) == 2 && args[0] == parentFlag {
		return answerCalls(ctx, args[1], os.Stdout, os.Stderr)
	}
	return execute(ctx, args, os.Stdout, os.Stderr)
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) (code int) {
	defer func() {
		if p := recover(); p != nil {
			fmt.Fprintf(stderr, "geotune: internal error: %v\nThis is a bug: please report it with the command that you ran.\n", p)
			code = exitData
		}
	}()
	ctx, programs := program.WithHost(ctx)
	stderr = shared(stderr)
	programs.Say = func(text string) {
		if isTerminal(stderr) {
			fmt.Fprint(stderr, "\r\x1b[K") // a progress bar may be there
		}
		fmt.Fprintln(stderr, "geotune:", text)
	}
	defer func() {
		for _, loss := range programs.Close() {
			programs.Say(loss)
			if ctx.Err() != nil {
				code = cmp.Or(code, exitInterrupted)
			}
			code = cmp.Or(code, exitData)
		}
	}()
	root := rootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	// Cobra's own errors, in flags and arguments, come before any command starts.
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		started = cmd.ValidateRequiredFlags() == nil && cmd.ValidateFlagGroups() == nil
		return usage(linalg.CheckPath())
	}
	cmd, err := root.ExecuteContextC(ctx)
	var exit exitError
	switch {
	case err == nil:
		return 0
	case onlyBrokenPipe(err):
		return exitBrokenPipe
	case errors.Is(err, context.Canceled) && errors.Is(context.Cause(ctx), parent.ErrStopped):
		code = exitInterrupted
		err = errors.New(strings.Replace(err.Error(), context.Canceled.Error(), "the script has stopped", 1))
	case errors.Is(err, context.Canceled):
		code, err = exitInterrupted, errors.New(strings.Replace(err.Error(), context.Canceled.Error(), "interrupted", 1))
	case errors.As(err, &exit):
		code = exit.code
	case !started || errors.Is(err, session.ErrPlan):
		code = exitUsage
	default:
		code = exitData
	}
	// Both the work and its clean-up may report one cause.
	for _, line := range slices.Compact(strings.Split(strings.TrimSuffix(err.Error(), "\n"), "\n")) {
		fmt.Fprintln(stderr, "geotune:", safetext.Line(line))
	}
	if code == exitUsage {
		fmt.Fprintf(stderr, "See '%s'.\n", shell.Command(append(strings.Fields(cmd.CommandPath())[1:], "--help")...))
	}
	return code
}

// onlyBrokenPipe reports that nothing failed but a reader left early, as head does.
func onlyBrokenPipe(err error) bool {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return !slices.ContainsFunc(joined.Unwrap(), func(err error) bool { return !onlyBrokenPipe(err) })
	}
	return interrupt.IsBrokenPipe(err)
}

func rootCommand() *cobra.Command {
	root := liveCommand()
	root.Version = buildVersion() + " (" + linalg.Path() + " kernels)"
	root.SetHelpFunc(printHelp)
	root.SilenceErrors, root.SilenceUsage = true, true
	root.AddCommand(
		runCommand(),
		solveCommand(),
		sweepCommand(),
		presetsCommand(),
		methodsCommand(),
		genCommand(),
		watchCommand(),
		compareCommand(),
		replayCommand(),
	)
	for _, cmd := range append(root.Commands(), root) {
		cmd.Flags().SortFlags = false
	}
	return root
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	if version == "" {
		return "development"
	}
	return version
}
