// Package testenv finds the tools that some tests need beyond Go. A test that
// lacks one skips, except under CI=true, where it fails: .ci/install provides them all.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// Missing ends a test for the lack of something that .ci/install provides.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	message := what + " is not installed: see .ci/install"
	if os.Getenv("CI") == "true" {
		tb.Fatal(message)
	}
	tb.Skip(message)
}

// Tool returns the path of a program on the PATH.
func Tool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(tb, name)
	}
	return path
}

// FashionMNIST returns the path of that data set's training images.
func FashionMNIST(tb testing.TB) string {
	tb.Helper()
	const path = "/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz"
	if _, err := os.Stat(path); err != nil {
		Missing(tb, "Debian's dataset-fashion-mnist")
	}
	return path
}

// pythons holds a search, made once, for each list of modules.
var pythons sync.Map

// Python returns the path of the first Python that has some top-level modules:
// $PYTHON, then the system's, then each python3 on the PATH.
func Python(tb testing.TB, modules ...string) string {
	tb.Helper()
	wanted := "python3"
	if len(modules) > 0 {
		wanted += " with " + strings.Join(modules, ", ")
	}
	search, _ := pythons.LoadOrStore(wanted, sync.OnceValue(func() string { return findPython(modules) }))
	path := search.(func() string)()
	if path == "" {
		Missing(tb, wanted)
	}
	return path
}

func findPython(modules []string) string {
	const probe = "import importlib.util as u, sys; all(map(u.find_spec, sys.argv[1:])) and print(sys.executable)"
	candidates := []string{os.Getenv("PYTHON"), "/usr/bin/python3"}
	for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
		candidates = append(candidates, filepath.Join(folder, "python3"))
	}
	for _, candidate := range candidates {
		out, err := exec.Command(candidate, append([]string{"-c", probe}, modules...)...).Output()
		path := strings.TrimSpace(string(out))
		if err == nil && path != "" {
			return path
		}
	}
	return ""
}
