package linalg

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The logarithm is a sum of resolvents:
//
//	log x = ∫₀^∞ 1/(1+t) − 1/(x+t) dt ≈ Σₖ wₖ/(1+tₖ) − wₖ/(x+tₖ).
//
// With t = eˢ the trapezoidal rule errs by about exp(−2π²/spacing), whatever x
// is. Its nodes outside the spectrum, infinitely many, are replaced on each
// side by the Gauss rule of the measure they form. The count then grows only
// with the logarithm of the condition number: 32 nodes for 1e3, 72 for 1e12.
const (
	spacing   = 0.52
	tailNodes = 7
	nodeBlock = 8 // nodes that the kernels take at once
	minBlocks = 2
	maxBlocks = 64 // reaches condition 1e112
)

// rule gives log x ≈ constant − Σ weight/(x+node) for x from 1 to its reach.
type rule struct {
	node, weight []float64
	constant     float64
}

// blocksFor returns how many blocks of nodes cover [1, condition], or 0 if no
// rule does.
func blocksFor(condition float64) int {
	nodes := math.Log(condition)/spacing + 1 + 2*tailNodes
	if !(nodes <= maxBlocks*nodeBlock) {
		return 0
	}
	return max(minBlocks, int(math.Ceil(nodes/nodeBlock)))
}

var rules = func() (all [maxBlocks + 1]func() *rule) {
	for blocks := minBlocks; blocks <= maxBlocks; blocks++ {
		all[blocks] = sync.OnceValue(func() *rule { return newRule(blocks) })
	}
	return all
}()

func newRule(blocks int) *rule {
	r := &rule{}
	var terms []float64
	add := func(node, weight float64) {
		r.node, r.weight = append(r.node, node), append(r.weight, weight)
		terms = append(terms, weight/(1+node))
	}
	nodes, weights := tailRule()
	for j, t := range nodes {
		add(t, weights[j])
	}
	reach := 1.0
	for k := range blocks*nodeBlock - 2*tailNodes {
		reach = math.Exp(float64(k) * spacing)
		add(reach, spacing*reach)
	}
	// The upper tail is the lower one under t → reach/t.
	for j, t := range nodes {
		add(reach/t, weights[j]*reach/(t*t))
	}
	r.constant = floats.SumCompensated(terms)
	return r
}

// tailRule is the Gauss rule of the trapezoidal nodes below 1, by the Stieltjes
// procedure and the method of Golub and Welsch.
var tailRule = sync.OnceValues(func() (nodes, weights []float64) {
	const atoms = 80 // the rest weigh less than rounding
	var t, previous, current [atoms]float64
	mass := 0.0
	for i := atoms - 1; i >= 0; i-- {
		t[i] = math.Exp(-float64(i+1) * spacing)
		mass += spacing * t[i]
	}
	for i := range t {
		current[i] = math.Sqrt(spacing * t[i] / mass)
	}
	jacobi := mat.NewSymDense(tailNodes, nil)
	for k, beta := 0, 0.0; k < tailNodes; k++ {
		alpha := 0.0
		for i := range t {
			alpha += t[i] * current[i] * current[i]
		}
		for i := range t {
			previous[i], current[i] = current[i], (t[i]-alpha)*current[i]-beta*previous[i]
		}
		beta = math.Sqrt(dotGo(current[:], current[:]))
		axpbyGo(0, current[:], 1/beta, current[:])
		jacobi.SetSym(k, k, alpha)
		if k+1 < tailNodes {
			jacobi.SetSym(k, k+1, beta)
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(jacobi, true)
	eigen.VectorsTo(&vectors)
	for _, first := range vectors.RawRowView(0) {
		weights = append(weights, mass*first*first)
	}
	return eigen.Values(nil), weights
})

// noRule has no nodes. It serves a matrix that has no logarithm.
var noRule rule
