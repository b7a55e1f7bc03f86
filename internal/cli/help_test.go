package cli

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/spf13/pflag"
)

func TestHelpFitsItsWidthAndListsEveryFlag(t *testing.T) {
	root := rootCommand()
	for _, cmd := range append(root.Commands(), root) {
		for _, width := range []int{60, 80, 100} {
			var text strings.Builder
			helpPage{&text, width}.command(cmd)
			for line := range strings.SplitSeq(text.String(), "\n") {
				if utf8.RuneCountInString(line) > width {
					t.Errorf("%s at %d columns: %s", cmd.Name(), width, line)
				}
			}
			cmd.Flags().VisitAll(func(f *pflag.Flag) {
				if !f.Hidden && !strings.Contains(text.String(), "-"+f.Name) {
					t.Errorf("%s does not list --%s", cmd.Name(), f.Name)
				}
			})
		}
	}
	help, _ := expect(t, 0, "--help")
	for _, heading := range flagHeadings {
		contains(t, help, "\n"+heading+":\n  -")
	}
}
