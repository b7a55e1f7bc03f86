package problem

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/remedy"
)

func TestTriplesImplyCompletion(t *testing.T) {
	text := "user,item,rating\n"
	for k := range 30 {
		text += fmt.Sprintf("u%d,i%d,%d\n", k/5, k%7, 1+k%4)
	}
	path := filepath.Join(t.TempDir(), "ratings.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	triples := dataset.Options{Triples: true}
	for _, c := range []struct {
		o    ReadOptions
		rank int
		want string
	}{
		{ReadOptions{Options: triples}, 2, "completion []"},
		{ReadOptions{Options: triples}, 0, "[[--rank 5]]"},
		{ReadOptions{Problem: "pca", Options: triples}, 2, "and not pca"},
		{ReadOptions{Problem: "completion"}, 2, "with --columns [[--triples]]"},
		{ReadOptions{Problem: "eigen"}, 0, "eigen [[--triples --problem completion --rank 5]]"},
	} {
		d, err := Read(t.Context(), []string{path}, c.o, Settings{Rank: c.rank}, nil)
		got := fmt.Sprint(err, remedy.Of(err))
		if err == nil {
			got = fmt.Sprintln(d.Kind.Name, remedy.Join(d.Notes, "").Remedies(), d.Close())
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.o.Args(), got, c.want)
		}
	}
}
