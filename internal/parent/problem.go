package parent

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
)

// problem is the parent's objective with a start. It is an [objective.Problem].
type problem struct {
	objective *Objective
	domain    *domain // not for use in runs, which each have their own
	stop      <-chan struct{}

	first evaluation // at the start
	// reuseFirst spares a run its first pass. It is for a run whose seconds are not compared with others'.
	reuseFirst bool
	// latest is the last full gradient of any run, which makes the error free at an anchor.
	latest atomic.Pointer[evaluation]
	scale  func() optim.Scale
}

// evaluation is the objective on all the samples at a point.
type evaluation struct {
	x, gradient []float64
	value       float64
}

func (p *problem) begin(start []float64) error {
	oracle := p.newOracle(optim.Options{Stop: p.stop})
	p.first = evaluation{x: start, gradient: make([]float64, len(start))}
	p.first.value = oracle.Full(p.first.gradient, start, false)
	p.scale = sync.OnceValue(func() optim.Scale {
		return objective.EstimateScale(p.Manifold(), start, p.Samples(), oracle)
	})
	if norm := geometry.Norm(p.first.gradient); !finite(p.first.value) || !finite(norm) {
		return fmt.Errorf("at the start the objective is %g and its gradient's norm is %g: "+
			"give an x0 where both are finite, and look for NaN in the data", p.first.value, norm)
	}
	return nil
}

func (p *problem) Manifold() geometry.Manifold { return p.domain.Clone() }
func (p *problem) Samples() int                { return p.objective.declared.Samples }
func (p *problem) Weights() []float64          { return nil }
func (p *problem) Start(uint64) []float64      { return slices.Clone(p.first.x) }
func (p *problem) Scale() optim.Scale          { return p.scale() }

func (p *problem) Oracle(options optim.Options) optim.Oracle { return p.newOracle(options) }

// CostlyCalls asks the methods for fewer and larger batches.
func (p *problem) CostlyCalls() bool { return true }

// GradientUnit makes a solver's tolerance relative to the gradient at the start.
func (p *problem) GradientUnit(float64) float64 { return geometry.Norm(p.first.gradient) }

// ErrorFormula says what the gauge measures.
func (p *problem) ErrorFormula() string {
	if p.objective.declared.Error {
		return "the script's error(x)"
	}
	return "‖∇f(x)‖² / ‖∇f(x₀)‖²"
}

// Gauge needs no reference solution, so it is true whatever symmetries the objective has.
func (p *problem) Gauge(options optim.Options) (objective.Gauge, error) {
	var mu sync.Mutex
	oracle := p.newOracle(options)
	measure := func(x []float64) float64 {
		mu.Lock()
		defer mu.Unlock()
		if p.objective.declared.Error {
			return oracle.ownError(x)
		}
		return p.relativeGradient(oracle, x)
	}
	// A new run is measured while the screen waits, so that must not ask the parent.
	atStart := measure(p.first.x)
	if !finite(atStart) || atStart < 0 {
		return nil, fmt.Errorf("the error at the start is %g: error(x) must be finite, and fall towards zero", atStart)
	}
	return func(x []float64) (float64, error) {
		if slices.Equal(x, p.first.x) {
			return atStart, nil
		}
		value := measure(x)
		select {
		case <-options.Stop:
			return value, objective.ErrStopped
		default:
			return value, nil
		}
	}, nil
}

func (p *problem) relativeGradient(oracle *oracle, x []float64) float64 {
	known := p.latest.Load()
	if slices.Equal(x, p.first.x) {
		known = &p.first
	} else if !slices.Equal(x, known.x) {
		known = &evaluation{gradient: make([]float64, len(x))}
		oracle.Full(known.gradient, x, false)
	}
	norm := geometry.Norm(known.gradient)
	if norm == 0 {
		return 0
	}
	return math.Pow(norm/p.GradientUnit(0), 2)
}

// digest identifies the objective by its numbers at the start and at a point
// nearby, where a penalty that vanishes at the start shows. It keeps only the
// digits that do not depend on the parent's arithmetic.
func (p *problem) digest(stop <-chan struct{}) string {
	oracle := p.newOracle(optim.Options{Stop: stop})
	start := p.first.x
	direction := normals(rand.New(rand.NewPCG(1, 2)), len(start))
	p.domain.Project(start, direction)
	linalg.Scale(0.1/geometry.Norm(direction), direction)
	nearby := slices.Clone(start)
	p.domain.Exp(nearby, start, direction)
	gradient := make([]float64, len(start))
	numbers := []float64{
		p.first.value, geometry.Norm(p.first.gradient),
		oracle.evaluate(gradient, nearby, spreadBatch(p.Samples())), geometry.Norm(gradient),
	}
	if p.objective.declared.Error {
		numbers = append(numbers, oracle.ownError(nearby))
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%s %.8e", p.domain, numbers))
	return fmt.Sprintf("%x", sum[:16])
}
