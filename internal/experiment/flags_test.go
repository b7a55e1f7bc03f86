package experiment

import (
	"slices"
	"testing"
)

func TestRemediesAreNewAndValid(t *testing.T) {
	s := Source{Files: []string{"a.csv"}}
	s.Read.DropInvalid = true
	got := s.Remedies("--problem karcher reads it so, --problem chooses, --problem pca lacks a rank, --drop-invalid is in force; try --problem pca --rank 2")
	if len(got) != 2 || !slices.Equal(got[0].Args, []string{"--problem", "karcher"}) || !got[0].Source.Read.DropInvalid || got[1].Source.Rank != 2 {
		t.Errorf("got %+v", got)
	}
}
