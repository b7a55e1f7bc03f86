package widget

import (
	"slices"
	"testing"
)

func TestWordsSurviveJoiningAndSplitting(t *testing.T) {
	words := []string{"--columns", "body mass,it's", "", `C:\data\w.csv`, `"`, "漢字"}
	if got, err := SplitWords(JoinWords(words)); err != nil || !slices.Equal(got, words) {
		t.Errorf("%s splits into %q (%v)", JoinWords(words), got, err)
	}
	if _, err := SplitWords("--var 'open"); err == nil {
		t.Error("an open quote is no error")
	}
}
