package cli

import (
	"strings"
	"testing"

	"github.com/geotune/geotune/presets"
)

func TestBadUsageNamesTheRemedy(t *testing.T) {
	emptyFolder(t)
	for line, remedy := range map[string]string{
		"run":                                   "--preset",
		"run --preset karcher-quik":             "did you mean karcher-quick",
		"slove":                                 "did you mean solve",
		"solve":                                 "data file",
		"gen --preset fig1 --out x.npy":         "karcher-1e3",
		"gen --preset eig-quick --out x.xyz":    ".npy",
		"run" + small + "-M 0":                  "1 to 100",
		"run" + small + "--option 3":            "2",
		"run" + small + "--eta2 nan":            "eta2",
		"run" + small + "--speed 0":             "max",
		"run" + small + "--set eta2=1":          "PASS:key=value",
		"run" + small + "--set 2:speed=1":       "eta1",
		"run" + small + "--method adam":         "rsvrg",
		"run" + small + "--method lanczos":      "eigenvector",
		"run" + small + "--frame 10x5":          "60x16",
		"run" + small + "--export x.jpg":        ".png",
		"run" + small + "--center":              "--data",
		"run" + small + "--json --frame 100x30": "give one",
		"run --resume s.json --eta2 1":          "--resume",
	} {
		refused(t, exitUsage, line, remedy)
	}
}

func TestBadFilesAndSizesExitWithOne(t *testing.T) {
	emptyFolder(t)
	refused(t, exitData, "solve absent.npy", "absent.npy")
	refused(t, exitData, "run"+small+"--save absent/s.json", "no folder")
	refused(t, exitData, "run --preset karcher-1e3 --dim 2e9", "--dim")
}

func TestWithNoTerminalTheScreenActsAsRun(t *testing.T) {
	stdout, _ := expect(t, 0, small)
	contains(t, stdout, "rSV-LBFGS", "converged")
}

func TestListingsAndHelp(t *testing.T) {
	table, _ := expect(t, 0, "presets")
	text, _ := expect(t, 0, "presets --json")
	completions, _ := expect(t, 0, "__complete run --preset=")
	for _, p := range presets.All() {
		contains(t, table, p.Name, p.Summary)
		contains(t, text, `"name":"`+p.Name+`"`)
		contains(t, completions, p.Name)
	}
	methods, _ := expect(t, 0, "methods")
	contains(t, methods, methodNames()...)
	version, _ := expect(t, 0, "--version")
	contains(t, version, "kernels")
	for _, cmd := range rootCommand().Commands() {
		if help, _ := expect(t, 0, cmd.Name()+" --help"); !strings.Contains(help, "Examples:\n  geotune ") {
			t.Errorf("%s has no example:\n%s", cmd.Name(), help)
		}
	}
}
