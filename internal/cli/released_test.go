package cli

import (
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"testing"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/sweep"
)

// releasedFiles enters a folder of the files that the first release, commit
// 5376d06, saved on this kernel path. Never rewrite them.
func releasedFiles(t *testing.T) {
	t.Helper()
	if runtime.GOARCH != "amd64" {
		t.Skip("the released files were saved on amd64, which rounds differently")
	}
	from, _ := filepath.Abs("testdata/released")
	emptyFolder(t)
	if err := os.CopyFS(".", os.DirFS(filepath.Join(from, linalg.Path()))); err != nil {
		t.Fatal(err)
	}
	writeText(t, "table.csv", readText(t, filepath.Join(from, "table.csv")))
}

func TestReleasedSessionsReplayBitForBit(t *testing.T) {
	releasedFiles(t)
	// The table has a clock column, which the first release took for data.
	for _, name := range []string{"karcher.json", "eigen.json", "table.json"} {
		_, stderr := expect(t, 0, "replay "+name)
		contains(t, stderr, "matches the saved session exactly")
		expect(t, 0, "run --resume "+name+" --passes 6 --save again.json")
		expect(t, 0, "replay again.json")
	}
}

func TestAReleasedSweepHasTheTrialsOfTodays(t *testing.T) {
	releasedFiles(t)
	expect(t, 0, "sweep --preset karcher-quick --dim 4 --samples 40 --grid eta2=0.03..1:4 --seeds 2 --safeguard on --save today.json")
	trials := func(path string) []sweep.Trial {
		s, err := sweep.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		for i := range s.Trials {
			s.Trials[i].Seconds = 0
		}
		return s.Trials
	}
	if was, is := trials("sweep.json"), trials("today.json"); len(was) != 8 || !reflect.DeepEqual(was, is) {
		t.Errorf("the trials were %v and are %v", was, is)
	}
	expect(t, 0, "sweep --resume sweep.json")
}
