package main

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

var (
	instruction = regexp.MustCompile(`(?m)^ *([0-9a-f]+):\s+(.*)$`)
	target      = regexp.MustCompile(`0x([0-9a-f]+) <.*`)
)

// cycles estimates one unit of work on each core. An instruction serves lanes units.
func (s side) cycles(ctx context.Context, binary string, lanes int, cores []string) ([]float64, error) {
	listing, err := output(exec.CommandContext(ctx, "llvm-objdump"+*suffix, "--no-show-raw-insn",
		"--disassemble-symbols=github.com/geotune/geotune/internal/linalg."+s.function, binary))
	if err != nil {
		return nil, err
	}
	loop := s.innerLoop(listing, lanes > 1)
	if loop == "" {
		return nil, fmt.Errorf("%s has no loop with %s", s.function, s.marker)
	}
	if *show {
		fmt.Printf("%s:%s", s.function, loop)
	}
	const iterations = 1000
	units := iterations * float64(lanes*s.markers(loop)) / s.perUnit
	cycles := make([]float64, len(cores))
	for i, core := range cores {
		cmd := exec.CommandContext(ctx, "llvm-mca"+*suffix, "-mtriple=aarch64", "-mcpu="+core, fmt.Sprint("-iterations=", iterations))
		cmd.Stdin = strings.NewReader(loop)
		report, err := output(cmd)
		if err != nil {
			return nil, err
		}
		_, total, _ := strings.Cut(report, "Total Cycles:")
		if _, err := fmt.Sscan(total, &cycles[i]); err != nil {
			return nil, fmt.Errorf("llvm-mca gave no cycles for %s: %w", s.function, err)
		}
		cycles[i] /= units
	}
	return cycles, nil
}

func (s side) markers(loop string) int { return strings.Count(loop, "\n"+s.marker+"\t") }

// innerLoop returns the shortest span of a backward branch that holds the
// marker and, if vector is set, loads whole registers.
func (s side) innerLoop(listing string, vector bool) (shortest string) {
	var addresses, code []string
	for _, m := range instruction.FindAllStringSubmatch(listing, -1) {
		addresses, code = append(addresses, m[1]), append(code, target.ReplaceAllString(m[2], "."))
		branch := target.FindStringSubmatch(m[2])
		if branch == nil || !slices.Contains(addresses, branch[1]) {
			continue
		}
		loop := "\n" + strings.Join(code[slices.Index(addresses, branch[1]):], "\n") + "\n"
		if s.markers(loop) > 0 && (!vector || strings.Contains(loop, "ldp\tq")) &&
			(shortest == "" || strings.Count(loop, "\n") < strings.Count(shortest, "\n")) {
			shortest = loop
		}
	}
	return shortest
}
