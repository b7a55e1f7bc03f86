package parent

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

// oracle asks the parent for gradients. Where there is no answer, it gives NaN.
type oracle struct {
	problem *problem
	domain  *domain
	stop    <-chan struct{}

	text, data     []byte // of a request
	arrays, values []float64
}

func (p *problem) newOracle(options optim.Options) *oracle {
	d := p.objective.newDomain()
	return &oracle{problem: p, domain: d, stop: options.Stop, arrays: make([]float64, d.Size())}
}

func (o *oracle) Close() {}

func (o *oracle) Full(dst, x []float64, _ bool) float64 {
	if first := &o.problem.first; o.problem.reuseFirst && slices.Equal(x, first.x) {
		copy(dst, first.gradient)
		return first.value
	}
	value := o.evaluate(dst, x, nil)
	o.problem.latest.Store(&evaluation{x: slices.Clone(x), gradient: slices.Clone(dst), value: value})
	return value
}

func (o *oracle) Batch(dst, points [][]float64, batch []int) { o.request(dst, points, batch) }

// evaluate returns the mean of some terms at x, and sets dst to its gradient. A nil batch is all of them.
func (o *oracle) evaluate(dst, x []float64, batch []int) float64 {
	return o.request([][]float64{dst}, [][]float64{x}, batch)[0]
}

// request sends a step's points and its batch together. The values last until the next request.
func (o *oracle) request(dst, points [][]float64, batch []int) (values []float64) {
	o.values = slices.Grow(o.values[:0], len(points))[:len(points)]
	o.text = fmt.Appendf(o.text[:0], `{"kind":"gradients","points":%d,"batch":%d}`, len(points), len(batch))
	reply := o.ask(points, batch, len(points)*(1+len(o.arrays)))
	if reply == nil {
		linalg.Fill(o.values, math.NaN())
	} else {
		reply = readFloats(o.values, reply)
	}
	for k, x := range points {
		if reply != nil {
			reply = readFloats(o.arrays, reply)
			o.domain.gradient(dst[k], x, o.arrays)
		}
		// Outside its domain a function may have a finite gradient and no value.
		if !finite(o.values[k]) {
			linalg.Fill(dst[k], math.NaN())
		}
	}
	return o.values
}

// ownError returns the parent's own measure of a point.
func (o *oracle) ownError(x []float64) float64 {
	o.text = append(o.text[:0], `{"kind":"error"}`...)
	value := []float64{math.NaN()}
	if reply := o.ask([][]float64{x}, nil, 1); reply != nil {
		readFloats(value, reply)
	}
	return value[0]
}

// ask returns a reply of so many numbers, or nil if a point has blown up or the work has been stopped.
func (o *oracle) ask(points [][]float64, batch []int, numbers int) []byte {
	o.data = o.data[:0]
	for _, x := range points {
		if !o.domain.arrays(o.arrays, x) {
			return nil
		}
		o.data = appendFloats(o.data, o.arrays)
	}
	for _, i := range batch {
		o.data = binary.LittleEndian.AppendUint64(o.data, uint64(i))
	}
	return o.problem.objective.link.ask(o.stop, o.text, o.data, 8*numbers)
}
