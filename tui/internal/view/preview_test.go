package view

import (
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/sparse"
)

func TestAPreviewOfSparseRowsShowsTheirFullestColumnsCentred(t *testing.T) {
	const width = 500
	b := sparse.NewBuilder(2, width, 3)
	b.Add(0, 99, 7)
	b.Add(0, 399, 1)
	b.Add(1, 399, 3)
	means := make([]float64, width)
	means[399] = 2
	kind, err := problem.Find("eigen")
	if err != nil {
		t.Fatal(err)
	}
	set := &dataset.Set{Shape: dataset.Table, Samples: 2, Dim: width, Sparse: b.Matrix(), Means: means}
	n := NewPreview(experiment.Info{Problem: kind.Name}, &problem.Data{Kind: kind, Set: set}).Sample
	if got := n.ColumnNames[:3]; !slices.Equal(got, []string{"400", "100", "1"}) {
		t.Errorf("the first columns are %q", got)
	}
	if got := []float64{n.at(0, 0), n.at(0, 1), n.at(1, 0), n.at(1, 1)}; !slices.Equal(got, []float64{-1, 7, 1, 0}) {
		t.Errorf("the first cells are %v", got)
	}
}
