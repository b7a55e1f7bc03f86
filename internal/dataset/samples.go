package dataset

import (
	"fmt"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/spd"
	"github.com/geotune/geotune/internal/dataset/table"
)

const (
	// batchValues is about how many values a worker takes at a time.
	batchValues = 1 << 17
	// maxPlaces is how many left-out samples a note lists.
	maxPlaces = 10
)

// samples is the samples of all the inputs, in order.
type samples struct {
	job      job.Job
	noun     string // "matrix", "trial" or "row"
	size     int    // values in a sample
	batches  []batch
	views    int
	verdicts []spd.Verdict // a row is Exact or NotFinite
	// misread says that the faults suggest a wrong layout, so that dropping them is bad advice.
	misread bool
}

// batch is the samples from lo up to hi of one view.
type batch struct {
	*view
	lo, hi int
	first  int       // the index of lo among all samples
	direct []float64 // the view's packed values, if it has them
}

func newSamples(j job.Job, noun string, views []*view) *samples {
	s := &samples{job: j, noun: noun, size: views[0].length(), views: len(views)}
	total := 0
	for _, v := range views {
		count, direct := v.count(), v.packed()
		step := max(batchValues/s.size, 1)
		if v.array.Stored != nil {
			step = count
		}
		for lo := 0; lo < count; lo += step {
			s.batches = append(s.batches, batch{v, lo, min(lo+step, count), total + lo, direct})
		}
		total += count
	}
	s.verdicts = make([]spd.Verdict, total)
	return s
}

// verdictsOf returns the part of s.verdicts that belongs to b.
func (s *samples) verdictsOf(b batch) []spd.Verdict { return s.verdicts[b.first:][:b.hi-b.lo] }

// check fills s.verdicts. Each batch gets a judge of its own.
func (s *samples) check(newJudge func(*view) func(sample []float64) spd.Verdict) error {
	return s.job.Each("checking", len(s.batches), func(k int) error {
		b := s.batches[k]
		judge, verdicts := newJudge(b.view), s.verdictsOf(b)
		var sample []float64
		if b.direct == nil {
			sample = make([]float64, s.size)
		}
		for i := b.lo; i < b.hi; i++ {
			if b.direct != nil {
				sample = b.direct[i*s.size:][:s.size]
			} else {
				b.read(sample, i)
			}
			verdicts[i-b.lo] = judge(sample)
		}
		return nil
	})
}

func countValid(verdicts []spd.Verdict) (n int) {
	for _, v := range verdicts {
		if v.Valid() {
			n++
		}
	}
	return n
}

// invalid returns the first few samples that failed, each as a batch of one.
func (s *samples) invalid(limit int) (found []batch) {
	for _, b := range s.batches {
		for i, v := range s.verdictsOf(b) {
			if !v.Valid() {
				if found = append(found, batch{view: b.view, lo: b.lo + i, first: b.first + i}); len(found) == limit {
					return found
				}
			}
		}
	}
	return found
}

// firstWhere returns the first sample whose verdict matches, as a batch of one.
func (s *samples) firstWhere(matches func(spd.Verdict) bool) (batch, bool) {
	for _, b := range s.batches {
		if i := slices.IndexFunc(s.verdictsOf(b), matches); i >= 0 {
			return batch{view: b.view, lo: b.lo + i, first: b.first + i}, true
		}
	}
	return batch{}, false
}

// place names the first sample of b, with its file if there are several.
func (s *samples) place(b batch) string {
	if s.views == 1 {
		return b.place(s.noun, b.lo)
	}
	return b.place(s.noun, b.lo) + " in " + b.name
}

// counts returns how many samples have each verdict.
func (s *samples) counts() (counts [spd.Indefinite + 1]int) {
	for _, v := range s.verdicts {
		counts[v]++
	}
	return counts
}

// faults counts the invalid samples by cause, as in "2 singular, 1 all zero".
func (s *samples) faults() string {
	var parts []string
	for v, n := range s.counts() {
		if n > 0 && !spd.Verdict(v).Valid() {
			parts = append(parts, fmt.Sprintf("%d %s", n, spd.Verdict(v)))
		}
	}
	return strings.Join(parts, ", ")
}

// droppedNote says which samples --drop-invalid leaves out.
func (s *samples) droppedNote() string {
	dropped := len(s.verdicts) - countValid(s.verdicts)
	var places []string
	for _, b := range s.invalid(maxPlaces) {
		places = append(places, s.place(b))
	}
	list := table.List(places, maxPlaces)
	if dropped > maxPlaces {
		list += fmt.Sprintf(" and %d more", dropped-maxPlaces)
	}
	return fmt.Sprintf("left out %d of %s (%s): %s", dropped, counted(len(s.verdicts), s.noun), s.faults(), list)
}

// runLength is how many values eachRun hands out at a time. It does not depend on the number of threads,
// so neither do sums over runs.
func runLength(size int) int { return max(batchValues/size, 64) * size }

// eachRun calls work in parallel on runs of whole samples.
func eachRun(j job.Job, stage string, values []float64, size int, work func(k int, run []float64)) error {
	length := runLength(size)
	return j.Each(stage, (len(values)+length-1)/length, func(k int) error {
		work(k, values[k*length:min((k+1)*length, len(values))])
		return nil
	})
}

// counted is n with its noun, as in "1 matrix" and "3 matrices".
func counted(n int, noun string) string {
	if stem, ok := strings.CutSuffix(noun, "matrix"); ok && n != 1 {
		return fmt.Sprintf("%d %smatrices", n, stem)
	}
	return fmt.Sprintf("%d %s", n, table.Plural(noun, n))
}
