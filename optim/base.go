package optim

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
)

// Base is the state that every method has: the iterate, the parameters, the
// random numbers and the counters. A type that embeds it needs only Step and
// Clone to be a [Method]. [Spec.New] is handed one.
type Base struct {
	// X is the iterate.
	X []float64
	// Anchor is the latest point whose full gradient is known, and Gradient is that gradient.
	Anchor, Gradient []float64
	// Params holds the values in force. Read them at each step, as a user can change them.
	Params Params

	spec    Spec
	problem Problem
	samples int
	options Options

	rng        rand.PCG
	cumulative []float64 // running sums of the weights, shared between clones
	reads      int64
	unread     int // samples left in this epoch
	progress   Progress

	work *workspace
}

// workspace is the scratch memory of a step. No state depends on it.
type workspace struct {
	geometry.Manifold
	oracle Oracle
	batches
	grads [][]float64 // of the latest mini-batch
	step  []float64
	// list passes vectors through interfaces without allocating.
	list [][]float64
}

func newBase(spec Spec, p Problem, params Params, options Options) Base {
	x := p.Start(options.Seed)
	b := Base{
		X: x, Anchor: slices.Clone(x), Gradient: make([]float64, len(x)), Params: params,
		spec: spec, problem: p, samples: p.Samples(), options: options,
		rng:      *rand.NewPCG(options.Seed, 0x6261746368),
		progress: Progress{Objective: math.NaN(), Gradient: math.NaN(), Gap: math.NaN()},
	}
	if weights := p.Weights(); weights != nil {
		b.cumulative = floats.CumSum(make([]float64, len(weights)), weights)
	}
	return b
}

// base lets [Solver] reach the Base that a method embeds.
func (b *Base) base() *Base { return b }

// Point implements [Method].
func (b *Base) Point() []float64 { return b.X }

// Progress implements [Method].
func (b *Base) Progress() Progress { return b.progress }

// InverseHessianRange implements [Method], for a method that holds no estimate.
func (b *Base) InverseHessianRange() (low, high float64) { return math.NaN(), math.NaN() }

// Set implements [Method].
func (b *Base) Set(name string, value float64) error {
	if err := b.spec.Check(name, value); err != nil {
		return err
	}
	b.Params[name] = value
	return nil
}

// Close implements [Method].
func (b *Base) Close() {
	if b.work != nil {
		b.work.oracle.Close()
		b.work = nil
	}
}

// Detach makes a shallow copy of a method independent of its original. Clone
// calls it on the copy, with the vectors that the method adds.
func (b *Base) Detach(vectors ...*[]float64) {
	b.Params, b.work = maps.Clone(b.Params), nil
	for _, v := range append(vectors, &b.X, &b.Anchor, &b.Gradient) {
		*v = slices.Clone(*v)
	}
}

// Problem returns the problem that the run solves.
func (b *Base) Problem() Problem { return b.problem }

// Manifold returns the run's own copy of the manifold.
func (b *Base) Manifold() geometry.Manifold { return b.workspace().Manifold }

// Vector returns a new zero vector, the size of a point or a tangent.
func (b *Base) Vector() []float64 { return make([]float64, len(b.X)) }

// workspace returns the scratch memory, allocating it if Close freed it.
func (b *Base) workspace() *workspace {
	if b.work == nil {
		b.work = &workspace{Manifold: b.problem.Manifold(), oracle: b.problem.Oracle(b.options), step: b.Vector()}
	}
	return b.work
}

// Begin counts a step. Every Step calls it first.
func (b *Base) Begin() {
	b.workspace()
	b.progress.Steps++
}

// of returns its arguments in a list that lasts until the next call.
func (w *workspace) of(vectors ...[]float64) [][]float64 {
	w.list = append(w.list[:0], vectors...)
	return w.list
}

// count records that some samples were read, for gradients at some points.
func (b *Base) count(samples, points int) {
	b.reads += int64(samples)
	b.progress.Passes = float64(b.reads) / float64(b.samples)
	b.progress.Evaluations += int64(samples * points)
}

// BatchSize is the parameter "batch", at most N. It is 1 for a method without one.
func (b *Base) BatchSize() int { return min(max(int(b.Params["batch"]), 1), b.samples) }

// InEpoch reports whether an inner step that reads so many samples is due, and
// counts it toward the epoch's N. If not, a new epoch begins, and the caller
// takes a full gradient.
func (b *Base) InEpoch(size int) bool {
	if b.unread < size {
		b.unread = b.samples
		return false
	}
	b.unread -= size
	return true
}

// FullGradient makes X the Anchor, and computes the Gradient there in one pass.
// revisit says that mini-batches will be evaluated at this anchor, so that the
// problem may keep its terms.
func (b *Base) FullGradient(revisit bool) {
	copy(b.Anchor, b.X)
	b.recordAnchor(b.workspace().oracle.Full(b.Gradient, b.X, revisit))
	b.count(b.samples, 1)
}

// recordAnchor records the objective that goes with a new Anchor and Gradient.
func (b *Base) recordAnchor(objective float64) {
	b.progress.FullGradients++
	b.progress.Objective, b.progress.Gradient = objective, geometry.Norm(b.Gradient)
}

// BatchGradients draws a mini-batch I with replacement, and returns ∇f_I at
// each point. The caller may change them; the next mini-batch overwrites them.
func (b *Base) BatchGradients(size int, points ...[]float64) [][]float64 {
	grads := b.openBatch(size, len(points))
	b.work.oracle.Batch(grads, b.work.of(points...), b.work.batch)
	return grads
}

// batchDifferences is BatchGradients, at two or three points, for a caller that
// only uses their differences. Each may lack the first one's gradient, transported.
func (b *Base) batchDifferences(size int, points ...[]float64) [][]float64 {
	w := b.workspace()
	oracle, ok := w.oracle.(changeOracle)
	if !ok {
		return b.BatchGradients(size, points...)
	}
	grads := b.openBatch(size, len(points))
	clear(grads[0])
	oracle.Changes(grads[1:], points[0], w.of(points[1:]...), w.batch, w.next)
	return grads
}

// openBatch draws and counts a mini-batch, and returns room for its gradients.
func (b *Base) openBatch(size, points int) [][]float64 {
	w := b.workspace()
	b.drawBatch(size)
	b.count(size, points)
	for len(w.grads) < points {
		w.grads = append(w.grads, b.Vector())
	}
	return w.grads[:points]
}

// ReducedGradient draws a mini-batch I, and returns SVRG's variance-reduced
// gradient at X, ν = ∇f_I(X) − Γ(∇f_I(Anchor) − Gradient), where Γ is parallel
// transport. The next mini-batch overwrites it.
func (b *Base) ReducedGradient(size int) []float64 {
	grads := b.batchDifferences(size, b.X, b.Anchor)
	return b.reduce(grads[0], grads[1], b.Anchor, b.Gradient)
}

// reduce turns gradAtAnchor into ν, and returns it. full is the full gradient at the anchor.
func (b *Base) reduce(gradAtX, gradAtAnchor, anchor, full []float64) []float64 {
	nu := gradAtAnchor
	linalg.Axpy(-1, full, nu)
	b.work.Transport(anchor, b.X, b.work.of(nu)...)
	linalg.Axpby(1, gradAtX, -1, nu)
	return nu
}

// Move follows the geodesic from X with velocity rate·direction, and transports
// some tangents, in place, to the new X. One of them may be direction.
func (b *Base) Move(rate float64, direction []float64, carried ...[]float64) {
	w := b.workspace()
	linalg.ScaleTo(w.step, rate, direction)
	b.progress.StepLength = geometry.Norm(w.step)
	if len(carried) > 0 {
		w.TransportAlong(b.X, w.step, w.of(carried...)...)
	}
	w.Exp(b.X, b.X, w.step)
}
