package ptytest

import (
	"fmt"
	"image/color"
	"io"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

func pasted(text string) string { return ansi.BracketedPasteStart + text + ansi.BracketedPasteEnd }

func TestPasteFiresNoKeysAndFastKeysAllCount(t *testing.T) {
	t.Parallel()
	term := launch(t, crawling+" --speed 0.02", setup{})
	term.see(ready)
	term.send(pasted("quit fff +++\r"), "+++")
	if term.see(`· 0.2 passes/s`); strings.Contains(term.screen(), "3 rSV-LBFGS") {
		t.Errorf("pasted text forked:\n%s", term.screen())
	}
	term.send("n", pasted("my \x1b[31mrun\n"), enter)
	term.see(`1 my \[31mrun`)
}

func TestMouse(t *testing.T) {
	t.Parallel()
	term := launch(t, crawling+" --speed max", setup{})
	term.see(`finished`)
	press := func(button, x, y int) {
		term.send(fmt.Sprintf("\x1b[<%d;%d;%[3]dM\x1b[<%[1]d;%[2]d;%[3]dm", button, x+1, y+1))
	}
	for y, line := range strings.Split(term.see(`(?s).*\? help`)[0], "\n") {
		if strings.Contains(line, "2 rSVRG") {
			press(0, 10, y)
		}
	}
	term.see(`╭ 2 rSVRG`)
	press(0, 30, 10)
	term.see(`at pass \d+\.\d\d · step \d+`)
	press(64, 30, 10)
	term.see(`zoomed`)
}

func TestResize(t *testing.T) {
	t.Parallel()
	term := launch(t, crawling, setup{})
	term.see(ready)
	term.resize(40, 10)
	term.see(`needs 60×16(?s:.*)is 40×10`)
	term.resize(60, 16)
	term.see(`(?m)^ geotune(?s:.*)^ ↑↓ select.*q quit`)
}

func TestBackgroundColour(t *testing.T) {
	t.Parallel()
	const onDark, onLight = "38;5;117m", "38;5;25m" // the accent
	t.Run("silent", func(t *testing.T) {
		t.Parallel()
		term := launch(t, crawling, setup{})
		term.see(ready)
		// A library that waits for the colour asks for the cursor's place too, to know when to give up.
		if out := term.written(); strings.Contains(out, "\x1b[6n") || !strings.Contains(out, onDark) {
			t.Errorf("wrote %q", out)
		}
	})
	t.Run("light", func(t *testing.T) {
		t.Parallel()
		term := launch(t, crawling, setup{background: color.White})
		term.await("colours for a light ground", func() bool { return strings.Contains(term.written(), onLight) })
		if term.see(`η2: .*(?s:.*)\? help`); strings.Contains(term.written(), "does nothing here") {
			t.Errorf("the answer was read as keys:\n%s", term.screen())
		}
	})
}

func TestNoColourAndASCII(t *testing.T) {
	t.Parallel()
	term := launch(t, crawling+" --speed max --ascii", setup{env: []string{"NO_COLOR=1"}})
	term.see(`finished`)
	for _, step := range [][2]string{{"d", "gamma of H"}, {"c", "best first"}, {"?", "Look closer"}, {"?p", "Start here"}} {
		term.send(step[0])
		term.see(step[1])
	}
	term.send("q", enter)
	term.exitRestored(0)
	if found := regexp.MustCompile(`.{0,20}([^\x00-\x7f]|\x1b\[(\d+;)*(3\d|9\d)(;\d+)*m)`).FindString(term.written()); found != "" {
		t.Errorf("wrote %q", found)
	}
}

func TestSlowDataOnStdinShowsProgressAndLeavesTheKeys(t *testing.T) {
	t.Parallel()
	pipe, feed, err := os.Pipe()
	check(t, err)
	term := launch(t, "--data - --speed max", setup{stdin: pipe})
	check(t, pipe.Close())
	term.see(`█.*(?s:.*)esc cancel`)
	_, err = io.WriteString(feed, "3,1\n4,2\n5,1\n2,0.5\n")
	check(t, err)
	check(t, feed.Close())
	term.see(`leading eigenvector · N 4(?s:.*)converged`)
	term.send("q")
	term.exitRestored(0)
}
