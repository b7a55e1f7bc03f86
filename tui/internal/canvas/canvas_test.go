package canvas

import (
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

func TestTextNeverLeavesItsCanvas(t *testing.T) {
	texts := []string{"plain words", "漢字漢字漢字", "e\u0301e\u0301", "👩‍🔬👩‍🔬", "\x1b[2Ja\nb\tc", "\xff\xfe", "η2 ▸ γ"}
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		const width = 9
		c := New(width, 1, random.IntN(4) == 0)
		c.Fill('.', Style{})
		for range 3 {
			c.Sub(1, 0, width-2, 1).Text(random.IntN(12)-3, 0, texts[random.IntN(len(texts))], Style{})
		}
		line := c.Render(Plain())
		if ansi.StringWidth(line) != width || line[0] != '.' || line[len(line)-1] != '.' || strings.ContainsAny(line, "\x1b\n\t") {
			t.Fatalf("drew %q", line)
		}
	}
}

func TestTheEnvironmentChoosesTheColours(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has colours by its version, and not by TERM")
	}
	for _, test := range []struct{ term, noColour, colours, theme, want string }{
		{term: "xterm-256color", want: "\x1b[1;38;5;39mx"},
		{term: "xterm-256color", theme: "light", want: "\x1b[1;38;5;25mx"},
		{term: "xterm-256color", colours: "0;15", want: "\x1b[1;38;5;25mx"},
		{term: "linux", want: "\x1b[1;94mx"},
		{term: "xterm-256color", noColour: "1", want: "\x1b[1mx"},
	} {
		for name, value := range map[string]string{"TERM": test.term, "NO_COLOR": test.noColour, "COLORFGBG": test.colours, "COLORTERM": ""} {
			t.Setenv(name, value)
		}
		c := New(1, 1, false)
		c.Set(0, 0, 'x', Style{Ink: Series(0), Bold: true})
		if got := c.Render(ForTerminal(test.theme)); !strings.HasPrefix(got, test.want) {
			t.Errorf("%+v draws %q", test, got)
		}
	}
}
