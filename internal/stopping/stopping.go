// Package stopping decides when an iteration has ended. Runs judge their error
// by it, and the solver its gradient norm.
package stopping

import "math"

// Verdict is how an iteration stands. Its values are those of optim.Status.
type Verdict string

// The verdicts.
const (
	Running   Verdict = "running"
	Converged Verdict = "converged"
	Budget    Verdict = "budget"
	Stalled   Verdict = "stalled"
	Diverged  Verdict = "diverged"
)

// Rule follows a value that should fall. A limit left at zero does not apply.
type Rule struct {
	Tol     float64 // the value at which it has converged
	Ceiling float64 // the value above which it has diverged, as it has at NaN
	Budget  float64 // passes
	// It has stalled when Patience goes by on the caller's clock without the
	// value falling below Gain times its record.
	Patience, Gain float64

	record, recordAt float64
}

// BlowUp is how many times its first value an error must reach to have diverged.
const BlowUp = 1e8

// ForError returns the rule for a run whose error begins at first. With a
// tolerance, it has stalled when 40 passes take less than a tenth off its error.
func ForError(tol, budget, first float64) Rule {
	r := Rule{Tol: tol, Budget: budget, Ceiling: BlowUp * max(first, 1e-6), Gain: 0.9, record: first}
	if tol > 0 {
		r.Patience = 40
	}
	return r
}

// Restart makes a value the record, as at the start or after a change of parameter.
func (r *Rule) Restart(value, clock float64) { r.record, r.recordAt = value, clock }

// Observe makes a value the record if it is enough of a gain.
func (r *Rule) Observe(value, clock float64) {
	if value < r.Gain*r.record {
		r.Restart(value, clock)
	}
}

// Idle returns the time since the record.
func (r *Rule) Idle(clock float64) float64 { return clock - r.recordAt }

// Judge returns the verdict on the latest value.
func (r *Rule) Judge(value, clock, passes float64) Verdict {
	switch {
	case math.IsNaN(value) || r.Ceiling > 0 && value > r.Ceiling:
		return Diverged
	case r.Tol > 0 && value <= r.Tol:
		return Converged
	case r.Budget > 0 && passes >= r.Budget:
		return Budget
	case r.Patience > 0 && clock >= r.recordAt+r.Patience:
		return Stalled
	}
	return Running
}
