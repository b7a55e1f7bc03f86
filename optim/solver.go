package optim

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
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
	budget    float64
	best      Solution
	gradient  []float64 // at the best point

	// milestone is the last gradient norm that counted as progress, and idle is
	// the number of full gradients since.
	milestone float64
	idle      int
	probes    float64 // passes spent on measuring rounding
}

// NewSolver returns a solver that converges when the gradient norm is at most
// the tolerance, or is nothing but rounding. For an eigenvector problem the
// tolerance is relative to the eigenvalue. The budget is in passes.
func NewSolver(m Method, tolerance, budget float64) *Solver {
	return &Solver{
		method: m, tolerance: tolerance, budget: budget, milestone: math.Inf(1),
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
	c := s.method.base()
	for seen, start := c.progress.FullGradients, c.progress.Passes; c.progress.FullGradients == seen; {
		if c.progress.Passes >= start+2 { // this method takes none by itself
			c.reanchor(false)
		} else {
			s.method.Step()
		}
	}
	s.consider(c)
	s.best.Status = s.judge(c)
	s.best.Passes = c.progress.Passes + s.probes
	return s.best.Status == Running
}

// consider keeps the new anchor if its objective is clearly lower, or is level
// and its gradient smaller.
func (s *Solver) consider(c *core) {
	s.idle++
	value, norm := c.progress.Objective, c.progress.Gradient
	slack := 1e-6*math.Abs(s.best.Objective) + 1e-6*s.best.Gradient
	lower := s.gradient == nil || value < s.best.Objective-slack
	if math.IsNaN(value+norm) || !lower && !(value <= s.best.Objective+slack && norm < s.best.Gradient) {
		return
	}
	if lower || norm < s.milestone/2 {
		s.milestone, s.idle = norm, 0
	}
	s.best.Point, s.gradient = slices.Clone(c.anchor), append(s.gradient[:0], c.gradient...)
	s.best.Objective, s.best.Gradient = value, norm
}

func (s *Solver) judge(c *core) Status {
	const patience = 128
	unit := 1.0
	if _, isMoment := c.work.oracle.(MomentOracle); isMoment {
		unit = math.Abs(s.best.Objective)
	}
	// Probes come after 2, 4, 8… idle gradients, and only when the gradient is
	// small, so they cost little.
	probe := s.idle >= 2 && s.idle&(s.idle-1) == 0 && s.best.Gradient < 1e-2*max(unit, math.Abs(s.best.Objective))
	switch {
	case s.gradient == nil:
		return Failed
	case s.best.Gradient <= s.tolerance*unit, probe && s.best.Gradient <= 3*s.rounding(c):
		return Converged
	case math.IsNaN(linalg.Dot(c.x, c.x)):
		return Diverged
	case s.idle >= patience:
		return Stalled
	case c.progress.Passes+s.probes >= s.budget:
		return Budget
	}
	return Running
}

// rounding measures the noise in the best point's gradient, as its change under
// a move of a few units in the last place. In few dimensions that move can round
// away, so the curvature gives a floor.
func (s *Solver) rounding(c *core) float64 {
	w, rng := c.work, rand.New(rand.NewPCG(1, 1))
	nudge, moved := c.vector(), c.vector()
	for i := range nudge {
		nudge[i] = rng.NormFloat64()
	}
	w.Project(s.best.Point, nudge)
	linalg.Scale(0x1p-51, nudge)
	w.Exp(moved, s.best.Point, nudge)
	w.oracle.Full(nudge, moved, false)
	s.probes++
	linalg.Axpy(-1, s.gradient, nudge)
	curvature := 2 * math.Abs(s.best.Objective)
	if _, isMoment := w.oracle.(MomentOracle); !isMoment {
		curvature = c.problem.Scale().Curvature
	}
	return max(geometry.Norm(nudge), 0x1p-52*curvature)
}
