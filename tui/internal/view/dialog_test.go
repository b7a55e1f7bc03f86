package view

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/testenv"
	"github.com/geotune/geotune/tui/internal/fixture"
)

func TestAShellReadsAFoldedCommandAsTheSame(t *testing.T) {
	bash := testenv.Tool(t, "bash")
	arguments := func(script string) string {
		shell := exec.Command(bash)
		shell.Stdin = strings.NewReader("geotune() { printf '<%s>' \"$@\"; }\n" + script)
		out, err := shell.Output()
		if err != nil {
			t.Fatalf("%v in:\n%s", err, script)
		}
		return string(out)
	}
	for _, name := range []string{"plain/", "it's a, $dollar ", "漢字 ", "tab\t\u202e'\\"} {
		source := experiment.Source{Files: []string{strings.Repeat(name, 25)}}
		command := study.Command(source, 1e-15, fixture.Session("").Runs[2])
		var script strings.Builder
		const widths = 30
		for width := MinWidth; width < MinWidth+widths; width++ {
			for _, line := range foldCommand(command, width, ansi.StringWidth) {
				if ansi.StringWidth(line) > width {
					t.Fatalf("%q is wider than %d", line, width)
				}
				script.WriteString(line + "\n")
			}
		}
		if arguments(script.String()) != strings.Repeat(arguments(command), widths) {
			t.Errorf("folding changes %s", command)
		}
	}
}
