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

// core is the state that every method has.
type core struct {
	spec    Spec
	problem Problem
	samples int
	params  Params
	options Options

	x []float64
	// The latest point whose full gradient is known, and that gradient.
	anchor, gradient []float64

	rng        rand.PCG
	cumulative []float64 // running sums of the weights, shared between clones
	reads      int64
	progress   Progress

	work *workspace
}

// workspace is what a step needs and no state depends on.
type workspace struct {
	geometry.Manifold
	oracle Oracle
	batches
	// grads receives Oracle.Batch; step is the move being built.
	grads [3][]float64
	step  []float64
	// list passes vectors through interfaces without allocating.
	list [][]float64
}

func newCore(spec Spec, p Problem, params Params, options Options) core {
	x := p.Start(options.Seed)
	c := core{
		spec: spec, problem: p, samples: p.Samples(), params: params, options: options,
		x: x, anchor: slices.Clone(x), gradient: make([]float64, len(x)),
		rng:      *rand.NewPCG(options.Seed, 0x6261746368),
		progress: Progress{Objective: math.NaN(), Gradient: math.NaN(), Gap: math.NaN()},
	}
	if weights := p.Weights(); weights != nil {
		c.cumulative = floats.CumSum(make([]float64, len(weights)), weights)
	}
	return c
}

func (c *core) base() *core        { return c }
func (c *core) Point() []float64   { return c.x }
func (c *core) Progress() Progress { return c.progress }

func (c *core) InverseHessianRange() (low, high float64) { return math.NaN(), math.NaN() }

func (c *core) Set(name string, value float64) error {
	if err := c.spec.Check(name, value); err != nil {
		return err
	}
	c.params[name] = value
	return nil
}

func (c *core) Close() {
	if c.work != nil {
		c.work.oracle.Close()
		c.work = nil
	}
}

// detach ends a shallow copy's sharing with its original, in the core and in
// the method's own vectors.
func (c *core) detach(vectors ...*[]float64) {
	c.params, c.work = maps.Clone(c.params), nil
	for _, v := range append(vectors, &c.x, &c.anchor, &c.gradient) {
		*v = slices.Clone(*v)
	}
}

func (c *core) vector() []float64 { return make([]float64, len(c.x)) }

// begin opens a step.
func (c *core) begin() *workspace {
	if c.work == nil {
		c.work = &workspace{
			Manifold: c.problem.Manifold(), oracle: c.problem.Oracle(c.options),
			grads: [3][]float64{c.vector(), c.vector(), c.vector()}, step: c.vector(),
		}
	}
	c.progress.Steps++
	return c.work
}

// of returns its arguments in a list that lasts until the next call.
func (w *workspace) of(vectors ...[]float64) [][]float64 {
	w.list = append(w.list[:0], vectors...)
	return w.list
}

// count records that some samples were read, for gradients at some points.
func (c *core) count(samples, points int) {
	c.reads += int64(samples)
	c.progress.Passes = float64(c.reads) / float64(c.samples)
	c.progress.Evaluations += int64(samples * points)
}

// reanchor takes the full gradient at x. revisit says that mini-batches will be
// evaluated there.
func (c *core) reanchor(revisit bool) {
	copy(c.anchor, c.x)
	c.anchored(c.work.oracle.Full(c.gradient, c.x, revisit))
	c.count(c.samples, 1)
}

// anchored records the objective that goes with a new anchor and gradient.
func (c *core) anchored(objective float64) {
	c.progress.FullGradients++
	c.progress.Objective, c.progress.Gradient = objective, geometry.Norm(c.gradient)
}

func (c *core) batchSize() int { return min(int(c.params["batch"]), c.samples) }

// sample draws a mini-batch with replacement, and leaves its mean gradient at
// each point in grads. With several points only their differences count: each
// may lack the first one's gradient, transported.
func (c *core) sample(size int, points ...[]float64) {
	w := c.work
	c.drawBatch(size)
	if oracle, ok := w.oracle.(changeOracle); ok && len(points) > 1 {
		clear(w.grads[0])
		oracle.Changes(w.grads[1:len(points)], points[0], w.of(points[1:]...), w.batch, w.next)
	} else {
		w.oracle.Batch(w.grads[:len(points)], w.of(points...), w.batch)
	}
	c.count(size, len(points))
}

// reduced returns the variance-reduced gradient ν = ∇f_I(x) − Γ(∇f_I(a) − g)
// in grads[1], after a sample at x and a. g is the gradient at a.
func (c *core) reduced(a, g []float64) []float64 {
	w := c.work
	nu := w.grads[1]
	linalg.Axpy(-1, g, nu)
	w.Transport(a, c.x, w.of(nu)...)
	linalg.Axpby(1, w.grads[0], -1, nu)
	return nu
}

// move follows the geodesic of a step, taking some tangents along. The step
// itself is not changed, so it must not be among them.
func (c *core) move(step []float64, carried [][]float64) {
	c.progress.StepLength = geometry.Norm(step)
	if len(carried) > 0 {
		c.work.TransportAlong(c.x, step, carried...)
	}
	c.work.Exp(c.x, c.x, step)
}

// descend moves by −rate·direction.
func (c *core) descend(rate float64, direction []float64) {
	linalg.ScaleTo(c.work.step, -rate, direction)
	c.move(c.work.step, nil)
}

// remember offers a pair to a memory of depth M, and reports whether it was kept.
func (c *core) remember(m *memory, z, y []float64) bool {
	kept := m.add(z, y, int(c.params["M"]))
	if kept {
		c.progress.Kept++
	} else {
		c.progress.Skipped++
	}
	c.progress.Pairs = len(*m)
	return kept
}

// rememberOrForget is for exact pairs. If one has no positive curvature, the
// older ones describe somewhere else.
func (c *core) rememberOrForget(m *memory, z, y []float64) {
	if !c.remember(m, z, y) {
		m.trim(0)
		c.progress.Pairs = 0
	}
}

// epoch counts down the N/batch inner steps between two full gradients.
type epoch struct{ unread int }

// next reports whether an inner step of this size is due. If not, the caller
// takes a full gradient, and a new epoch begins.
func (e *epoch) next(size, samples int) bool {
	if e.unread < size {
		e.unread = samples
		return false
	}
	e.unread -= size
	return true
}
