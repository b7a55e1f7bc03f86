package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/testenv"
)

// The script testdata/released/save says how the releases saved these files. Never rewrite them.
const releasedFolder = "testdata/released"

// eachReleasedFile runs a test on each session or sweep that a release saved on a kernel path. The test starts in a
// folder with the data files, where the saved file is released.json.
func eachReleasedFile(t *testing.T, kernels string, sweeps bool, test func(t *testing.T)) {
	paths, _ := filepath.Glob(filepath.Join(releasedFolder, "*", kernels, "*.json"))
	paths = slices.DeleteFunc(paths, func(path string) bool { return sweep.IsFile(path) != sweeps })
	if len(paths) == 0 {
		t.Fatal("no released files were found")
	}
	for _, path := range paths {
		name, _ := filepath.Rel(releasedFolder, path)
		t.Run(filepath.ToSlash(name), func(t *testing.T) {
			text := readText(t, path)
			enterCopyOf(t, "data")
			writeText(t, "released.json", text)
			test(t)
		})
	}
}

// enterCopyOf moves a test to a new folder, with the contents of some folders of testdata/released.
func enterCopyOf(t *testing.T, folders ...string) {
	t.Helper()
	root, _ := filepath.Abs(releasedFolder)
	emptyFolder(t)
	for _, folder := range folders {
		if err := os.CopyFS(".", os.DirFS(filepath.Join(root, folder))); err != nil {
			t.Fatal(err)
		}
	}
}

func needAMD64(t *testing.T) {
	t.Helper()
	if runtime.GOARCH != "amd64" {
		t.Skip("the released files were saved on amd64, which rounds differently")
	}
}

// alsoOnPortableKernels runs the calling test again on the path that most of the files were saved on.
// That takes another process, because the path is chosen at start.
func alsoOnPortableKernels(t *testing.T) {
	t.Helper()
	needAMD64(t)
	if linalg.Path() == "portable" {
		return
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self, "-test.v", "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), linalg.PathVariable+"=portable")
	out, err := cmd.CombinedOutput()
	t.Logf("on the portable kernels:\n%s", out)
	if err != nil {
		t.Error(err)
	}
}

// withSavedProgram is expect, with permission to run the program of released.json if it has one.
func withSavedProgram(t *testing.T, line string) (stdout, stderr string) {
	t.Helper()
	const command = "python3 descent.py"
	if !strings.Contains(readText(t, "released.json"), command) {
		return expect(t, 0, line)
	}
	testenv.Tool(t, "python3")
	return withPrograms(t, 0, line, command)
}

// lostValues lists the values of one JSON document that another lacks or has changed. The other may have more fields.
func lostValues(place string, was, is any) (lost []string) {
	switch was := was.(type) {
	case map[string]any:
		fields, _ := is.(map[string]any)
		for name, value := range was {
			lost = append(lost, lostValues(place+"."+name, value, fields[name])...)
		}
	case []any:
		items, _ := is.([]any)
		if len(items) != len(was) {
			return []string{fmt.Sprintf("%s had %d items and has %d", place, len(was), len(items))}
		}
		for i := range was {
			lost = append(lost, lostValues(fmt.Sprintf("%s[%d]", place, i), was[i], items[i])...)
		}
	default:
		if was != is && !isAbsolutePathOf(was, is) {
			return []string{fmt.Sprintf("%s was %v and is %v", place, was, is)}
		}
	}
	return lost
}

// The fixtures' paths were made relative, and saving makes them absolute again.
func isAbsolutePathOf(was, is any) bool {
	relative, isText := was.(string)
	absolute, err := filepath.Abs(relative)
	return isText && err == nil && is == absolute
}

// wantNothingLost checks that again.json has every value of released.json.
func wantNothingLost(t *testing.T) {
	t.Helper()
	was := decode[map[string]any](t, readText(t, "released.json"))
	is := decode[map[string]any](t, readText(t, "again.json"))
	delete(was, "version")
	for _, loss := range lostValues("", was, is) {
		t.Error(loss)
	}
}

func TestReleasedSessionsOpenWhole(t *testing.T) {
	eachReleasedFile(t, "*", false, func(t *testing.T) {
		sessions, err := study.Load("released.json")
		if err != nil {
			t.Fatal(err)
		}
		var again strings.Builder
		if err := study.Encode(&again, sessions...); err != nil {
			t.Fatal(err)
		}
		writeText(t, "again.json", again.String())
		wantNothingLost(t)
		expect(t, 0, "compare released.json --twins --frame 100x30")
	})
}

func TestReleasedSessionsReplayBitForBit(t *testing.T) {
	alsoOnPortableKernels(t)
	eachReleasedFile(t, linalg.Path(), false, func(t *testing.T) {
		saved := runs(t, "compare released.json")
		_, stderr := withSavedProgram(t, "replay released.json")
		if saved[0].Log != "" {
			contains(t, stderr, "nothing was computed again")
			return
		}
		contains(t, stderr, "matches the saved session exactly")

		stdout, _ := withSavedProgram(t, "run --resume released.json --passes 7 --json --save again.json")
		resumed := decode[report](t, stdout).Runs
		if len(resumed) != len(saved) {
			t.Fatalf("%d runs were resumed as %d", len(saved), len(resumed))
		}
		for i, was := range saved {
			if is := resumed[i]; was.Status == "budget" && is.Passes <= was.Passes {
				t.Errorf("%s did not go on: it is %s at pass %g. %s", is.Label, is.Status, is.Passes, is.Message)
			}
		}
		_, stderr = withSavedProgram(t, "replay again.json")
		contains(t, stderr, "matches the saved session exactly")
	})
}

func loadSweep(t *testing.T, path string) *sweep.Sweep {
	t.Helper()
	s, err := sweep.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// untimedTrials describes each trial of a saved sweep, without its seconds.
func untimedTrials(t *testing.T, path string) (trials []string) {
	t.Helper()
	for _, trial := range loadSweep(t, path).Trials {
		trial.Seconds = 0
		trials = append(trials, fmt.Sprintf("%+v", trial))
	}
	return trials
}

func wantSameTrials(t *testing.T, path, otherPath string) {
	t.Helper()
	trials := untimedTrials(t, path)
	others := untimedTrials(t, otherPath)
	if len(trials) == 0 || !slices.Equal(trials, others) {
		t.Errorf("%s has the trials\n%v\nand %s has\n%v", path, trials, otherPath, others)
	}
}

func TestReleasedSweepsOpenWhole(t *testing.T) {
	eachReleasedFile(t, "*", true, func(t *testing.T) {
		if err := loadSweep(t, "released.json").Save("again.json"); err != nil {
			t.Fatal(err)
		}
		wantNothingLost(t)
	})
}

func TestReleasedSweepsResumeToTheTrialsOfAFreshOne(t *testing.T) {
	alsoOnPortableKernels(t)
	eachReleasedFile(t, linalg.Path(), true, func(t *testing.T) {
		if err := sweep.New(loadSweep(t, "released.json").Setup).Save("fresh.json"); err != nil {
			t.Fatal(err)
		}
		for _, path := range []string{"released.json", "fresh.json"} {
			withSavedProgram(t, "sweep --resume "+path)
			if !loadSweep(t, path).Finished() {
				t.Errorf("%s is not finished", path)
			}
		}
		wantSameTrials(t, "released.json", "fresh.json")
	})
}

func TestReleasedSweepsAgreeWithTodaysCommands(t *testing.T) {
	alsoOnPortableKernels(t)
	whole, _ := filepath.Abs(filepath.Join(releasedFolder, "5376d06", linalg.Path(), "sweep.json"))
	shards, _ := filepath.Glob(filepath.Join(filepath.Dir(whole), "..", "..", "*", linalg.Path(), "sweep-shard.json"))
	emptyFolder(t)
	expect(t, 0, "sweep --preset karcher-quick --dim 4 --samples 40 --grid eta2=0.03..1:4 --seeds 2 --safeguard on "+
		"--save today.json")
	wantSameTrials(t, whole, "today.json")

	// A shard that a release computed merges with one of today's.
	for _, shard := range shards {
		writeText(t, "first.json", readText(t, shard))
		safeguard := map[float64]string{1: "on", 2: "auto"}[loadSweep(t, "first.json").Methods[0].Params["safeguard"]]
		second := "second-" + safeguard + ".json"
		expect(t, 0, "sweep --preset eig-quick --dim 4 --samples 40 --grid eta2=0.03,0.1 --seeds 2 --passes 8 "+
			"--shard 2/2 --safeguard "+safeguard+" --save "+second)
		stdout, _ := expect(t, 0, "compare first.json "+second+" --json")
		if work := decode[sweep.Report](t, stdout).Work; work != 2*2*8 {
			t.Errorf("the shards hold %g passes in all, and want those of four trials", work)
		}
	}
}
