package dataset

import (
	"os"
	"slices"
	"testing"

	"github.com/geotune/geotune/internal/dataset/store"
)

func TestMemoryIsReadWhereItLies(t *testing.T) {
	// What is on the disk under the same names must not matter.
	t.Chdir(t.TempDir())
	for _, name := range []string{"data", "labels"} {
		if err := os.Mkdir(name, 0o700); err != nil {
			t.Fatal(err)
		}
	}
	values := []float64{2, 1, 1, 2, 3, 0, 0, 4, 5, 1, 1, 5}
	file := npyBytes("3, 2, 2", false, values)
	aligned := store.Bytes(make([]float64, len(file)/8))
	copy(aligned, file)
	memory := new(Memory)
	memory.Add("data", aligned)
	memory.Add("labels", npyBytes("3,", false, []float64{7, 8, 7}))
	memory.Add("sample_weight", npyBytes("3,", false, []float32{1, 2, 3}))

	options := Options{Memory: memory, Labels: "labels", Weights: "sample_weight"}
	set, err := Load(t.Context(), []string{"data"}, options, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer set.Close() //nolint:errcheck // It is on the heap.
	if !slices.Equal(set.Values, values) || !slices.Equal(set.Weights, []float64{1, 2, 3}) ||
		!slices.Equal(set.Labels, []string{"7", "8", "7"}) {
		t.Errorf("read %v, weights %v, labels %v", set.Values, set.Weights, set.Labels)
	}
	if &store.Bytes(set.Values)[0] != &aligned[len(file)-8*len(values)] {
		t.Error("the values were copied")
	}
}
