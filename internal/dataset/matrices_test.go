package dataset

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/internal/remedy"
)

func complexNPY(shape string, values []complex128) []byte {
	header := bytes.Replace(npyBytes[float64](shape, false, nil), []byte("'<f8', "), []byte("'<c16',"), 1)
	data, _ := binary.Append(header, binary.LittleEndian, values)
	return data
}

func times(factor float64, values []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), factor, values)
}

// changed returns n×n matrices with each entry replaced.
func changed(values []float64, n int, change func(i, j int, v float64) float64) []float64 {
	out := make([]float64, len(values))
	for k, v := range values {
		out[k] = change(k/n%n, k%n, v)
	}
	return out
}

// entries returns the given positions of each sample.
func entries[T any](values []T, size int, positions ...int) (out []T) {
	for m := range slices.Chunk(values, size) {
		for _, k := range positions {
			out = append(out, m[k])
		}
	}
	return out
}

func upperOf(values []float64, n int) []float64 {
	return pick(values, n, func(i, j int) bool { return j >= i })
}

func timesSqrt2(values []float64, n int) []float64 {
	return changed(values, n, func(i, j int, v float64) float64 { return v * map[bool]float64{true: 1, false: math.Sqrt2}[i == j] })
}

func withDiagonal(values []float64, n int, diagonal float64) []float64 {
	return changed(values, n, func(i, j int, v float64) float64 { return map[bool]float64{true: diagonal, false: v}[i == j] })
}

// lastAxisTo moves the last axis of blocks of values ahead of so many.
func lastAxisTo(values []float64, block, last int) (out []float64) {
	for part := range slices.Chunk(values, block*last) {
		out = append(out, transposed(part, last)...)
	}
	return out
}

func nearly(got, want []float64) bool {
	return len(got) == len(want) && len(got) > 0 && floats.Distance(got, want, math.Inf(1)) <= 1e-13*floats.Norm(want, math.Inf(1))
}

func TestSymmetryOnAnyAxes(t *testing.T) {
	for _, c := range []struct{ n, last int }{{4, 3}, {3, 6}, {3, 9}, {5, 10}, {2, 4}, {3, 3}, {4, 7}} {
		want := covariances(5*c.last, c.n, 4*c.n)
		s := mustLoad(t, Options{}, saveNPY(t, fmt.Sprintf("5, %d, %[1]d, %d", c.n, c.last), lastAxisTo(want, c.last, c.n*c.n)))
		wantValues(t, s, Matrices, c.n, want)
		wantNotes(t, s, "axes 2 and 3")
	}
	want := covariances(6, 3, 9)
	path := saveNPY(t, "3, 6, 3", lastAxisTo(transposed(want, 9), 3, 6))
	wantValues(t, mustLoad(t, Options{}, path), Matrices, 3, want)
	wantValues(t, mustLoad(t, Options{Layout: "axes-3-1"}, path), Matrices, 3, want)
	wantRefusal(t, Options{Layout: "axes-1-4"}, path, "does not fit")
}

func TestWhatCannotFailIsNoEvidence(t *testing.T) {
	for _, n := range []int{2, 3, 6, 12} {
		for _, size := range []float64{1e-9, 1e-4, 5e-3} {
			want := times(size/float64(4*n), covariances(40, n, 4*n))
			floats.Scale(0.05/size, want[7*n*n:8*n*n])
			s := mustLoad(t, Options{Shape: Matrices}, saveNPY(t, fmt.Sprint("40, ", n*(n+1)/2), upperOf(want, n)))
			wantValues(t, s, Matrices, n, want)
			wantNotes(t, s, "assumed", "convention")
		}
	}
	// Across a uniform image, and across axes of length one, any values are symmetric.
	tensor := []float64{9, 1, 2, 1, 8, 3, 2, 3, 7}
	for shape, count := range map[string]int{"2, 2, 5, 6": 20, "1, 1, 5, 6": 5} {
		want := slices.Repeat(tensor, count)
		for i := range count {
			want[9*i+2], want[9*i+6] = -4, -4
		}
		wantValues(t, mustLoad(t, Options{}, saveNPY(t, shape, upperOf(want, 3))), Matrices, 3, want)
	}
}

func TestTrianglesInAnyUnits(t *testing.T) {
	for _, unit := range [][]float64{{1e5, 1e5, 1e5}, {1e-5, 1e3, 1e-5}, {1e-13, 1e-5, 1e-13}} {
		want := changed(covariances(20, 3, 9), 3, func(i, j int, v float64) float64 { return v * (unit[i] * unit[j]) })
		wantValues(t, mustLoad(t, Options{Shape: Matrices}, saveNPY(t, "20, 6", upperOf(want, 3))), Matrices, 3, want)
	}
}

func TestFormat1KeepsItsLayouts(t *testing.T) {
	if s := mustLoad(t, Options{Format1: true, DropInvalid: true}, "testdata/cases/cospectra-3-bands.npy"); s.Dim != 3 || s.Samples != 160 {
		t.Errorf("read %d matrices of order %d, want 160 of 3", s.Samples, s.Dim)
	}
	weak := save(t, "weak.csv", "-.1,.2,.05\n-.2,.1,.1\n")
	wantRefusal(t, Options{Shape: Matrices}, weak, "weak correlations", "--layout strict-upper")
	wantValues(t, mustLoad(t, Options{Shape: Matrices, Format1: true}, weak), Matrices, 3, mustLoad(t, Options{Layout: "strict-upper"}, weak).Values)
}

func TestSpeltLayouts(t *testing.T) {
	small, large := covariances(5, 3, 9), covariances(2, 11, 40)
	var names []string
	var positions []int
	for _, k := range rand.New(rand.NewPCG(1, 2)).Perm(121) {
		if k/11 >= k%11 {
			names, positions = append(names, fmt.Sprintf("%d-%d", k/11+1, k%11+1)), append(positions, k)
		}
	}
	for order, c := range map[string]struct{ stored, want []float64 }{
		"xx yy zz xy yz zx":            {entries(small, 9, 0, 4, 8, 1, 5, 6), small},
		"Dzz, Dxy, Dxx, Dyy, Dxz, Dyz": {entries(small, 9, 8, 1, 0, 4, 2, 5), small},
		"00,11,22,12,02,01":            {entries(small, 9, 0, 4, 8, 5, 2, 1), small},
		"11,22,33,23,13,12:sqrt2":      {entries(timesSqrt2(small, 3), 9, 0, 4, 8, 5, 2, 1), small},
		"upper:sqrt2":                  {upperOf(timesSqrt2(large, 11), 11), large},
		"lower:sqrt2":                  {pick(timesSqrt2(small, 3), 3, func(i, j int) bool { return j <= i }), small},
		"yz,xy,xz":                     {entries(correlations(5, 3, 9), 9, 5, 1, 2), withDiagonal(correlations(5, 3, 9), 3, 1)},
		strings.Join(names, ","):       {entries(large, 121, positions...), large},
	} {
		count := map[bool]int{true: 2, false: 5}[len(c.want) == len(large)]
		if s := mustLoad(t, Options{Layout: order}, saveNPY(t, fmt.Sprint(count, ", ", len(c.stored)/count), c.stored)); !nearly(s.Values, c.want) {
			t.Errorf("--layout %s gave %v, want %v", order, s.Values, c.want)
		}
	}
	for _, bad := range []string{"xx,yy,xx", "xx,xy,yx", "xx,yy,zz,xy,yz", "uper", "full:sqrt2", "axes-2-2", "axes-0-1", "axes-1-2x", "headed", ":sqrt2"} {
		if (Options{Layout: bad}).Validate() == nil {
			t.Errorf("--layout %s is accepted", bad)
		}
	}
	wantRefusal(t, Options{Layout: "xx,yy,xy"}, saveNPY(t, "5, 6", upperOf(small, 3)), "3 listed entries", "5×6")
}

// realForm returns each n×n complex matrix as [[A, −B], [B, A]].
func realForm(values []complex128, n int) (out []float64) {
	for m := range slices.Chunk(values, n*n) {
		for k := range 4 * n * n {
			i, j := k/(2*n), k%(2*n)
			c := m[i%n*n+j%n]
			out = append(out, [2][2]float64{{real(c), -imag(c)}, {imag(c), real(c)}}[i/n][j/n])
		}
	}
	return out
}

func crossSpectra(count, n, observations int) []complex128 {
	rng := rand.New(rand.NewPCG(2, uint64(n)))
	values, x := make([]complex128, count*n*n), make([]complex128, n)
	for m := range slices.Chunk(values, n*n) {
		for range observations {
			common := complex(rng.NormFloat64(), rng.NormFloat64())
			for i := range x {
				x[i] = complex(rng.NormFloat64(), rng.NormFloat64()) + common*cmplx.Rect(1.5, float64(i))
			}
			for k := range m {
				m[k] += x[k/n] * cmplx.Conj(x[k%n])
			}
		}
	}
	return values
}

func TestHermitianMatrices(t *testing.T) {
	values := crossSpectra(7, 3, 9)
	want := realForm(values, 3)
	for _, c := range []struct {
		layout, shape string
		stored        []complex128
	}{
		{"", "7, 3, 3", values}, {"", "3, 3, 7", transposed(values, 9)}, {"", "21, 3", values}, {"", "7, 9", values},
		{"", "7, 6", entries(values, 9, 0, 1, 2, 4, 5, 8)}, {"", "7, 6", entries(values, 9, 0, 3, 4, 6, 7, 8)},
		{"xx,yy,zz,xy,yz,zx", "7, 6", entries(values, 9, 0, 4, 8, 1, 5, 6)},
	} {
		if s := mustLoad(t, Options{Layout: c.layout}, save(t, "c.npy", complexNPY(c.shape, c.stored))); !s.Complex || s.Dim != 6 || !nearly(s.Values, want) {
			t.Errorf("%s %s: got %v, want %v", c.shape, c.layout, s.Values[:6], want[:6])
		}
	}
	mixed := mustLoad(t, Options{}, save(t, "real.csv", "2,1\n1,3\n"), save(t, "c.npy", complexNPY("2, 2", []complex128{2, 1i, -1i, 3})))
	wantValues(t, mixed, Matrices, 4, realForm([]complex128{2, 1, 1, 3, 2, 1i, -1i, 3}, 2))

	singular := crossSpectra(1, 3, 2)
	path := save(t, "c.npy", complexNPY("8, 3, 3", slices.Concat(singular, values)))
	wantRefusal(t, Options{}, path, "matrix 1", "rank is 2 of 3", "--shrink 0.01")
	s := mustLoad(t, Options{DropInvalid: true, Labels: save(t, "y", "a\nb\nb\nb\na\na\na\nb\n")}, path)
	if !nearly(s.Values, want) || strings.Join(s.Labels, "") != "bbbaaab" {
		t.Errorf("dropping gave %d matrices with the labels %v", s.Samples, s.Labels)
	}
	trace := singular[0] + singular[4] + singular[8]
	for k := range singular {
		if singular[k] *= 0.75; k%4 == 0 {
			singular[k] += trace / 12
		}
	}
	if s := mustLoad(t, Options{Shrink: 0.25}, path); !nearly(s.Values[:36], realForm(singular, 3)) {
		t.Errorf("shrinking gave %v", s.Values[:36])
	}
	wantRefusal(t, Options{}, save(t, "c.npy", complexNPY("2, 2", []complex128{2, 1i, 1i, 3})), "not Hermitian", "(0+1i)")
	wantRefusal(t, Options{}, save(t, "c.npy", complexNPY("2, 2", []complex128{2 + 1i, 0, 0, 3})), "not real")
	wantRefusal(t, Options{Shape: Table}, path, "only as Hermitian")
	wantRefusal(t, Options{Weights: path}, saveNPY(t, "1, 1, 1", []float64{1}), "only as Hermitian")
}

func mixedUnits(values []float64, n int) []float64 {
	unit := func(i int) float64 { return []float64{1e-13, 1e-5}[i%2] }
	return changed(values, n, func(i, j int, v float64) float64 { return v * (unit(i) * unit(j)) })
}

func towardsDiagonal(values []float64, n int, amount float64) []float64 {
	return changed(values, n, func(i, j int, v float64) float64 { return v * map[bool]float64{true: 1, false: 1 - amount}[i == j] })
}

func TestShrinkingAcrossUnits(t *testing.T) {
	const path = "testdata/cases/shrink-mixed-units.npy"
	wantNotes(t, mustLoad(t, Options{Shrink: 0.01}, path), "warning: ", "to 1e-12", "--shrink-to diagonal")
	s := mustLoad(t, Options{Shrink: 0.01, ShrinkTo: "diagonal"}, path)
	wantValues(t, s, Matrices, 7, towardsDiagonal(mustLoad(t, Options{Shape: Table}, path).Values, 7, 0.01))
	for _, s := range []*Set{s, mustLoad(t, Options{Shrink: 0.9}, saveNPY(t, "30, 8, 8", covariances(30, 8, 6)))} {
		if said := remedy.Join(s.Notes, "\n").String(); strings.Contains(said, "warning") {
			t.Errorf("a false alarm: %s", said)
		}
	}
	wantRefusal(t, Options{Shrink: 0.01, ShrinkTo: "diagonal"}, saveNPY(t, "1, 2, 2", []float64{1, 0, 0, 0}), "--shrink-to identity")
}

func TestOneMatrixThatSwaysTheMean(t *testing.T) {
	for factor, warned := range map[float64]bool{1e12: true, 1e-6: true, 100: false, 1: false} {
		values := slices.Concat(make([]float64, 9), covariances(20, 3, 9))
		floats.Scale(factor, values[9*4:9*5])
		said := remedy.Join(mustLoad(t, Options{DropInvalid: true}, saveNPY(t, "21, 3, 3", values)).Notes, "\n").String()
		if strings.Contains(said, "warning: matrix 5 (index [4]) is") != warned {
			t.Errorf("a matrix times %g: %s", factor, said)
		}
	}
}

// Each file is refused. All the flags that refusals then recommend must end in the right values, if there are
// any, or in another refusal.
func TestAdviceOnMatricesNeverMisleads(t *testing.T) {
	small, four, unit := covariances(60, 3, 4), covariances(60, 4, 12), correlations(12, 6, 400)
	npy := func(shape string, values []float64) string { return string(npyBytes(shape, false, values)) }
	blanked := func(values []float64, width, column int, cell string) string {
		g := newGrid(len(values)/width, width, func(i, j int) string {
			return map[bool]string{true: cell, false: fmt.Sprint(values[i*width+j])}[j == column]
		})
		return g.under(line(width, func(j int) string { return fmt.Sprintf("%c", 'a'+j) }))
	}
	labelled := newGrid(60, 10, func(i, j int) string { return fmt.Sprint(upperOf(four, 4)[10*i+j]) }).with(10, func(i int) string { return fmt.Sprint(i * i % 3) })
	signals, singular := randomValues(8*3*120), mixedUnits(covariances(9, 4, 3), 4)
	strong := covariances(60, 6, 7)
	for name, c := range map[string]struct {
		data, says string
		want       []float64
	}{
		"zero diagonal":        {npy("12, 6, 6", withDiagonal(unit, 6, 0)), "diagonal is zero", nil},
		"rounded zeros":        {npy("6, 6, 12", transposed(withDiagonal(unit, 6, 2e-16), 36)), "diagonal is zero", nil},
		"zeros in a triangle":  {npy("12, 21", upperOf(withDiagonal(unit, 6, 0), 6)), "diagonal is zero", nil},
		"Fisher's diagonal":    {npy("12, 6, 6", withDiagonal(unit, 6, math.Inf(1))), "diagonal is missing", nil},
		"empty column of 6":    {blanked(upperOf(small, 3), 6, 2, ""), `"c": empty in every row`, nil},
		"empty column of 10":   {blanked(upperOf(four, 4), 10, 9, ""), `"j": empty in every row`, nil},
		"empty column of 16":   {blanked(times(1e-4, four), 16, 5, ""), `"f": empty in every row`, nil},
		"column of NA":         {blanked(small, 9, 1, "NA"), `"b": empty in every row`, nil},
		"empty in a square":    {blanked(four[:16], 4, 1, ""), `"b": empty in every row`, nil},
		"missing column":       {npy("60, 5", entries(small, 9, 0, 1, 2, 4, 5)), "a column may be missing", nil},
		"missing column of 10": {npy("60, 9", entries(four, 16, 0, 1, 2, 3, 5, 6, 7, 10, 11)), "a column may be missing", nil},
		"extra column":         {labelled.under(), "--columns 1-10", four},
		"one in each column":   {npy("10, 60", transposed(upperOf(four, 4), 10)), "--transpose", four},
		"columns of 21":        {npy("10, 21", transposed(upperOf(four[:21*16], 4), 10)), "--transpose", four[:21*16]},
		"tiny, diagonal first": {npy("60, 10", entries(times(1e-5, four), 16, 0, 5, 10, 15, 1, 2, 3, 6, 7, 11)), "--layout diagonal-first", times(1e-5, four)},
		"Voigt's order":        {npy("60, 6", entries(small, 9, 0, 4, 8, 5, 2, 1)), "--layout xx,yy,zz,yz,xz,xy", small},
		"cyclic order":         {npy("60, 6", entries(small, 9, 0, 4, 8, 1, 5, 2)), "--layout xx,yy,zz,xy,yz,zx", small},
		"scaled by √2":         {npy("60, 21", upperOf(timesSqrt2(strong, 6), 6)), "--layout upper:sqrt2", strong},
		"singular, two units":  {npy("9, 4, 4", singular), "--shrink 0.01 --shrink-to diagonal", towardsDiagonal(singular, 4, 0.01)},
		"tiny signals":         {npy("8, 3, 120", times(1e-6, signals)), "--epochs", times(1e-12, sampleCovariances(signals, 3, 120))},
		"signals":              {npy("8, 3, 120", times(0.02, signals)), "--epochs", times(4e-4, sampleCovariances(signals, 3, 120))},
	} {
		path := save(t, "data", c.data)
		_, refusal := attempt(t, path, Options{Shape: Matrices})
		first := refusal.String()
		if wantText(t, first, c.says); strings.Contains(first, "not symmetric") && c.want == nil {
			t.Errorf("%s: %s", name, first)
		}
		reached := c.want == nil
		for queue, tried := []Options{{Shape: Matrices}}, 0; len(queue) > 0; queue, tried = queue[1:], tried+1 {
			got, said := attempt(t, path, queue[0])
			if got == nil && tried < 20 {
				queue = append(queue, queue[0].suggested(said)...)
			} else if reached = true; tried == 0 || !nearly(got, c.want) {
				t.Errorf("%s with %q: %s, after %s", name, queue[0].Args(), said, first)
			}
		}
		if !reached {
			t.Errorf("%s: no advice reads it right: %s", name, first)
		}
	}
}
