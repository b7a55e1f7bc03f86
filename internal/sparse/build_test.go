package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func cellsOf(t *testing.T, m *Matrix) []float64 {
	t.Helper()
	cells := make([]float64, m.Rows()*m.Columns)
	for i := range m.Rows() {
		columns, _ := m.Row(i)
		if !slices.IsSorted(columns) || len(slices.Compact(slices.Clone(columns))) != len(columns) {
			t.Fatalf("row %d has the columns %v", i, columns)
		}
		m.Expand(cells[i*m.Columns:][:m.Columns], i, 0)
	}
	return cells
}

func TestEditsAgreeWithADenseTable(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		rows := 1 + rng.IntN(6)
		columns := 1 + rng.IntN(6)
		var parts []*Matrix
		var want []float64
		for range 2 {
			b := NewBuilder(rows, columns, rng.IntN(5))
			cells := make([]float64, rows*columns)
			for range rng.IntN(30) {
				k := rng.IntN(len(cells))
				value := rng.NormFloat64()
				b.Add(k/columns, k%columns, value)
				cells[k] += value
			}
			parts = append(parts, b.Matrix())
			want = append(want, cells...)
		}
		m := Join(parts)
		if got := cellsOf(t, m); !slices.Equal(got, want) {
			t.Fatalf("built %v, want %v", got, want)
		}

		picked := rng.Perm(columns)[:1+rng.IntN(columns)]
		dropped := rng.IntN(2 * rows)
		m.Pick(picked)
		m.Rewrite(func(i int, _ []int32, values []float64) int {
			if i == dropped {
				return DropRow
			}
			return len(values)
		})
		var rest []float64
		for row := range slices.Chunk(slices.Delete(want, dropped*columns, (dropped+1)*columns), columns) {
			for _, j := range picked {
				rest = append(rest, row[j])
			}
		}
		if got := cellsOf(t, m); !slices.Equal(got, rest) {
			t.Fatalf("the columns %v without row %d are %v, want %v", picked, dropped, got, rest)
		}
	}
}
