package experiment

import "github.com/geotune/geotune/internal/dataset"

// ErrChanged is in the error of data that changed under the runs.
var ErrChanged = dataset.ErrChanged

// Guard runs work that computes with the problem or its gauge. If it returns
// [ErrChanged], work may have been cut short, and its results mean nothing.
func (e *Experiment) Guard(work func() error) error {
	if e.data == nil {
		return work()
	}
	return e.data.Guard(work)
}

// Changed returns the error of a change that [Experiment.Guard] has met, or nil.
func (e *Experiment) Changed() error {
	if e.data == nil {
		return nil
	}
	return e.data.Changed()
}
