package cli

import (
	"regexp"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/testenv"
)

var codeBlock = regexp.MustCompile("(?s)```(sh|python)\n(.*?)```")

func TestTheTutorialsCommandsRun(t *testing.T) {
	slow(t)
	page := readText(t, "../../docs/tutorial.md")
	emptyFolder(t)
	var printed strings.Builder
	for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		if block[1] == "python" {
			writeText(t, "mine.py", block[2])
			continue
		}
		for line := range strings.Lines(block[2]) {
			t.Run(strings.TrimSpace(line), func(t *testing.T) {
				if strings.HasPrefix(line, "geotune --program") {
					t.Skip("it takes minutes, and the tests in a terminal steer it")
				}
				if strings.Contains(line, "python3") {
					testenv.Tool(t, "python3")
				}
				args := shellWords(strings.TrimSpace(line))[1:]
				for i := range args {
					args[i] = strings.Trim(args[i], "'")
				}
				var out strings.Builder
				if code := execute(t.Context(), args, &out, &out); code != 0 || strings.Contains(out.String(), "failed") {
					t.Errorf("it exits %d:\n%s", code, &out)
				}
				printed.WriteString(out.String())
			})
		}
	}
	contains(t, printed.String(), "kept η2=0.11", "blew up", "Winner", "5/5 converged",
		"wrote study.pdf", "matches the saved session", "wrote components.csv")
}
