package command

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/testenv"
	"github.com/geotune/geotune/optim"
)

func TestAParameterMayNotTakeOneOfOurFlags(t *testing.T) {
	for _, name := range []string{"seed", "passes", "help", "h"} {
		err := register(optim.Spec{Name: "mine", Params: []optim.Param{{Name: name, Max: 1}}})
		if err == nil || !strings.Contains(err.Error(), "rename") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestTheExampleWorksAsASeparateModule(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds a program, which takes seconds")
	}
	testenv.Tool(t, "go")
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	root, err := filepath.Abs("../..")
	check(err)
	dir := t.TempDir()
	// Starting from our own requirements keeps the build off the network.
	for _, file := range []string{"examples/method/main.go", "go.mod", "go.sum"} {
		text, err := os.ReadFile(filepath.Join(root, file))
		check(err)
		check(os.WriteFile(filepath.Join(dir, filepath.Base(file)), text, 0o600))
	}
	run := func(want, program string, args ...string) {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), program, args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
		if out, err := cmd.CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
			t.Fatalf("%s: want %q, got %v and\n%s", strings.Join(args, " "), want, err, out)
		}
	}
	const ours = "github.com/geotune/geotune"
	program := filepath.Join(dir, "mine.exe")
	run("", "go", "mod", "edit", "-module", "example.com/mine", "-require", ours+"@v0.0.0", "-replace", ours+"="+root)
	run("", "go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", program)

	geotune := func(want, line string) {
		t.Helper()
		run(want, program, strings.Fields(line)...)
	}
	const data = " --preset eig-quick --samples 2000 --dim 10 --method heavy-ball "
	geotune("Share of the velocity", "methods")
	geotune("--momentum", "run --help")
	geotune(`"converged"`, "run"+data+"--momentum 0.7 --set 3:momentum=0.2 --save saved.json --json")
	geotune("matches the saved session exactly", "replay saved.json")
	geotune("momentum=0.9", "sweep"+data+"--grid momentum=0,0.9")
	geotune("", "gen --preset eig-quick --samples 2000 --dim 10 --out data.npy")
	geotune(`"converged"`, "solve data.npy --method heavy-ball --json")
}
