package program

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"weak"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/problem"
)

// problemFiles tells a program what to minimise.
type problemFiles struct {
	Name    string  `json:"name"`
	Data    string  `json:"data"`
	Start   string  `json:"start"`
	Shape   []int   `json:"shape"` // of the start
	Weights string  `json:"weights,omitempty"`
	Labels  string  `json:"labels,omitempty"`
	L2      float64 `json:"l2,omitempty"`
	// Intercept says that a point ends in one, which has no penalty.
	Intercept bool `json:"intercept,omitempty"`
	// Sparse says that Data is a sparse .npz file. Means, unless empty, is to be subtracted from each of its rows.
	Sparse bool   `json:"sparse,omitempty"`
	Means  string `json:"means,omitempty"`
	// Complex says that each matrix is [[A, −B], [B, A]], for the user's A + iB.
	Complex bool `json:"complex,omitempty"`
}

// problemFiles writes a run's start to its folder, and the data, which runs
// share, to the host's. It returns nil if there is no problem.
func (h *Host) problemFiles(ctx context.Context, exp *experiment.Experiment, start []float64, folder string) (*problemFiles, error) {
	data := exp.Data()
	if data == nil {
		return nil, nil
	}
	h.writing.Lock()
	defer h.writing.Unlock()
	if h.data.Value() != data {
		for _, path := range h.dataFiles {
			_ = os.Remove(path) // the runs on the last data have ended
		}
		h.data, h.dataFiles = weak.Pointer[problem.Data]{}, map[string]string{} // in case a write fails
		for _, array := range data.Arrays() {
			if err := exp.Guard(func() error { return h.writeArray(ctx, filepath.Dir(folder), array) }); err != nil {
				return nil, fmt.Errorf("%w; set TMPDIR to a folder with room for the data", err)
			}
		}
		h.data = weak.Make(data)
	}
	point := data.Array(start)
	files := &problemFiles{
		Name: data.Kind.Name, Start: filepath.Join(folder, "start.npy"), Shape: point.Shape, Complex: data.Complex,
		Data: h.dataFiles["data"], Weights: h.dataFiles["weights"], Labels: h.dataFiles["labels"],
		Sparse: dataset.IsSparseOutput(h.dataFiles["data"]), Means: h.dataFiles["means"],
	}
	if data.Kind.HasL2() {
		files.L2 = data.L2()
		files.Intercept = data.Settings.Intercept
	}
	return files, dataset.Write(ctx, files.Start, point)
}

// writeArray writes a .npy file, which every program can read, unless the array is sparse and too large for that.
func (h *Host) writeArray(ctx context.Context, folder string, array dataset.Output) error {
	path := filepath.Join(folder, array.Name+".npy")
	if !dataset.FitsDense(array) {
		path = filepath.Join(folder, array.Name+".npz")
		if array.Means != nil {
			means := dataset.Output{Name: "means", Shape: []int{len(array.Means)}, Values: array.Means}
			if err := h.writeArray(ctx, folder, means); err != nil {
				return err
			}
		}
	}
	h.dataFiles[array.Name] = path
	return dataset.WriteSamples(ctx, path, array)
}
