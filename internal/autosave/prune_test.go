package autosave

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/geotune/geotune/internal/atomicfile"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
)

func computed(seconds float64) []study.Snapshot {
	panels := titled(fmt.Sprint(seconds, " s"))
	panels[0].Runs[0].Now.Seconds = seconds
	return panels
}

func forked() []study.Snapshot {
	panels := titled("forked")
	fork := panels[0].Runs[0]
	fork.ID = 2
	fork.Parent = 1
	panels[0].Runs = append(panels[0].Runs, fork)
	return panels
}

func limit(t *testing.T, l limits) {
	was := kept
	kept = l
	t.Cleanup(func() { kept = was })
}

// session is a screen that opens and closes.
func session(t *testing.T, resumed, panels []study.Snapshot) string {
	s := Start(resumed)
	s.Offer(panels)
	path, err := s.Close()
	check(t, err)
	return path
}

// earlier writes a file as earlier releases did, with no worth in it.
func earlier(t *testing.T, dir, name string, panels []study.Snapshot) string {
	check(t, os.MkdirAll(dir, 0o700))
	path := filepath.Join(dir, name)
	check(t, atomicfile.Write(path, func(w io.Writer) error { return study.Encode(w, panels...) }))
	check(t, os.Chtimes(path, time.Time{}, time.Now().Add(-time.Hour)))
	return path
}

func expectKept(t *testing.T, want bool, paths ...string) {
	t.Helper()
	for _, path := range paths {
		if _, err := study.Load(path); (err == nil) != want {
			t.Errorf("%s should be kept: %t, but loading it gives %v", filepath.Base(path), want, err)
		}
	}
}

func TestGlancesNeverEvictWork(t *testing.T) {
	dir := stateFolder(t)
	limit(t, limits{newest: 2, files: 4, bytes: 1e6})
	work := []string{
		earlier(t, dir, "autosave-20260101-120000.000-1.json", computed(60)),
		earlier(t, dir, "autosave-20260101-120000.000-2.json", forked()),
		earlier(t, dir, "autosave-mine.json", computed(0)),
		session(t, nil, computed(3600)),
		session(t, nil, forked()),
	}
	glances := []string{earlier(t, dir, "autosave-20260101-120000.000-3.json", computed(0.1))}
	for range 6 {
		glances = append(glances, session(t, nil, computed(0.5)), session(t, computed(3600), computed(3601)))
	}
	expectKept(t, true, slices.Concat(work, glances[len(glances)-2:])...)
	expectKept(t, false, glances[:8]...)
}

func TestSpaceGoesToWhatIsWorthMost(t *testing.T) {
	dir := stateFolder(t)
	var paths []string
	for _, seconds := range []float64{500, 100, 900, 300} {
		paths = append(paths, session(t, nil, computed(seconds)))
	}
	limits{files: 100, bytes: List()[0].bytes * 5 / 2}.prune(dir)
	expectKept(t, true, paths[0], paths[2])
	expectKept(t, false, paths[1], paths[3])
}

func TestAnOpenSessionIsNeitherLastNorPruned(t *testing.T) {
	dir := stateFolder(t)
	closed := session(t, nil, titled("closed"))
	open := session(t, nil, titled("open"))
	defer markOpen(open)()
	if path, err := Latest(); path != closed {
		t.Errorf("the last is %q (%v), want %s", path, err, closed)
	}
	limits{}.prune(dir)
	expectKept(t, true, open)
	expectKept(t, false, closed)
}

func TestLogsAreSavedOnlyFromAPipe(t *testing.T) {
	since := time.Now()
	piped := computed(7200)[0]
	piped.Runs[0].GrewAt = since.Add(time.Minute)
	if worth := runsWorth(piped.Runs, since); !Needed(piped) || worth != 60 {
		t.Errorf("a minute of a pipe is worth %g s, and needs saving: %t", worth, Needed(piped))
	}
	file := computed(7200)[0]
	file.Runs[0].Can.KeepRecord = true
	empty := titled("empty")[0]
	empty.Runs[0].Now = trace.Blank()
	if Needed(file) || Needed(empty) || runsWorth(file.Runs, since) != 0 {
		t.Error("a log file, or a run with no samples, is taken for work")
	}
}
