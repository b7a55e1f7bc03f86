package problem

import (
	"context"
	"math"
	"strconv"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/optim"
)

// Form says how to read an answer's values.
type Form int

// The forms of answers.
const (
	Matrix   Form = iota // n×n, or K×n×n with one for each class
	Loadings             // d or d×K: a signed weight for each column of the table
	Table                // N×d
	Cells                // a value for each of some cells, whose rows and columns the Names give
)

// Answer is what a user wants from a point: a mean, some components, a filled table.
type Answer struct {
	// Name is one word for it, such as "mean".
	Name  string
	Form  Form
	Shape []int
	// Values are row-major. So is Imag, which is nil unless they are complex.
	Values, Imag []float64
	// Names has an item for each axis: nil, or the names along it. They come from users' files.
	Names [][]string
	// Facts are the numbers to report beside the values.
	Facts []Fact
	// Warnings are reasons to doubt it.
	Warnings []remedy.Note

	unfilled *completed // in place of Values, until [Answer.Filled]
}

// Answer reads the answer off a rescaled solution. Objective must have been called.
func (d *Data) Answer(at optim.Solution, o optim.Options) (Answer, error) {
	if at.Status == optim.Failed {
		return Answer{}, d.Kind.notFinite
	}
	a, err := d.Kind.answer(d, at, o)
	if err == nil {
		a.Values = d.widen(a.Values)
	}
	if err == nil && d.Kind.poorDefault != nil && !d.Generated {
		a.Warnings = append(a.Warnings, d.Kind.poorDefault(d, a)...)
	}
	return a, err
}

// Rescale turns a solution's objective and gradient norm into the user's terms.
// The real form of complex matrices has every eigenvalue twice, which doubles
// squared distances.
func (d *Data) Rescale(s optim.Solution) optim.Solution {
	if d.Complex {
		s.Objective, s.Gradient = s.Objective/2, s.Gradient/math.Sqrt2
	}
	return s
}

// Doubt returns a warning about the answer that m has converged to, or "". It
// may step m for some spare passes.
func (d *Data) Doubt(m optim.Method, spare float64) string {
	if d.Kind.doubt == nil {
		return ""
	}
	return d.Kind.doubt(m, spare)
}

// Save writes the values in the format that the path's ending names.
func (a Answer) Save(ctx context.Context, path string) error {
	a, err := a.Filled()
	if err != nil {
		return err
	}
	out := dataset.Output{Name: a.Name, Shape: a.Shape, Values: a.Values, Imag: a.Imag}
	switch {
	case a.Form == Cells:
		out.Columns = []string{"row", "column", "value"}
		return dataset.WriteNamed(ctx, path, out, a.Names...)
	case a.Form == Table && a.Names[0] != nil:
		out.Columns = append([]string{""}, a.Names[1]...)
		return dataset.WriteNamed(ctx, path, out, a.Names[0])
	}
	// A CSV file of components has a row for each of the table's columns, and no header.
	if a.Form != Loadings || len(a.Shape) == 1 {
		out.Columns = a.Names[len(a.Names)-1]
	}
	return dataset.Write(ctx, path, out)
}

// numbered returns names such as PC1, PC2.
func numbered(prefix string, count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = prefix + strconv.Itoa(i+1)
	}
	return names
}

// fixSign makes the largest entry positive, or the first of several that only
// rounding tells apart.
func fixSign(v []float64) {
	largest := 0
	for i := range v {
		if math.Abs(v[i]) > math.Abs(v[largest])*(1+1e-9) {
			largest = i
		}
	}
	linalg.Scale(math.Copysign(1, v[largest]), v)
}
