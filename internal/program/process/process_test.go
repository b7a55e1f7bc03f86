package process

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestSplit(t *testing.T) {
	words, err := Split(` python3  'my file.py' --name="a b" '' "$HOME" '|'`)
	if want := []string{"python3", "my file.py", "--name=a b", "", "$HOME", "|"}; err != nil || !slices.Equal(words, want) {
		t.Errorf("got %q, %v", words, err)
	}
	if words, _ := Split(`a\ b "\"\n"`); runtime.GOOS != "windows" && !slices.Equal(words, []string{"a b", `"\n`}) {
		t.Errorf("got %q", words)
	}
	for command, want := range map[string]string{
		" ": "empty", "a 'b": "unclosed '", "a | b": "no shell", "a 2>log": "no shell", "a && b": "no shell",
		"THREADS=1 go": "env THREADS=1 go", "mine.py": "python3 mine.py", "no-such-program": "there is no program",
	} {
		if _, err := Find(command); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", command, err, want)
		}
	}
}

func TestOutputIsBoundedAndHarmless(t *testing.T) {
	var o Output
	for i := range 3 * maxLines {
		fmt.Fprintln(&o, i)
	}
	fmt.Fprint(&o, strings.Repeat("x", 3*maxLineBytes), "\n10%\r90%\r\n\x1b[31mred\x1b[0m\x1b]0;title\a\x1bc")
	lines := o.Lines()
	want := []string{"599", strings.Repeat("x", maxLineBytes), "90%", `red\x1bc`}
	if len(lines) != maxLines+1 || !slices.Equal(lines[len(lines)-4:], want) {
		t.Errorf("got %d lines, ending %q", len(lines), lines[len(lines)-4:])
	}
}

func TestLastError(t *testing.T) {
	for text, want := range map[string]string{
		"Traceback:\n  File x\nValueError: bad\n\n":                 "ValueError: bad",
		"error: 'x' undefined\nerror: called from\n    mine at 3\n": "error: 'x' undefined",
		"Error: bad\n    at f {\n  code: 1\n}\n\nNode.js v20\n":     "Error: bad",
		"": "",
	} {
		var o Output
		fmt.Fprint(&o, text)
		if got := o.LastError(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
