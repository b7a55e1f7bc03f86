package shell

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/testenv"
)

func TestBashReadsBackEveryWord(t *testing.T) {
	testenv.Tool(t, "bash")
	for _, word := range []string{"plain.json", "my sweep (2).json", "", "it's", `a"b\c`, "$HOME `id`", "~", "=x", "*", "a\nb\x1b[0m'", "\xff", "η2"} {
		quoted := quotePOSIX(word)
		out, err := exec.Command("bash", "-c", "printf %s "+quoted).Output()
		if err != nil || string(out) != word || strings.ContainsFunc(quoted, unprintable) {
			t.Errorf("%q as %s came back as %q (%v)", word, quoted, out, err)
		}
	}
}

func TestEachShellGetsItsOwnQuoting(t *testing.T) {
	for _, c := range []struct{ system, variable, value, word, want string }{
		{"linux", "SHELL", "/bin/zsh", "it's", `'it'\''s'`},
		{"linux", "SHELL", "/usr/bin/fish", `it's\`, `'it\'s\\'`},
		{"linux", "PSModulePath", "/modules", "it's", `'it''s'`},
		{"windows", "", "", "my sweep (2).json", `'my sweep (2).json'`},
		{"windows", "", "", "rsvrg:step=1,batch=2", `'rsvrg:step=1,batch=2'`},
		{"windows", "", "", `C:\data\a.npy`, `C:\data\a.npy`},
		{"windows", "", "", "Ana’s $x", `'Ana'’s $x'`},
		{"windows", "", "", "$a\n", "\"`$a$([char]::ConvertFromUtf32(10))\""},
		{"windows", "PROMPT", "$P$G", `my dir\`, `"my dir\\"`},
		{"windows", "SHELL", "/usr/bin/bash", "a b", `'a b'`},
	} {
		getenv := func(name string) string { return map[string]string{c.variable: c.value}[name] }
		if got := quoter(c.system, getenv)(c.word); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
