package experiment

import (
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/remedy"
)

func TestRemediesAreNewAndValid(t *testing.T) {
	s := Source{Files: []string{"a.csv"}}
	s.Read.DropInvalid = true
	got := s.Remedies(remedy.Notef("%s reads it so, --problem eigen is only mentioned, "+
		"%s lacks a rank, %s is in force; try %s",
		remedy.Flags("--problem", "karcher"), remedy.Flags("--problem", "pca"), remedy.Flags("--drop-invalid"),
		remedy.Flags("--problem", "pca", "--rank", "2")))
	if len(got) != 2 || !slices.Equal(got[0].Args, []string{"--problem", "karcher"}) || !got[0].Source.Read.DropInvalid || got[1].Source.Rank != 2 {
		t.Errorf("got %+v", got)
	}
}

func TestARemedySaysWhatItsFlagsDo(t *testing.T) {
	flags := remedy.Flags("--problem", "pca", "--rank", "2", "--decimal", "comma")
	got := Source{Files: []string{"a.csv"}}.Remedies(flags)
	want := "the problem that the data poses; the number of components; decimal mark in a text file"
	if len(got) != 1 || got[0].Help != want {
		t.Errorf("got %+v", got)
	}
}
