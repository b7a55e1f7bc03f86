package autosave

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// stateFolder returns where autosaves will go.
func stateFolder(t *testing.T) string {
	state := t.TempDir()
	t.Setenv("XDG_STATE_HOME", state)
	return filepath.Join(state, "geotune")
}

func titled(title string) []study.Snapshot {
	run := trace.Run{ID: 1, Record: trace.Record{
		Method: "rsvrg", Initial: optim.Params{}, Status: optim.Running, Trace: []trace.Sample{{}},
	}}
	return []study.Snapshot{{Info: experiment.Info{Title: title}, Runs: []trace.Run{run}}}
}

func expectLatest(t *testing.T, title string) {
	t.Helper()
	saved, err := study.Load(List()[0].Path)
	check(t, err)
	if got := saved[0].Info.Title; got != title {
		t.Fatalf("the latest autosave is %q, want %q", got, title)
	}
}

func TestSavesAtOnceThenAtIntervalsThenOnClose(t *testing.T) {
	stateFolder(t)
	synctest.Test(t, func(t *testing.T) { // on a fake clock
		s := Start(nil)
		s.Offer(titled("first"))
		synctest.Wait()
		expectLatest(t, "first")

		s.Offer(titled("second"))
		s.Offer(titled("third"))
		synctest.Wait()
		expectLatest(t, "first")
		<-time.After(interval)
		synctest.Wait()
		expectLatest(t, "third")

		s.Offer(titled("last"))
		_, err := s.Close()
		check(t, err)
		expectLatest(t, "last")
	})
}

func TestNothingOfferedWritesNothing(t *testing.T) {
	dir := stateFolder(t)
	if path, err := Start(nil).Close(); path != "" || err != nil {
		t.Errorf("wrote %q, with error %v", path, err)
	}
	if _, err := Latest(); err == nil || !strings.Contains(err.Error(), "no autosave in "+dir) {
		t.Errorf("Latest says %v", err)
	}
}

func TestAFailureIsReportedUntilAWriteSucceeds(t *testing.T) {
	dir := stateFolder(t)
	check(t, os.WriteFile(dir, nil, 0o600))
	synctest.Test(t, func(t *testing.T) {
		s := Start(nil)
		s.Offer(titled("blocked"))
		if synctest.Wait(); s.Err() == nil {
			t.Error("a file in the folder's place is no error")
		}
		check(t, os.Remove(dir))
		_, err := s.Close()
		check(t, err)
		expectLatest(t, "blocked")
	})
}

func TestTheLargestWipesAreKeptAndListed(t *testing.T) {
	stateFolder(t)
	s := Start(nil)
	s.KeepWiped(titled("an hour's work"), computed(3600)[0].Runs)
	for range 3 * keptWipes {
		s.KeepWiped(titled("a moment's"), computed(2)[0].Runs)
	}
	s.Offer(titled("now \x1b[2J"))
	path, err := s.Close()
	check(t, err)
	if latest, _ := Latest(); latest != path {
		t.Errorf("the latest is %s, want %s", latest, path)
	}
	counts := map[string]int{}
	for _, entry := range List() {
		counts[string(entry.Kind)+" "+entry.Title]++
	}
	want := map[string]int{"wiped an hour's work": 1, "wiped a moment's": keptWipes - 1, "autosave " + safetext.Line("now \x1b[2J"): 1}
	if !maps.Equal(counts, want) {
		t.Errorf("listed %v, want %v", counts, want)
	}
}
