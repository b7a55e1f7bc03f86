package problem

import (
	"slices"
	"testing"
)

func TestSuggestionsAreNewAndValid(t *testing.T) {
	var o ReadOptions
	o.DropInvalid = true
	got := o.Suggestions("--problem karcher reads it so, --problem chooses, and --drop-invalid is in force", Settings{})
	if len(got) != 1 || !slices.Equal(got[0].Args, []string{"--problem", "karcher"}) || got[0].Options.Problem != "karcher" || !got[0].Options.DropInvalid {
		t.Errorf("got %+v", got)
	}
}
