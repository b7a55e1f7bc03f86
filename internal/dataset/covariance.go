package dataset

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geotune/geotune/internal/interrupt"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
)

const (
	// mirrorTolerance is how far mirrored entries may differ, relative to their variances.
	mirrorTolerance = 1e-3
	// maxNegative is how large a negative eigenvalue may be, relative to the largest one, and still come from
	// rounding or from estimating each entry from other samples.
	maxNegative = 0.1
)

// looksLikeCovariance reports whether a table is symmetric, with no entry too large for its variances.
func looksLikeCovariance(v *view) bool {
	n := len(v.offsets)
	if n < 2 || v.count() != n {
		return false
	}
	entry := make([]float64, 1)
	at := func(i, j int) float64 {
		v.array.Gather(entry, v.base(i), v.offsets[j:j+1])
		return entry[0]
	}
	mirrored := func(i, j int) bool {
		a, b, bound := at(i, j), at(j, i), math.Sqrt(at(i, i))*math.Sqrt(at(j, j))
		return math.Abs(a-b) <= mirrorTolerance*bound && math.Abs(a) <= (1+mirrorTolerance)*bound
	}
	if m := v.array.Stored; m != nil {
		return v.columns == nil && everyStored(m, mirrored)
	}
	for i := range n {
		for j := range i + 1 {
			if !mirrored(i, j) {
				return false
			}
		}
	}
	return true
}

// covariance reads one matrix C, and makes a table D of n rows with DᵀD/n = C.
func (l *loader) covariance(views []*view) error {
	v, n := views[0], l.set.Dim
	switch {
	case len(views) > 1 || v.count() != n:
		return l.fail(remedy.Errorf("--covariance needs one square matrix, and these are %s values%s; "+
			"leave the flag out for a table of samples", v.size(), v.leftOut()))
	case n > maxMatrixDim:
		return l.fail(fmt.Errorf("the covariance matrix is %d×%[1]d, and the limit is %d×%[2]d; give the samples instead", n, maxMatrixDim))
	}
	l.announce(fmt.Sprintf("a covariance matrix of %d×%[1]d", n))
	// On the heap, the values outlive a cancelled load whose factorisation is still running.
	values, err := sysmem.Floats("the covariance matrix", n, n)
	if err != nil {
		return err
	}
	set := l.set
	set.Samples, set.Values = n, values
	for i := range n {
		v.read(set.row(i), i)
	}
	if err := l.symmetrise(v); err != nil {
		return l.fail(err)
	}
	if l.Center {
		l.note("--center changes nothing in a covariance matrix")
	}
	if l.Scale {
		l.toCorrelations()
	}
	if err := l.job.Report("factorising", 0); err != nil {
		return err
	}
	lowest, err := interrupt.Await(l.job.Context, func() (float64, error) { return factorise(mat.NewDense(n, n, values)) })
	if err != nil {
		return l.fail(err)
	}
	if lowest < 0 {
		l.note(fmt.Sprintf("raised negative eigenvalues, down to %.3g, to zero; that changes no leading component", lowest))
	}
	floats.Scale(math.Sqrt(float64(n)), set.Values)
	return l.requireSignal()
}

// symmetrise checks the matrix, fills a triangle that was left empty and averages mirrored entries.
func (l *loader) symmetrise(v *view) error {
	set := l.set
	if v.table != nil && v.table.Flaw != "" {
		return errors.New(v.table.Flaw + "; each entry needs a number")
	}
	for i := range set.Dim {
		if variance := set.row(i)[i]; !(variance >= 0 && variance <= maxMagnitude*maxMagnitude) {
			return fmt.Errorf("row %d, column %[1]d is %g, which is no variance", i+1, variance)
		}
		for j := range i {
			a, b := set.row(i)[j], set.row(j)[i]
			if math.IsNaN(a) {
				a = b
			} else if math.IsNaN(b) {
				b = a
			}
			switch {
			case math.IsNaN(0 * a * b):
				return fmt.Errorf("row %d, column %d is %g, and so is its mirror image; each entry needs a number", i+1, j+1, a+b)
			case math.Abs(a-b) > mirrorTolerance*math.Sqrt(set.row(i)[i])*math.Sqrt(set.row(j)[j]):
				return fmt.Errorf("row %d, column %d is %g but row %[2]d, column %[1]d is %[4]g, so this is no covariance matrix; correct it, or leave --covariance out for a table of samples",
					i+1, j+1, a, b)
			}
			set.row(i)[j], set.row(j)[i] = (a+b)/2, (a+b)/2
		}
	}
	return nil
}

func (l *loader) toCorrelations() {
	set := l.set
	variances := make([]float64, set.Dim)
	for i := range variances {
		variances[i] = set.row(i)[i]
	}
	scales := l.deviations(variances)
	for i, scale := range scales {
		floats.Div(set.row(i), scales)
		floats.Scale(1/scale, set.row(i))
	}
}

// factorise replaces C by F with FᵀF = C. If it takes negative eigenvalues for zero, it returns the lowest.
func factorise(m *mat.Dense) (lowest float64, err error) {
	n, entries := m.RawMatrix().Rows, m.RawMatrix().Data
	c := mat.NewSymDense(n, entries)
	// Cholesky is much the cheaper. A shift as small as rounding lets it take a singular matrix too.
	for _, shift := range []float64{0, 1e-14 * floats.Norm(entries, 2)} {
		for i := range n {
			entries[i*n+i] += shift
		}
		var cholesky mat.Cholesky
		if cholesky.Factorize(c) {
			m.Copy(cholesky.RawU())
			return 0, nil
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(c, true) {
		return 0, errors.New("the covariance matrix could not be factorised; give the samples instead")
	}
	values, vectors := eigen.RawValues(), eigen.RawQ()
	if -values[0] > maxNegative*values[n-1] {
		return 0, fmt.Errorf("its eigenvalues run from %.3g to %.3g, and a covariance matrix has no negative ones; leave --covariance out for a table of samples", values[0], values[n-1])
	}
	for i, value := range values {
		floats.Scale(math.Sqrt(max(value, 0)), mat.Col(m.RawRowView(i), i, vectors))
	}
	return values[0], nil
}
