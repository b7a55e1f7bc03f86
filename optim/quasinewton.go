package optim

import (
	"fmt"
	"math"
)

var depthParam = Param{
	Name: "M", Label: "M", Kind: Integer, Min: 1, Max: 100,
	Help: "Correction pairs remembered. Lowering it drops the oldest.",
}

// quasiNewton is the base of the methods that hold the last M correction pairs.
type quasiNewton struct {
	Base
	memory memory
}

// addPair offers the memory a pair, and reports whether it was kept.
func (q *quasiNewton) addPair(z, y []float64) bool {
	kept := q.memory.add(z, y, int(q.Params["M"]))
	if kept {
		q.progress.Kept++
	} else {
		q.progress.Skipped++
	}
	q.progress.Pairs = len(q.memory)
	return kept
}

// addExactPair adds a pair of full gradients. There ⟨z,y⟩ ≤ 0 is not noise: it
// means that the Hessian has changed, so the older pairs are dropped.
func (q *quasiNewton) addExactPair(z, y []float64) {
	if !q.addPair(z, y) {
		q.keepPairs(0)
	}
}

// keepPairs drops all but the newest pairs.
func (q *quasiNewton) keepPairs(count int) {
	q.memory.trim(count)
	q.progress.Pairs = len(q.memory)
}

func (q *quasiNewton) Detach(vectors ...*[]float64) {
	q.Base.Detach(vectors...)
	q.memory = q.memory.clone()
}

func (q *quasiNewton) InverseHessianRange() (low, high float64) {
	return q.memory.extremes(q.problem.Manifold(), q.X)
}

func (q *quasiNewton) pairCounts() Metrics {
	p := q.progress
	return Metrics{"held": float64(p.Pairs), "kept": float64(p.Kept), "skipped": float64(p.Skipped)}
}

func (q *quasiNewton) Metrics() Metrics {
	metrics := q.pairCounts()
	metrics["gamma_low"], metrics["gamma_high"] = q.InverseHessianRange()
	return metrics
}

// pairVectors counts z and y of each pair, and as many again for finding γ and Γ.
func pairVectors(params Params) int { return 4 * int(params["M"]) }

func skippedShare(m Metrics) float64 { return m["skipped"] / (m["kept"] + m["skipped"]) }

func pairFacts(params Params, m Metrics) []Fact {
	low, high := math.NaN(), math.NaN()
	if _, known := m["gamma_low"]; known {
		low, high = m["gamma_low"], m["gamma_high"]
	}
	return []Fact{
		{"pairs held", fmt.Sprintf("%.0f/%.0f", m["held"], params["M"]), fmt.Sprintf("%.0f kept so far", m["kept"])},
		{"pairs skipped", formatFact("%.0f%%", 100*skippedShare(m)), fmt.Sprintf("%.0f had no curvature", m["skipped"])},
		{"γ of H", formatFact("%.1e", low), "least eigenvalue of H, the inverse Hessian estimate"},
		{"Γ of H", formatFact("%.1e", high), "greatest eigenvalue of H"},
	}
}
