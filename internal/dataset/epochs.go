package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/spd"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
)

// signals is an input divided into trials. Its offsets are those of each channel's first value.
type signals struct {
	*view
	channelAxis int
	times       []int // the offsets within a channel
}

// signalsOf finds the channels and times on the axes that the layout names, or else on the last two.
func signalsOf(in *input, l layout) (*signals, error) {
	channel, time, ok := cmp.Or(l, stack).axes(len(in.shape))
	if !ok {
		return nil, fmt.Errorf("the layout %s does not fit %s values", l, in.size())
	}
	along := func(axis int) []int {
		if axis == len(in.shape)-1 {
			return rows(in).offsets
		}
		return array.Offsets(in.shape[axis:axis+1], in.strides[axis:axis+1])
	}
	v := &view{input: in, grid: without(in.shape, channel, time), strides: without(in.strides, channel, time), offsets: along(channel)}
	if v.n = len(v.offsets); len(v.grid) == 0 {
		v.grid, v.strides = []int{1}, []int{0}
	}
	return &signals{v, channel, along(time)}, nil
}

// covariances replaces the input's signals by the covariance of each trial.
func (l *loader) covariances(j job.Job, in *input) (*view, error) {
	s, err := signalsOf(in, layout(l.Layout))
	if err != nil {
		return nil, err
	}
	if err := l.checkAxes(s); err != nil {
		return nil, err
	}
	result, stored := &array.Array{Shape: []int{s.n, s.n}, Type: array.Float64}, matrix
	if len(in.shape) > 2 {
		result.Shape, stored = append(s.grid, s.n, s.n), stack
	}
	if in.complex {
		result.Type = array.Complex128
	}
	if err := sysmem.Check("one trial", float64(result.Type.Size)*float64(s.n)*float64(len(s.times))); err != nil {
		return nil, err
	}
	if result.Block, err = store.New("the trials' covariances", s.count()*s.n*s.n*result.Type.Size); err != nil {
		return nil, err
	}
	result.Data = result.Block.Data
	step := max(8*batchValues/(s.n*len(s.times)), 1)
	err = j.Each("taking covariances", (s.count()+step-1)/step, func(k int) error {
		return l.estimate(j, s, k*step, min((k+1)*step, s.count()), store.Floats(result.Data))
	})
	if err != nil {
		return nil, errors.Join(err, result.Block.Close())
	}
	in.notes = append(in.notes, remedy.Notef("took the covariance of each trial, about its own mean: %s", s.describe()))
	if s.channelAxis == 1 {
		in.channels = in.names()
	} else if in.sideways != nil {
		in.channels = in.sideways.Names
	}
	in.close(nil)
	in.array, in.shape, in.strides = result, result.Shape, result.Strides()
	in.columns, in.table, in.sideways = nil, nil, nil
	return stored.view(in, s.n), nil
}

func (s *signals) describe() string {
	return fmt.Sprintf("%s of %s × %s", counted(s.count(), "trial"), counted(s.n, "channel"), counted(len(s.times), "time"))
}

// estimate writes the covariances of the trials from lo up to hi to their places in values.
func (l *loader) estimate(j job.Job, s *signals, lo, hi int, values []float64) error {
	n, rule := s.n, shrinkRules[l.ShrinkBy]
	trial, m := spd.NewTrial(n, len(s.times), s.complex), make([]float64, n*n)
	for i := lo; i < hi; i++ {
		for c, offset := range s.offsets {
			if s.array.Gather(trial.Real[c], s.base(i)+offset, s.times); s.complex {
				s.array.GatherImag(trial.Imag[c], s.base(i)+offset, s.times)
			}
		}
		shrinkage, err := trial.Estimate(j.Context, rule, l.shrinkage().ToDiagonal)
		if err != nil {
			return err
		}
		for k, c := range trial.Covariance {
			m[k] = real(c)
		}
		if trace := traceOf(m, n); rule != spd.Plain && trace > 0 && !math.IsInf(trace, 0) {
			l.shrunk.add(shrinkage, m, n)
			shrinkage.Prepare(m, n)
		}
		if !s.complex {
			copy(values[i*n*n:], m)
			continue
		}
		for k, c := range trial.Covariance {
			values[2*(i*n*n+k)], values[2*(i*n*n+k)+1] = m[k], (1-shrinkage.Amount)*imag(c)
		}
	}
	return nil
}

func traceOf(m []float64, n int) (trace float64) {
	for i := range n {
		trace += m[i*n+i]
	}
	return trace
}

// checkAxes refuses signals that can give no definite covariance, and warns if they may lie along other axes.
func (l *loader) checkAxes(s *signals) error {
	times, reading := len(s.times), fmt.Sprintf("the %s values were read as %s", s.size(), s.describe())
	if times == s.n && s.n > 1 {
		square := stack
		if len(s.shape) == 2 {
			square = matrix
		}
		if n := square.dim(s.input); n > 0 && n <= maxMatrixDim && newCandidate(square.view(s.input, n)).symmetric() {
			return errors.New("these are symmetric matrices already, not signals; leave out --epochs")
		}
	}
	var other remedy.Note
	if l.Layout == "" && !s.transposed && (times <= s.n || s.fromMATLAB && !s.stacked && len(s.shape) == 3 && s.shape[0] < s.n) {
		other = remedy.Notef("; %s", otherAxes(s.input))
	}
	switch {
	case times < 2:
		return remedy.Errorf("%s, and a covariance needs two times or more%s", reading, other)
	case s.n > maxMatrixDim:
		return remedy.Errorf("%s, so %w%s", reading, errTooLarge(s.n), other)
	case 4*times < s.n && !other.IsZero() && !l.shrinks():
		// The axes are then far likelier to be wrong, so no amount of shrinkage is offered.
		return remedy.Errorf("%s, which is far too few times for a definite covariance%s; "+
			"if it is right, it needs --shrink, as a number or auto", reading, other)
	case times <= s.n && !l.shrinks():
		return remedy.Errorf("%s, which is too few times for a definite covariance%s; if it is right, use %s",
			reading, other, remedy.Flags("--shrink", "auto"))
	case !other.IsZero():
		s.notes = append(s.notes, remedy.Warningf("%s%s", reading, other))
	}
	return nil
}

// otherAxes recommends the flags for signals whose times are on the last axis but one. They follow any given.
func otherAxes(in *input, given ...string) remedy.Note {
	flags := func(more ...string) remedy.Note { return remedy.Flags(slices.Concat(given, more)...) }
	last := len(in.shape) - 1
	if last == 1 {
		return remedy.Notef("if each row is a time, use %s", flags("--transpose"))
	}
	advice := remedy.Notef("for trials × times × channels use %s", flags("--layout", string(onAxes(last, last-1))))
	if last == 2 {
		advice = remedy.Notef("for channels × times × trials, as in EEGLAB, use %s, and %s",
			flags("--layout", string(matlab)), advice)
	}
	return advice
}

// epochsHint is a suffix for the refusal of an array that has the shape of recordings, not of matrices.
func epochsHint(in *input) remedy.Note {
	last := len(in.shape) - 1
	switch {
	case last < 2 || min(in.shape[last-1], in.shape[last]) < 2 || in.shape[last-1] == in.shape[last]:
		return remedy.Note{}
	case in.shape[last-1] < in.shape[last]:
		return remedy.Notef("; if these are trials × channels × times, %s takes their covariances",
			remedy.Flags("--epochs"))
	}
	return remedy.Notef("; if these are signals, %s", otherAxes(in, "--epochs"))
}
