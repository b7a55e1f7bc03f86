package objective

import (
	"math"
	"slices"
	"sort"

	"github.com/geotune/geotune/internal/krylov"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parallel"
	"github.com/geotune/geotune/internal/sparse"
	"github.com/geotune/geotune/optim"
)

// factor is the matrix A = diag(left)·(M − abᵀ)·diag(right), for a sparse M. Either AᵀA or AAᵀ is
// the second moment C. They have the same eigenvalues, and Lanczos is quicker with the smaller.
type factor struct {
	*sparse.Matrix
	a, b, left, right []float64
	// columns, unless nil, says that C is AAᵀ, and which of the samples' columns each row is.
	columns []int32

	team     *parallel.Team
	bounds   []int        // of the shards' rows
	pair     [][2]float64 // the two vectors in hand, times right
	offsets  [2]float64   // their products with b
	partials [][][2]float64
}

// newFactor returns A with the shorter rows.
func newFactor(t *sparseTable, samples terms, team *parallel.Team) *factor {
	f := &factor{
		Matrix: t.Matrix, a: slices.Repeat([]float64{-1}, t.Rows()), b: t.common(),
		left: make([]float64, t.Rows()), right: slices.Repeat([]float64{1}, t.Columns), team: team,
	}
	for i := range f.left {
		f.left[i] = math.Sqrt(samples.weight(i) / samples.total)
	}
	if t.Rows() > 1 && 2*t.Rows() < t.Columns {
		f.transpose()
	}
	f.pair = make([][2]float64, f.Columns)
	shards := shardsFor(len(f.Values), 20_000+16*f.Columns, 8)
	const rowCost = 8 // in entries
	work := len(f.Values) + rowCost*f.Rows()
	for s := range shards {
		from := sort.Search(f.Rows(), func(i int) bool { return f.Starts[i]+rowCost*i >= s*work/shards })
		f.bounds = append(f.bounds, from)
		f.partials = append(f.partials, make([][2]float64, f.Columns))
	}
	f.bounds = append(f.bounds, f.Rows())
	return f
}

// transpose also puts the new rows in order of length, so that the processor foresees where the many short ones end.
func (f *factor) transpose() {
	lengths := make([]int32, f.Columns)
	for _, j := range f.Indices {
		lengths[j]++
	}
	var byLength [32][]int32
	for j, length := range lengths {
		class := min(int(length), len(byLength)-1)
		byLength[class] = append(byLength[class], int32(j))
	}
	f.columns = slices.Concat(byLength[:]...)
	place, b := make([]int32, f.Columns), make([]float64, f.Columns)
	for i, j := range f.columns {
		place[j] = int32(i)
		b[i] = f.b[j]
	}
	moved := *f.Matrix
	moved.Indices = make([]int32, len(f.Indices))
	for k, j := range f.Indices {
		moved.Indices[k] = place[j]
	}
	f.Matrix = moved.Transposed()
	f.a, f.b = b, f.a
	f.left, f.right = f.right, f.left
}

// eachPair takes the vectors in hand two at a time, repeating the last if it is alone.
func (f *factor) eachPair(z [][]float64, do func(k, next int)) {
	for k := 0; k < len(z); k += 2 {
		next := min(k+1, len(z)-1)
		f.offsets = [2]float64{}
		for j, scale := range f.right {
			f.pair[j] = [2]float64{scale * z[k][j], scale * z[next][j]}
			f.offsets[0] += f.b[j] * f.pair[j][0]
			f.offsets[1] += f.b[j] * f.pair[j][1]
		}
		do(k, next)
	}
}

// multiply sets each dst[k] to A·z[k], for a transposed factor, in the samples' order of columns.
func (f *factor) multiply(dst, z [][]float64) {
	f.eachPair(z, func(k, next int) {
		f.team.Run(parallel.Func(func(shard, _ int) {
			for i := f.bounds[shard]; i < f.bounds[shard+1]; i++ {
				indices, values := f.Row(i)
				u, v := linalg.SparseDots(indices, values, f.pair)
				dst[k][f.columns[i]] = f.left[i] * (u - f.a[i]*f.offsets[0])
				dst[next][f.columns[i]] = f.left[i] * (v - f.a[i]*f.offsets[1])
			}
		}), len(f.partials))
	})
}

// multiplyTwice sets each dst[k] to AᵀA·z[k].
func (f *factor) multiplyTwice(dst, z [][]float64) {
	f.eachPair(z, func(k, next int) {
		f.team.Run(f, len(f.partials))
		for j, scale := range f.right {
			var u, v float64
			for _, partial := range f.partials {
				u += partial[j][0]
				v += partial[j][1]
			}
			dst[k][j] = scale * u
			dst[next][j] = scale * v
		}
	})
}

// Shard implements [parallel.Job], for multiplyTwice.
func (f *factor) Shard(shard, _ int) {
	sum := f.partials[shard]
	clear(sum)
	var uTotal, vTotal float64
	for i := f.bounds[shard]; i < f.bounds[shard+1]; i++ {
		indices, values := f.Row(i)
		u, v := linalg.SparseDots(indices, values, f.pair)
		a, weight := f.a[i], f.left[i]*f.left[i]
		u = weight * (u - a*f.offsets[0])
		v = weight * (v - a*f.offsets[1])
		linalg.SparseAxpys(u, v, indices, values, sum)
		uTotal += a * u
		vTotal += a * v
	}
	for j, b := range f.b {
		sum[j][0] -= uTotal * b
		sum[j][1] -= vTotal * b
	}
}

// findSparse fills in the Ritz pairs of s without forming C, and returns their residual.
func (p *PCA) findSparse(s *leadingSpace, rows *sparseTable, options optim.Options) float64 {
	f := newFactor(rows, p.terms, parallel.NewTeam(options.Threads, options.Stop))
	basis, residual := krylov.LeadingByPairs(f.Columns, min(p.rank, f.Columns-1), leadingTolerance, referencePasses,
		func(dst, z [][]float64) bool {
			f.multiplyTwice(dst, z)
			s.products++
			return !stopped(options)
		})
	// C has no more eigenvalues above zero than AᵀA has.
	s.values = make([]float64, p.rank+1)
	found := copy(s.values, basis.Values())
	s.vectors = basis.Vectors(found)
	if f.columns != nil {
		images := make([]float64, len(s.values)*p.dim)
		f.multiply(appendRows(nil, images, p.dim), appendRows(nil, s.vectors, f.Columns))
		s.vectors = krylov.Extend(nil, images, p.dim)
	}
	return residual
}
