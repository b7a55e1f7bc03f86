package objective

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
)

// Measure is a way to measure the error of a [Sum].
type Measure int

const (
	// Automatic is SquaredDistance, unless solves from two starts end at different
	// points, as they do under a symmetry. It is then RelativeGradient.
	Automatic Measure = iota
	// SquaredDistance is from the minimum that a full-batch solve finds.
	SquaredDistance
	// RelativeGradient is the gradient's squared norm, over that at the start. It
	// needs no reference solution, but takes a pass for each point.
	RelativeGradient
)

// ErrorFormula names the error that the latest call of [Sum.Gauge] chose.
func (s *Sum) ErrorFormula() string {
	switch {
	case s.Error != nil:
		return "your own measure"
	case s.byGradient.Load():
		return "|grad|² / |first grad|²"
	}
	return "dist(x, x*)²"
}

// Gauge implements [Problem], as Error and Measure say.
func (s *Sum) Gauge(options optim.Options) (Gauge, error) {
	if s.Error != nil {
		return s.Error, nil
	}
	minimum, err := s.reference(options)
	if stopped(options) {
		return nil, ErrStopped
	}
	if err != nil {
		return nil, err
	}
	s.byGradient.Store(minimum == nil)
	if minimum == nil {
		return s.gradientGauge(options)
	}
	var mu sync.Mutex
	m := s.Manifold()
	return func(x []float64) (float64, error) {
		mu.Lock()
		defer mu.Unlock()
		distance := m.Distance(x, minimum)
		return distance * distance, nil
	}, nil
}

// reference returns the point to measure distance from, or nil if the gradient is the measure.
func (s *Sum) reference(options optim.Options) ([]float64, error) {
	if s.Measure == RelativeGradient {
		return nil, nil
	}
	if s.Measure != Automatic && s.Measure != SquaredDistance {
		return nil, fmt.Errorf("unknown Measure %d: use Automatic, SquaredDistance or RelativeGradient", s.Measure)
	}
	best, err := s.solveFrom(s.start, options)
	if err != nil {
		return nil, err
	}
	if best.Status != optim.Converged {
		// Along a flat valley the gradient falls, and yet no one point is certified.
		if s.Measure == Automatic && best.Gradient < 1e-6*gradientNorm(s.Oracle(options), s.start) {
			return nil, nil
		}
		return nil, fmt.Errorf("no reference solution could be certified (%s, with gradient norm %.2g): "+
			"check the gradient with CheckGradient, or set Measure to RelativeGradient", best.Status, best.Gradient)
	}
	if s.Measure == Automatic {
		if other, err := s.hasOtherMinimum(best.Point, options); other || err != nil {
			return nil, err
		}
	}
	return best.Point, nil
}

// hasOtherMinimum reports whether a solve from a nudged start ends somewhere else.
func (s *Sum) hasOtherMinimum(minimum []float64, options optim.Options) (bool, error) {
	m := s.Manifold()
	length := max(m.Distance(s.start, minimum)/2, 1e-3*s.lengthUnit())
	nudge := randomTangent(rand.New(rand.NewPCG(2, 2)), m, s.start)
	linalg.Scale(length, nudge)
	start := s.Start(0)
	m.Exp(start, start, nudge)
	other, err := s.solveFrom(start, options)
	return other.Status == optim.Converged && m.Distance(other.Point, minimum) > 1e-6*length, err
}

// lengthUnit is the size of a long step from the start.
func (s *Sum) lengthUnit() float64 {
	if flat, ok := s.Manifold().(interface{ Magnitude(x []float64) float64 }); ok {
		return flat.Magnitude(s.start)
	}
	return 1
}

func (s *Sum) solveFrom(start []float64, options optim.Options) (optim.Solution, error) {
	moved := &Sum{terms: s.terms, manifold: s.manifold, start: start, term: s.term, scale: s.scale}
	method, err := optim.New("rlbfgs", moved, nil, options)
	if err != nil {
		return optim.Solution{}, err
	}
	defer method.Close()
	solver := optim.NewSolver(method, 0, referencePasses)
	for solver.Next() && !stopped(options) {
	}
	return solver.Best(), nil
}

func (s *Sum) gradientGauge(options optim.Options) (Gauge, error) {
	first := gradientNorm(s.Oracle(options), s.start)
	if stopped(options) {
		return nil, ErrStopped
	}
	if math.IsNaN(first - first) {
		return nil, fmt.Errorf("the gradient's norm at the start is %g: start where every term is finite", first)
	}
	// At a start that is already a solution, the gradient is mere rounding.
	first = cmp.Or(max(first, 1e-4*s.Scale().Curvature*s.lengthUnit()), 1)
	var oracles pool[optim.Oracle]
	return func(x []float64) (float64, error) {
		oracle := oracles.take(math.MaxInt)
		defer oracles.put(oracle)
		if *oracle == nil {
			*oracle = s.Oracle(optim.Options{Threads: options.Threads})
		}
		ratio := gradientNorm(*oracle, x) / first
		return ratio * ratio, nil
	}, nil
}

func gradientNorm(oracle optim.Oracle, x []float64) float64 {
	grad := make([]float64, len(x))
	oracle.Full(grad, x, false)
	return linalg.Norm(grad)
}
