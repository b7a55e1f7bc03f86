package dataset

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

func readingText(s *Set) string {
	text, _ := json.Marshal(s.Reading)
	return string(text)
}

func withReading(t testing.TB, o Options, text string) Options {
	t.Helper()
	o.Saved = new(Reading)
	if err := json.Unmarshal([]byte(text), o.Saved); err != nil {
		t.Fatal(err)
	}
	return o
}

// checkReadsAgain is part of mustLoad, so all that the tests read must read the same by its saved reading,
// even under the rules of another version.
func checkReadsAgain(t testing.TB, o Options, paths []string, first *Set) {
	t.Helper()
	if len(first.Values) > 1<<18 || slices.Contains(slices.Concat(paths, []string{o.Weights, o.Labels}), stdin) {
		return
	}
	o.Format1 = !o.Format1
	again, err := Load(t.Context(), paths, withReading(t, o, readingText(first)), nil)
	if err != nil {
		t.Fatalf("by the reading %s: %v", readingText(first), err)
	}
	defer again.Close() //nolint:errcheck // It was only read.
	describe := func(s *Set) string { return fmt.Sprintln(s.Digest(""), s.Shape, s.Columns, s.Notes, readingText(s)) }
	if got, want := describe(again), describe(first); got != want {
		t.Errorf("the saved reading gives\n%swant\n%s", got, want)
	}
}

func TestASavedLayoutWinsOverTheRules(t *testing.T) {
	path := save(t, "weak.csv", "-.1,.2,.05\n-.2,.1,.1\n")
	first := mustLoad(t, Options{Shape: Matrices, Format1: true}, path)
	wantRefusal(t, Options{Shape: Matrices}, path, "weak correlations")
	wantValues(t, mustLoad(t, withReading(t, Options{}, readingText(first)), path), Matrices, 3, first.Values)

	damaged := strings.Replace(readingText(first), "strict-upper", "sideways", 1)
	wantRefusal(t, withReading(t, Options{}, damaged), path, "is damaged")
}

func TestAChangedFileIsJudgedAfresh(t *testing.T) {
	path := save(t, "table.csv", "a,b\n1,2\n#3,4\n5,7\n")
	first := mustLoad(t, Options{}, path)
	for text, same := range map[string]bool{
		"Saved again\r\na;b\r\n1;2\r\n5;7\r\n": true,
		"a,b\n1,2\n13,4\n5,7\n":                false, // of the same length, with a row in place of the comment
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		again := mustLoad(t, withReading(t, Options{}, readingText(first)), path)
		if (again.Digest("") == first.Digest("")) != same {
			t.Errorf("%q gives %v, and the first file gave %v", text, again.Values, first.Values)
		}
	}
}

func TestFilesReadAlikeShareAReading(t *testing.T) {
	s := mustLoad(t, Options{},
		save(t, "1.csv", "2,1\n1,3\n"), save(t, "2.csv", "4;1\n1;3\n"), save(t, "3.csv", "5,1\n1,3\n"))
	if files := s.Reading.Files; len(files) != 2 || len(files[0].Fingerprints) != 2 {
		t.Errorf("got %s", readingText(s))
	}
}
