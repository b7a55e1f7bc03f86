package optim

import (
	"errors"
	"math"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
)

// HessianOracle is the oracle of a problem that can approximate its inverse Hessian.
type HessianOracle interface {
	Oracle
	// InverseHessian returns an estimate made at x, in one pass.
	InverseHessian(x []float64) InverseHessian
}

// InverseHessian is a symmetric positive definite estimate, for use near one point.
type InverseHessian struct {
	// Apply multiplies v by it. The result need not be a tangent. Several
	// goroutines may call it at once.
	Apply func(v []float64)
	// Steps is how many steps it should serve, given what a new one costs.
	Steps int
}

// WarmStartOracle is the oracle of a problem with local minima, which knows a
// way to steer clear of them. The method newton begins with it.
type WarmStartOracle interface {
	Oracle
	// WarmStart replaces the problem's start x by a better one, and returns the passes that it took.
	WarmStart(x []float64) (passes int)
}

var newtonSpec = Spec{
	Name: "newton", Title: "Newton",
	Help:     "Full-batch L-BFGS that starts from the problem's own Hessian. Logistic regression and completion only.",
	Params:   []Param{depthParam},
	Requires: requireOracle[HessianOracle]("needs a problem that supplies its Hessian: try rlbfgs on this one"),
	Defaults: fullBatchDefaults,
	Hint:     illConditioned, Diagnostics: pairFacts, ExtraVectors: pairVectors,
	New: func(b Base) Method { return &newton{rlbfgs: newRLBFGS(b)} },
}

// requireOracle returns a [Spec.Requires] that asks for an oracle of one kind.
func requireOracle[T Oracle](complaint string) func(Problem) error {
	return func(p Problem) error {
		oracle := p.Oracle(Options{Threads: 1})
		defer oracle.Close()
		if _, ok := oracle.(T); !ok {
			return errors.New(complaint)
		}
		return nil
	}
}

// newton is rlbfgs with the problem's inverse Hessian in place of a multiple of
// the identity. Where that is exact and renewed at each step, it is Newton's method.
type newton struct {
	rlbfgs
	inverse InverseHessian // its Steps count down
}

func (m *newton) Step() {
	m.Begin()
	if oracle, ok := m.work.oracle.(WarmStartOracle); ok && m.progress.Steps == 1 {
		m.count(oracle.WarmStart(m.X)*m.samples, 1)
	}
	if !m.tryPoint() {
		return
	}
	if m.inverse.Steps--; m.inverse.Steps <= 0 {
		m.inverse = m.work.oracle.(HessianOracle).InverseHessian(m.X)
		m.count(m.samples, 0)
		m.keepPairs(0)
	}
	copy(m.trial, m.Gradient)
	if len(m.memory) == 0 {
		m.precondition(m.trial)
	} else {
		// The estimate is scaled to agree with the newest pair (Nocedal and Wright 2006, §7.2).
		newest, image := m.memory[len(m.memory)-1], m.work.step
		copy(image, newest.y)
		m.precondition(image)
		m.memory.firstLoop(m.trial)
		m.precondition(m.trial)
		linalg.Scale(newest.zy/geometry.Inner(newest.y, image), m.trial)
		m.memory.secondLoop(m.trial)
	}
	m.beginLine()
}

func (m *newton) precondition(v []float64) {
	m.inverse.Apply(v)
	m.work.Project(m.X, v)
}

// InverseHessianRange is not known, as the pairs do not describe the whole estimate.
func (m *newton) InverseHessianRange() (low, high float64) { return math.NaN(), math.NaN() }

func (m *newton) Metrics() Metrics { return m.pairCounts() }

func (m *newton) Clone() Method {
	return &newton{*m.rlbfgs.Clone().(*rlbfgs), m.inverse}
}
