package optim

import (
	"math"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
)

var rsvAnchorSpec = Spec{
	Name: "rsv-anchor", Title: "rSV-Anchor",
	Help:     "Ours: SVRG with curvature from its own full gradients. It chooses its steps and inner length.",
	Params:   []Param{depthParam},
	Defaults: func(Problem) Params { return Params{"M": 8} },
	Hint:     illConditioned, Diagnostics: pairFacts, ExtraVectors: pairVectors,
	New: func(b Base) Method {
		return &rsvAnchor{
			quasiNewton: quasiNewton{Base: b}, trust: 1,
			last: b.Vector(), lastGradient: b.Vector(), centre: b.Vector(), model: b.Vector(),
		}
	},
}

// rsvAnchor takes its correction pairs from the full gradients that SVRG
// computes anyway, so they are exact and free. Each epoch jumps to the minimum
// over the span of those pairs, then runs a short SVRG loop from there. The
// pairs are those of R-SQN-VR (Kasai, Sato and Mishra 2018). docs/methods.md
// derives the rest.
type rsvAnchor struct {
	quasiNewton // its pairs are between successive anchors, at the latest

	// The latest anchor that was finite, and what is known there.
	last, lastGradient []float64
	lastValue          float64

	// The inner loop's anchor, and the gradient that the pairs predict there.
	centre, model []float64

	// What the run has measured: the greatest curvature, the curvature along its
	// path, and the standard deviation of one term's curvature.
	steepest, along, noise float64
	trust                  float64 // halved whenever the objective rises

	size, done, steps int // the inner loop's batch, and its progress
}

func (m *rsvAnchor) Step() {
	m.Begin()
	w := m.work
	if m.done < m.steps {
		m.done++
		grads := m.batchDifferences(m.size, m.X, m.centre)
		m.Move(-m.rate(), m.reduce(grads[0], grads[1], m.centre, m.model))
		return
	}
	m.FullGradient(false)
	epoch := m.progress.FullGradients
	if epoch > 1 {
		m.addAnchorPair()
	}
	copy(m.last, m.X)
	copy(m.lastGradient, m.Gradient)
	m.lastValue, m.done, m.steps = m.progress.Objective, 0, 0
	if m.progress.Gradient == 0 {
		return
	}
	unit := lengthUnit(&m.Base, m.X, m.progress.Gradient)
	if epoch&(epoch-1) == 0 { // the noise changes slowly
		m.probe(min(unit, m.progress.Gradient/curvedNorm(w.Manifold, m.Gradient)))
	}
	const reach = 0.7
	m.memory.minimise(w.step, m.model, m.Gradient, reach*unit)
	if curved := curvedNorm(w.Manifold, w.step); curved > reach {
		m.memory.minimise(w.step, m.model, m.Gradient, reach*geometry.Norm(w.step)/curved)
	}
	m.Move(1, w.step, m.model)
	copy(m.centre, m.X)
	m.schedule()
	m.Move(-m.rate(), m.model) // at the centre, ν needs no samples
}

// addAnchorPair makes a pair of the last anchor and the new one, and updates the
// estimates of curvature. If the new one is not finite, it goes back to the last.
func (m *rsvAnchor) addAnchorPair() {
	w, p := m.work, &m.progress
	if math.IsNaN(p.Objective - p.Objective + p.Gradient) {
		copy(m.X, m.last)
		copy(m.Anchor, m.last)
		copy(m.Gradient, m.lastGradient)
		p.Objective, p.Gradient, p.Pairs = m.lastValue, geometry.Norm(m.Gradient), 0
		m.memory.trim(0)
		m.trust /= 8
		return
	}
	if p.Objective > m.lastValue+1e-9*math.Abs(m.lastValue) {
		m.trust /= 2
	} else {
		m.trust = min(1, 1.4*m.trust)
	}
	s, y := w.step, m.lastGradient
	w.list = m.memory.appendVectors(w.of(y))
	w.Transport(m.last, m.X, w.list...)
	w.Log(s, m.X, m.last)
	linalg.Axpy(-1, m.Gradient, y)
	if length := geometry.Norm(s); length > 0 {
		m.along = geometry.Inner(s, y) / length / length
		m.steepest = max(0.9*m.steepest, geometry.Norm(y)/length)
	}
	m.addExactPair(s, y)
}

// probe measures the curvature down the gradient, and how it varies from one
// mini-batch to the next, with about a hundredth of a pass.
func (m *rsvAnchor) probe(unit float64) {
	const batches = 4
	offset := 1e-4 * unit
	w, size := m.work, min(m.samples/400+1, 256)
	near, sum, squares := m.centre, m.model, 0.0
	linalg.ScaleTo(w.step, -offset/m.progress.Gradient, m.Gradient)
	w.Exp(near, m.X, w.step)
	clear(sum)
	for range batches {
		grads := m.batchDifferences(size, near, m.X)
		gradAtNear, change := grads[0], grads[1]
		w.TransportAlong(m.X, w.step, w.of(change)...)
		linalg.Axpby(1/offset, gradAtNear, -1/offset, change)
		squares += geometry.Inner(change, change)
		linalg.Axpy(1, change, sum)
	}
	mean := geometry.Norm(sum) / batches
	m.noise = math.Sqrt(max(0, squares-batches*mean*mean) / (batches - 1) * float64(size))
	// The gradient's norm stands in if every sample looked at was flat.
	m.steepest = max(m.steepest, mean, m.progress.Gradient/(100*unit))
	if m.progress.FullGradients == 1 {
		m.along = geometry.Inner(sum, w.step) / (batches * offset)
	}
}

// longestRate is the largest stable step. A direction that the path has not
// tried may be steeper than any it has, and the noise hints at how much.
func (m *rsvAnchor) longestRate() float64 { return m.trust / max(m.steepest, m.noise/2) }

// schedule sizes the inner loop. Following the gradient flow for a time T with
// S samples adds noise of T·noise/√S times the distance covered, so T stops
// short of making that 1, or when the flow has come to rest.
func (m *rsvAnchor) schedule() {
	const reach, enough, atRest = 0.7, 0.05, 8
	samples, leastBatch := innerLoopLimits(m.problem)
	time := math.Inf(1)
	if m.along > 0 {
		needed := m.noise / (m.along * enough)
		samples, time = min(samples, max(samples/4, needed*needed)), atRest/m.along
	}
	time = min(time, reach*math.Sqrt(samples)/m.noise)
	if steps := min(math.Ceil(time*m.trust/m.longestRate()), samples/leastBatch); steps >= 2 {
		m.steps = int(steps)
		m.size = int(samples) / m.steps
	}
}

// rate falls like 1/k once the loop is near its minimum, which averages the noise.
func (m *rsvAnchor) rate() float64 {
	if m.along > 0 {
		return min(m.longestRate(), 2/(m.along*float64(m.done+2)))
	}
	return m.longestRate()
}

// InverseHessianRange is NaN, as the pairs give a subspace step and no H.
func (m *rsvAnchor) InverseHessianRange() (low, high float64) { return m.Base.InverseHessianRange() }

func (m *rsvAnchor) Metrics() Metrics { return m.pairCounts() }

func (m *rsvAnchor) Clone() Method {
	clone := *m
	clone.Detach(&clone.last, &clone.lastGradient, &clone.centre, &clone.model)
	return &clone
}
