package natural

import (
	"slices"
	"testing"
)

func TestNumbersSortByValue(t *testing.T) {
	want := []string{"run", "run-2", "run-09", "run-10", "run-10/a", "run-a"}
	got := slices.Clone(want)
	slices.Reverse(got)
	if slices.SortFunc(got, Compare); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
