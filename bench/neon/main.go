// Command neon estimates the cycles of the NEON kernels' inner loops with
// llvm-mca, beside those that Go compiles from their portable twins. The model
// has all data in the first-level cache and every branch predicted.
//
// Run it from the top of the repository. It needs LLVM 19 or later.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

var (
	cpus   = flag.String("cpus", "neoverse-n1,neoverse-v2", "the `CORES` to model, by LLVM's names")
	suffix = flag.String("suffix", "-19", "what follows llvm-mca and llvm-objdump in their names")
	show   = flag.Bool("loops", false, "print each loop too")
)

// side is a function, and an instruction that its inner loop runs perUnit
// times for each unit of work in each lane.
type side struct {
	function, marker string
	perUnit          float64
}

var kernels = []struct {
	name, unit     string
	portable, neon side
}{
	{"tile", "a multiply-add", side{"tileGo", "fmadd", 1}, side{"tileNEON.abi0", "fmla", 1}},
	{"laneSym", "an entry", side{"laneSymGo", "str", 2}, side{"laneSymNEON.abi0", "fmls", 2}},
	{"laneRows", "an entry", side{"laneRowsGo", "str", 1}, side{"laneRowsNEON.abi0", "fmls", 1}},
	{"laneSpread", "an entry", side{"laneSpreadGo", "fmul", 8}, side{"laneSpreadNEON.abi0", "fmul", 8}},
	{"laneFactor", "a pivot", side{"laneFactorGo", "fdiv", 1}, side{"laneFactorNEON.abi0", "fdiv", 1}},
	{"dotFour", "a column", side{"dotFour", "fmadd", 4}, side{"dotFourNEON.abi0", "fmla", 4}},
	{"addFour", "a column", side{"addFour", "str", 1}, side{"addFourNEON.abi0", "fmla", 4}},
}

func main() {
	flag.Parse()
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	dir, err := os.MkdirTemp("", "geotune-neon")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // It is temporary.
	binary := filepath.Join(dir, "linalg.test")
	build := exec.CommandContext(ctx, "go", "test", "-c", "-o", binary, "./internal/linalg")
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
	if _, err := output(build); err != nil {
		return err
	}
	cores := strings.Split(*cpus, ",")
	fmt.Printf("| estimated cycles, portable / NEON | %s |\n|%s\n", strings.Join(cores, " | "), strings.Repeat(" --- |", len(cores)+1))
	for _, k := range kernels {
		portable, err := k.portable.cycles(ctx, binary, 1, cores)
		if err != nil {
			return err
		}
		neon, err := k.neon.cycles(ctx, binary, 2, cores)
		if err != nil {
			return err
		}
		fmt.Printf("| `%s`, %s |", k.name, k.unit)
		for i := range cores {
			fmt.Printf(" %.2f / %.2f = %.1f× |", portable[i], neon[i], portable[i]/neon[i])
		}
		fmt.Println()
	}
	return nil
}

func output(cmd *exec.Cmd) (string, error) {
	var complaints strings.Builder
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd, err, &complaints)
	}
	return string(out), nil
}
