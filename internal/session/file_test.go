package session

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/geotune/geotune/internal/advice"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// version1 was saved by the first release. Never rewrite it.
const version1 = "testdata/version1.json"

func encoded(sessions ...study.Snapshot) []byte {
	var text bytes.Buffer
	check(study.Encode(&text, sessions...))
	return text.Bytes()
}

func reopen(t *testing.T, s study.Snapshot) study.Snapshot {
	t.Helper()
	sessions, err := study.Decode(encoded(s))
	if err != nil {
		t.Fatal(err)
	}
	return sessions[0]
}

func TestResumeCarriesOnExactly(t *testing.T) {
	onBothProblems(t, func(t *testing.T, exp *experiment.Experiment) {
		s := start(t, exp, trace.Config{Passes: 8, Paused: true}, lbfgs(exp, nil, trace.Change{Passes: 5, Name: "R", To: 3}))
		stepTo(s, 1.43)
		must(s.Set(1, "eta2", 0.05))
		stepTo(s, 3.21)
		must(s.Fork(1, ForkPoint{Passes: 1.2, Fresh: true}))
		saved := reopen(t, s.Wait(nil))

		again := must(Reload(t.Context(), saved, 1, nil))
		resumed := Resume(t.Context(), again, saved)
		defer resumed.Close()
		got := resumed.Wait(nil)
		for i, want := range finish(s).Runs {
			wantSame(t, "resumed", got.Runs[i], want)
		}
	})
}

func TestReplayNoticesOneBit(t *testing.T) {
	exp := load(t, smallKarcher)
	finished := start(t, exp, trace.Config{Passes: 4}, lbfgs(exp, nil)).Wait(nil)
	for _, name := range []string{"error", "step length"} {
		saved := reopen(t, finished)
		sample := &saved.Runs[0].Trace[11]
		value := map[string]*float64{"error": &sample.Error, "step length": &sample.StepLength}[name]
		*value = math.Nextafter(*value, 0)
		_, differences, err := Replay(t.Context(), exp, saved, nil)
		if err != nil || len(differences) != 1 || !strings.Contains(differences[0], "from pass 1.8333333333333333: the "+name+" was") {
			t.Errorf("%s at pass %g: %v %q", name, sample.Passes, err, differences)
		}
	}
}

// holds reports whether JSON has all of other JSON, though its objects may have more fields.
func holds(whole, part any) bool {
	switch part := part.(type) {
	case map[string]any:
		fields, _ := whole.(map[string]any)
		for name, value := range part {
			if field, has := fields[name]; !has || !holds(field, value) {
				return false
			}
		}
		return true
	case []any:
		items, _ := whole.([]any)
		return slices.EqualFunc(items, part, holds)
	}
	return whole == part
}

func TestVersion1OpensWhole(t *testing.T) {
	sessions := must(study.Load(version1))
	var was, is any
	check(json.Unmarshal(must(os.ReadFile(version1)), &was))
	check(json.Unmarshal(encoded(sessions...), &is))
	if !holds(is.(map[string]any)["sessions"], was.(map[string]any)["sessions"]) {
		t.Error("saving it again changes its content")
	}
	fork := sessions[0].Runs[2]
	if fork.Parent != 1 || fork.Name != "what if" || len(fork.Changes) != 2 || sessions[0].Runs[1].Status != optim.Diverged {
		t.Errorf("the fork reads as %+v", fork)
	}
}

// The kernel paths round differently, so this allows for rounding.
func TestVersion1StillDescribesItsRuns(t *testing.T) {
	for _, saved := range must(study.Load(version1)) {
		exp := must(Reload(t.Context(), saved, 0, nil))
		replayed, _, err := Replay(t.Context(), exp, saved, nil)
		check(err)
		for i, was := range saved.Runs {
			is := replayed.Runs[i]
			if is.Status != was.Status || is.Now.Step != was.Now.Step || was.Status != optim.Diverged && math.Abs(is.Now.Error/was.Now.Error-1) > 1e-4 {
				t.Errorf("%s run %d was %s %+v and is %s %+v", saved.Info.Title, was.ID, was.Status, was.Now, is.Status, is.Now)
			}
		}
	}
}

func TestDamagedAndNewerFiles(t *testing.T) {
	good := string(must(os.ReadFile(version1)))
	edit := func(from, to string) string { return strings.Replace(good, from, to, 1) }
	for name, c := range map[string]struct{ text, want string }{
		"empty":         {"", "not a saved session"},
		"cut short":     {good[:len(good)/2], "damaged"},
		"other JSON":    {`{"runs": []}`, "not a saved session"},
		"newer":         {edit(`"version":1`, `"version":4`), "upgrade geotune"},
		"no sessions":   {`{"format":"geotune-session","version":1}`, "no sessions"},
		"method":        {edit(`"rsvrg"`, `"adam"`), "unknown method"},
		"parameter":     {edit(`"M":2`, `"M":-2`), "M must be"},
		"repeated id":   {edit(`"id":2`, `"id":1`), "another run has its id"},
		"code page":     {edit(`"title":"`, "\"title\":\"\xe9"), "not UTF-8"},
		"backward time": {edit(`"trace":[[0,0,`, `"trace":[[0,9,`), "goes backwards"},
	} {
		if _, err := study.Decode([]byte(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

func TestFilesSavedAgainOnWindowsOpen(t *testing.T) {
	good := must(os.ReadFile(version1))
	for _, e := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)} {
		var again bytes.Buffer
		err := study.Encode(&again, must(study.Decode(must(e.NewEncoder().Bytes(good))))...)
		if err != nil || !bytes.Equal(again.Bytes(), encoded(must(study.Decode(good))...)) {
			t.Errorf("%v: the file does not come back whole (%v)", e, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(must(os.ReadFile(version1)))
	f.Fuzz(func(t *testing.T, text []byte) {
		sessions, err := study.Decode(text)
		if err != nil {
			return
		}
		for _, s := range study.Merge(sessions) {
			for _, r := range s.Runs {
				advice.Diagnose(r, s.Config.Tol)
				study.Command(s.Info.Source, s.Config.Tol, r)
			}
			if labels := s.Labels(); len(labels) != len(s.Runs) {
				t.Errorf("%d labels for %d runs", len(labels), len(s.Runs))
			}
		}
	})
}

func TestMergeJoinsOnlyWhatCanBeRanked(t *testing.T) {
	sessions := must(study.Load(version1))
	otherTol := sessions[0]
	otherTol.Config.Tol += 1e-3
	panels := study.Merge([]study.Snapshot{sessions[0], sessions[1], otherTol, sessions[0]})
	if len(panels) != 3 || len(panels[0].Runs) != 2*len(sessions[0].Runs) {
		t.Fatalf("got %d panels", len(panels))
	}
	runs := len(sessions[0].Runs)
	if fork := panels[0].Runs[runs+2]; fork.Parent != panels[0].Runs[runs].ID || fork.Style == panels[0].Runs[2].Style {
		t.Errorf("the second copy of the fork has parent %d and style %d", fork.Parent, fork.Style)
	}
}
