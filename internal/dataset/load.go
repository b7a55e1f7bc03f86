package dataset

import (
	"context"
	"errors"
	"os"

	"github.com/geotune/geotune/internal/dataset/npy"
)

func layoutNames() []string { return []string{"stack"} }

// Load reads and checks the samples in paths.
func Load(_ context.Context, paths []string, _ Options, _ func(stage string, fraction float64)) (*Set, error) {
	if len(paths) != 1 {
		return nil, errors.New("give one .npy file")
	}
	data, err := os.ReadFile(paths[0])
	if err != nil {
		return nil, err
	}
	a, _, err := npy.Read(data)
	if err != nil {
		return nil, err
	}
	if len(a.Shape) == 2 {
		return &Set{Problem: Eigen, Samples: a.Shape[0], Dim: a.Shape[1], Values: a.RowMajor()}, nil
	}
	if len(a.Shape) != 3 || a.Shape[1] != a.Shape[2] {
		return nil, errors.New("the array must be N×d or N×n×n")
	}
	s := &Set{Problem: Karcher, Samples: a.Shape[0], Dim: a.Shape[1], Values: a.RowMajor()}
	for k := range s.Samples {
		m := s.Values[k*s.Dim*s.Dim:]
		for i := range s.Dim {
			for j := range i {
				v := (m[i*s.Dim+j] + m[j*s.Dim+i]) / 2
				m[i*s.Dim+j], m[j*s.Dim+i] = v, v
			}
		}
	}
	return s, nil
}
