package optim_test

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/optim"
)

// algorithm1 is our reading of the paper's Algorithm 1, written plainly: nested
// loops, new vectors, transport between points, and H as a dense matrix. It
// returns the iterate after each full gradient and each inner step.
func algorithm1(p optim.Problem, params optim.Params, seed uint64, epochs int) (iterates [][]float64) {
	manifold, oracle, draw := p.Manifold(), p.Oracle(optim.Options{Threads: 1}), optim.NewDraws(p, seed)
	defer oracle.Close()
	size, mb, R, M := manifold.Size(), int(params["batch"]), int(params["R"]), int(params["M"])
	vector := func() []float64 { return make([]float64, size) }
	minus := func(a, b []float64) []float64 { return floats.SubTo(vector(), a, b) }
	times := func(factor float64, v []float64) []float64 { return floats.ScaleTo(vector(), factor, v) }
	transport := func(from, to, v []float64) []float64 {
		v = slices.Clone(v)
		manifold.Transport(from, to, v)
		return v
	}
	gradient := func(x []float64, batch []int) []float64 {
		g := vector()
		oracle.Batch([][]float64{g}, [][]float64{x}, batch)
		return g
	}

	var zs, ys [][]float64
	var xPrev, nuPrev, lastStep []float64
	x, c, r := p.Start(seed), 1, 0
	for range epochs {
		anchor, g := x, vector()
		oracle.Full(g, anchor, false)
		iterates = append(iterates, x)
		for range p.Samples() / mb {
			batch := make([]int, mb)
			for i := range batch {
				batch[i] = draw()
			}
			nu := minus(gradient(x, batch), transport(anchor, x, minus(gradient(anchor, batch), g)))
			if c%R == 0 {
				if r++; r >= 2 {
					z := lastStep
					if params["option"] == 2 {
						z = transport(xPrev, x, times(-params["eta1"], nuPrev))
					}
					y := minus(gradient(x, batch), transport(xPrev, x, gradient(xPrev, batch)))
					if floats.Dot(z, y) > 0 {
						zs, ys = append(zs, z), append(ys, y)
					}
					if len(zs) > M {
						zs, ys = zs[1:], ys[1:]
					}
				}
				xPrev, nuPrev = x, nu
			}
			step := times(-params["eta1"], nu)
			if len(zs) > 0 {
				var rho mat.VecDense
				rho.MulVec(inverseBFGS(zs, ys), mat.NewVecDense(size, nu))
				step = times(-params["eta2"], rho.RawVector().Data)
			}
			next := vector()
			manifold.Exp(next, x, step)
			for i := range zs {
				zs[i], ys[i] = transport(x, next, zs[i]), transport(x, next, ys[i])
			}
			x, lastStep, c = next, transport(x, next, step), c+1
			iterates = append(iterates, x)
		}
	}
	return iterates
}

// inverseBFGS applies H ← (I − zyᵀ/zᵀy) H (I − yzᵀ/zᵀy) + zzᵀ/zᵀy for each pair.
func inverseBFGS(zs, ys [][]float64) *mat.Dense {
	n, last := len(zs[0]), len(zs)-1
	identity := mat.NewDiagDense(n, slices.Repeat([]float64{1}, n))
	var h, v mat.Dense
	h.Scale(floats.Dot(zs[last], ys[last])/floats.Dot(ys[last], ys[last]), identity)
	for i := range zs {
		z, y := mat.NewVecDense(n, zs[i]), mat.NewVecDense(n, ys[i])
		v.RankOne(identity, -1/mat.Dot(z, y), z, y)
		h.Product(&v, mat.DenseCopyOf(&h), v.T())
		h.RankOne(&h, 1/mat.Dot(z, y), z, z)
	}
	return &h
}

// startingAt is a problem with another starting point.
type startingAt struct {
	optim.Problem
	start []float64
}

func (p startingAt) Start(uint64) []float64 { return slices.Clone(p.start) }

func TestRSVLBFGSMatchesThePlainTranscription(t *testing.T) {
	for name, original := range problems(t, 1, nil) {
		// Near a saddle most pairs are skipped and the rest magnify rounding, so start downhill of it.
		p := startingAt{original, advance(must(optim.New("rlbfgs", original, nil, optim.Options{Seed: 1})), 4).Point()}
		for _, c := range [][2]float64{{1, 1}, {1, 3}, {2, 1}, {2, 3}} {
			t.Run(fmt.Sprintf("%s/option=%g,R=%g", name, c[0], c[1]), func(t *testing.T) {
				// Seven inner steps an epoch, so that pairs straddle the anchors.
				params := optim.Params{
					"eta1": 0.1 / p.Scale().Curvature, "eta2": 0.05, "option": c[0], "R": c[1], "M": 2,
					"batch": float64(p.Samples() / 7), "safeguard": 0,
				}
				m := must(optim.New("rsv-lbfgs", p, params, optim.Options{Seed: 3, Threads: 1}))
				for step, want := range algorithm1(p, params, 3, 3) {
					if m.Step(); !floats.EqualApprox(m.Point(), want, 1e-9) {
						t.Fatalf("step %d is %g away", step, floats.Distance(m.Point(), want, 2))
					}
				}
				if progress := m.Progress(); progress.Kept <= 2 {
					t.Errorf("the memory never overflowed, so the test shows little: %+v", progress)
				}
			})
		}
	}
}
