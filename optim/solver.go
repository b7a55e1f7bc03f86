package optim

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/stopping"
)

// Status is how a run stands.
type Status string

// A run is Running until it ends in one of the other ways.
const (
	Running   Status = "running"
	Converged Status = "converged" // it reached the tolerance
	Budget    Status = "budget"    // it used all its passes
	Stalled   Status = "stalled"   // it stopped improving
	Diverged  Status = "diverged"  // it blew up
	Failed    Status = "failed"    // the problem or the method raised an error
)

// Solution is the best point that a [Solver] has evaluated.
type Solution struct {
	Point     []float64
	Objective float64
	Gradient  float64 // its norm
	Passes    float64
	Status    Status
}

// Solver drives a method to a minimum, judging it by gradients alone.
type Solver struct {
	method    Method
	tolerance float64
	best      Solution
	gradient  []float64 // at the best point

	// rule follows the best gradient norm. Its clock counts full gradients.
	rule   stopping.Rule
	clock  float64
	probes float64 // passes spent on checking for convergence
	// unsettled says that the best point has failed [Solver.settled].
	unsettled bool
}

// NewSolver returns a solver that converges when the gradient norm is at most
// the tolerance, or is at the level of rounding. For an eigenvector problem the
// tolerance is relative to the eigenvalue; see [Problem] for others. The budget is in passes.
//
// A method that does not embed [Base] must report its full gradients in its
// [Progress], and be at their point when it does.
func NewSolver(m Method, tolerance, budget float64) *Solver {
	return &Solver{
		method: m, tolerance: tolerance,
		// A budget of zero is spent at once here, but endless in a Rule.
		rule: stopping.Rule{Budget: max(budget, math.SmallestNonzeroFloat64), Patience: 128, Gain: 0.5},
		best: Solution{Point: slices.Clone(m.Point()), Objective: math.NaN(), Gradient: math.NaN(), Status: Running},
	}
}

// Best returns the best point so far. Later steps do not change it.
func (s *Solver) Best() Solution { return s.best }

// Next runs to the next full gradient, and reports whether to go on.
func (s *Solver) Next() bool {
	if s.best.Status != Running {
		return false
	}
	first := s.method.Progress()
	for p := first; p.FullGradients == first.FullGradients && p.Passes < first.Passes+2; p = s.method.Progress() {
		s.method.Step()
	}
	b, own := stateOf(s.method)
	if !own {
		defer b.Close()
	}
	if b.progress.FullGradients == first.FullGradients && b.problem != nil { // this method takes none by itself
		b.FullGradient(false)
		if !own {
			s.probes++
		}
	}
	s.consider(b)
	s.best.Status = s.judge(b)
	s.best.Passes = s.method.Progress().Passes + s.probes
	return s.best.Status == Running
}

// stateOf returns a method's own Base, or else a stand-in: its clone's, if it
// wraps another method, or one with its point and progress and no problem.
func stateOf(m Method) (b *Base, own bool) {
	type embedder interface{ base() *Base }
	if e, ok := m.(embedder); ok {
		return e.base(), true
	}
	if e, ok := m.Clone().(embedder); ok {
		return e.base(), false
	}
	return &Base{X: m.Point(), Anchor: m.Point(), Gradient: m.Point()[:0], progress: m.Progress()}, false
}

func (s *Solver) found() bool { return !math.IsNaN(s.best.Objective) }

// consider keeps the new anchor if its objective is clearly lower, or is level
// and its gradient smaller.
func (s *Solver) consider(b *Base) {
	s.clock++
	value, norm := b.progress.Objective, b.progress.Gradient
	slack := 1e-6*math.Abs(s.best.Objective) + 1e-6*s.best.Gradient
	lower := !s.found() || value < s.best.Objective-slack
	if math.IsNaN(value+norm) || !lower && !(value <= s.best.Objective+slack && norm < s.best.Gradient) {
		return
	}
	if lower {
		s.rule.Restart(norm, s.clock)
	}
	s.rule.Observe(norm, s.clock)
	s.best.Point, s.gradient = slices.Clone(b.Anchor), append(s.gradient[:0], b.Gradient...)
	s.best.Objective, s.best.Gradient = value, norm
	s.unsettled = false
}

func (s *Solver) judge(b *Base) Status {
	unit, idle := gradientUnit(b, s.best.Objective), int(s.rule.Idle(s.clock))
	// Probes come after 2, 4, 8… idle gradients, and only when the gradient is
	// small, so they cost little.
	probe := b.problem != nil && idle >= 2 && idle&(idle-1) == 0 && s.best.Gradient < 1e-2*max(unit, math.Abs(s.best.Objective))
	switch {
	case !s.found():
		return Failed
	case (s.best.Gradient <= s.tolerance*unit || probe && s.best.Gradient <= 3*s.rounding(b)) && s.settled(b, unit):
		return Converged
	case math.IsNaN(linalg.Dot(b.X, b.X)):
		return Diverged
	}
	return Status(s.rule.Judge(s.best.Gradient, s.clock, b.progress.Passes+s.probes))
}

// rounding measures the noise in the best point's gradient, as its change under
// a move of a few units in the last place. On a curved manifold that move can round
// away, so the curvature gives a floor.
func (s *Solver) rounding(b *Base) float64 {
	w, rng := b.workspace(), rand.New(rand.NewPCG(1, 1))
	nudge, moved := b.Vector(), b.Vector()
	for i := range nudge {
		nudge[i] = rng.NormFloat64()
	}
	w.Project(s.best.Point, nudge)
	floor := 0.0
	if _, flat := b.Manifold().(*geometry.Euclidean); flat { // each coordinate may have its own unit
		for i, x := range s.best.Point {
			nudge[i] = math.Copysign(0x1p-50*x, nudge[i])
		}
	} else {
		length := lengthUnit(b, s.best.Point, s.best.Gradient)
		linalg.Scale(0x1p-51*length, nudge)
		floor = 0x1p-52 * length * roughCurvature(b, s.best.Objective)
	}
	w.Exp(moved, s.best.Point, nudge)
	w.oracle.Full(nudge, moved, false)
	s.probes++
	linalg.Axpy(-1, s.gradient, nudge)
	return max(geometry.Norm(nudge), floor)
}

// settled reports whether a Newton step from the best point would gain next to
// nothing. A column in large units can hide the others in the gradient's norm,
// but not in that gain. It is true if the problem has no Hessian to ask.
func (s *Solver) settled(b *Base, unit float64) bool {
	const margin, finest = 100, 1e-13
	if b.problem == nil || s.unsettled {
		return !s.unsettled
	}
	tolerance := max(s.tolerance, finest)
	size := math.Abs(s.best.Objective)
	oracle, hasHessian := b.workspace().oracle.(HessianOracle)
	if !hasHessian || s.best.Gradient <= margin*tolerance*size {
		return true
	}
	step := slices.Clone(s.gradient)
	oracle.InverseHessian(s.best.Point).Apply(step)
	s.probes++
	s.unsettled = linalg.Dot(step, s.gradient) > tolerance*tolerance*unit+finest*size
	return !s.unsettled
}
