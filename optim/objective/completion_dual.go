package objective

// Most rows of ratings have fewer cells than the rank. This file fits such a
// row with a penalty, by loops that run along the rank and not along the cells.

// solveDual sets w = Uᵀ(UUᵀ + λI)⁻¹d on the known cells, unless rounding hides the penalty.
func (f *rowFit) solveDual(x []float64) bool {
	n := len(f.columns)
	rank := len(f.w)
	rows := f.system[:n*rank] // of U
	for a, j := range f.columns {
		row := rows[a*rank:][:rank]
		for k := range row {
			row[k] = x[j]
			j += f.dim
		}
	}
	system := f.normal[:(n+1)*n]
	f.lowerInners(system, rows)
	trace := 0.0
	for a, value := range f.values()[:n] {
		trace += system[a*n+a]
		system[a*n+a] += f.l2
		system[n*n+a] = value
	}
	dual := f.dual[:n]
	if !solveSmall(dual, system, f.leastPivot(trace)) {
		return false
	}
	w := f.w
	clear(w)
	if len(rows) >= kernelsRepay {
		f.block.Combine(w, 1, dual, rows, rank)
		return true
	}
	for a, v := range dual {
		for k, u := range rows[a*rank:][:len(w)] {
			w[k] += v * u
		}
	}
	return true
}

// kernelsRepay is the size of a matrix from which the vector kernels repay their calls.
const kernelsRepay = 40

func (f *rowFit) lowerInners(dst, rows []float64) {
	rank := len(f.w)
	if len(rows) >= kernelsRepay {
		f.block.LowerInners(dst, rows, rows, rank)
		return
	}
	n := len(f.columns)
	for a := range n {
		first := rows[a*rank:][:rank]
		for b := range a + 1 {
			sum := 0.0
			for k, u := range rows[b*rank:][:len(first)] {
				sum += u * first[k]
			}
			dst[a*n+b] = sum
		}
	}
}

func (f *rowFit) addGradientByCell(sum []float64, weight float64, residual []float64) {
	for n, j := range f.columns {
		r := 2 * weight * residual[n]
		for _, w := range f.w {
			sum[j] += r * w
			j += f.dim
		}
	}
}
