package dataset

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sysmem"
)

// rounds is how many times a copy stops to free its source, which bounds the memory held twice.
const rounds = 16

// collect returns the valid samples, after change if that is not nil, and the block that holds them.
// They stay where they are if they can; if writable is set, the caller may change them further.
func (s *samples) collect(change func(sample []float64), writable bool) ([]float64, *store.Block, error) {
	first, kept := s.batches[0], countValid(s.verdicts)
	values, block := first.direct, first.array.Block
	untouched := change == nil && !writable && kept == len(s.verdicts)
	if s.views > 1 || values == nil || !untouched && !block.Writable() {
		return s.copy(kept, change)
	}
	if kept < len(s.verdicts) {
		values = values[:0]
		for i, v := range s.verdicts {
			if v.Valid() {
				values = append(values, first.direct[i*s.size:][:s.size]...)
			}
		}
	}
	return values, block, s.apply(change, values)
}

func (s *samples) apply(change func(sample []float64), values []float64) error {
	if change == nil {
		return nil
	}
	return eachRun(s.job, "adjusting", values, s.size, func(_ int, run []float64) {
		for sample := range slices.Chunk(run, s.size) {
			change(sample)
		}
	})
}

func (s *samples) copy(kept int, change func(sample []float64)) ([]float64, *store.Block, error) {
	starts := make([]int, len(s.batches)+1)
	for k, b := range s.batches {
		starts[k+1] = starts[k] + countValid(s.verdictsOf(b))*s.size
		if b.lo == 0 {
			b.array.Block.Evict(b.array.Data)
		}
	}
	block, err := store.New(fmt.Sprintf("the converted data (%s numbers)", sysmem.Shape([]int{kept, s.size})), 8*kept*s.size)
	if err != nil {
		return nil, nil, err
	}
	values := store.Floats(block.Data)
	// A file on disk must be written in one pass.
	if v := s.batches[0].view; s.views == 1 && !v.sequential() && v.verbatim() && !block.Spilled() {
		if err = s.copyByEntry(values, starts); err == nil {
			err = s.apply(change, values)
		}
	} else {
		err = s.copyBySample(values, starts, change)
	}
	if err != nil {
		_ = block.Close()
		return nil, nil, err
	}
	return values, block, nil
}

// eachValid calls work with each valid sample of batch k and its place in values.
func (s *samples) eachValid(k int, values []float64, work func(i int, dst []float64)) {
	b := s.batches[k]
	for i, verdict := range s.verdictsOf(b) {
		if verdict.Valid() {
			work(b.lo+i, values[:s.size])
			values = values[s.size:]
		}
	}
}

// copyBySample takes a share of the samples in each round. Batch k goes to values[starts[k]:].
func (s *samples) copyBySample(values []float64, starts []int, change func(sample []float64)) error {
	done, total := 0, float64(len(s.batches))
	for round := range slices.Chunk(s.batches, max(len(s.batches)/rounds, 4)) {
		err := s.job.Part(float64(done)/total, float64(done+len(round))/total).Each("converting", len(round), func(k int) error {
			s.eachValid(done+k, values[starts[done+k]:], func(i int, dst []float64) {
				if round[k].read(dst, i); change != nil {
					change(dst)
				}
			})
			return nil
		})
		if err != nil {
			return err
		}
		for k, b := range round {
			switch {
			case b.hi == b.count():
				b.release(b.array.Len())
			case k == len(round)-1 && b.sequential():
				b.release(b.base(b.hi))
			}
		}
		done += len(round)
	}
	return nil
}

// copyByEntry takes a share of every sample's entries in each round. That follows the order of the source
// when its samples are interleaved, as the rows of a Fortran array are.
func (s *samples) copyByEntry(values []float64, starts []int) error {
	v := s.batches[0].view
	order := make([]int, s.size)
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(v.offsets[a], v.offsets[b]) })
	done, total := 0, float64(s.size)
	for entries := range slices.Chunk(order, max(s.size/rounds, 2)) {
		offsets := make([]int, len(entries))
		for k, entry := range entries {
			offsets[k] = v.offsets[entry]
		}
		v.release(offsets[0])
		err := s.job.Part(float64(done)/total, float64(done+len(entries))/total).Each("converting", len(s.batches), func(k int) error {
			part := make([]float64, len(entries))
			s.eachValid(k, values[starts[k]:], func(i int, dst []float64) {
				v.array.Gather(part, v.base(i), offsets)
				for k, entry := range entries {
					dst[entry] = part[k]
				}
			})
			return nil
		})
		if err != nil {
			return err
		}
		done += len(entries)
	}
	return nil
}
