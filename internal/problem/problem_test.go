package problem

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/datagen"
	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/sysmem"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/optim/objective"
	"github.com/geotune/geotune/presets"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func presetOf(kind *Kind) presets.Preset {
	all := presets.All()
	return all[slices.IndexFunc(all, func(p presets.Preset) bool { return p.Problem == kind.Name })]
}

func valueAt(p objective.Problem, x []float64) float64 {
	oracle := p.Oracle(optim.Options{})
	defer oracle.Close()
	return oracle.Full(make([]float64, len(x)), x, false)
}

func TestPointsSurviveExchange(t *testing.T) {
	for _, kind := range All() {
		preset := presetOf(kind)
		preset.Samples, preset.Dim = 60, 8+preset.Rank
		d := must(Generate(t.Context(), preset, Settings{}, datagen.Options{Seed: 1}))
		p := must(d.Objective(optim.Options{}))
		x := p.Start(1)
		array := d.Array(x).Values
		if got, want := valueAt(p, must(d.Point(array))), valueAt(p, x); !(math.Abs(got-want) <= 1e-12*math.Abs(want)) {
			t.Errorf("%s: the objective went from %v to %v", kind.Name, want, got)
		}
		if _, err := d.Point(array[1:]); err == nil {
			t.Errorf("%s took a point of the wrong length", kind.Name)
		}
		if _, err := d.Point(make([]float64, len(array))); err == nil && kind != &logistic {
			t.Errorf("%s took zero for a point", kind.Name)
		}
	}
}

// The mean of a Hermitian X and 4X is 2X, at a squared distance of n·log²2 from each.
func TestComplexMean(t *testing.T) {
	x := []float64{3, 1, 0, -2, 1, 4, 2, 0, 0, 2, 3, 1, -2, 0, 1, 4}
	values := slices.Concat(x, floats.ScaleTo(make([]float64, 16), 4, x))
	d := &Data{Kind: &karcher, Set: &dataset.Set{Shape: dataset.Matrices, Samples: 2, Dim: 4, Complex: true, Values: values}}
	method := must(optim.New("rlbfgs", must(d.Objective(optim.Options{})), nil, optim.Options{}))
	defer method.Close()
	solver := optim.NewSolver(method, 1e-13, 100)
	for solver.Next() {
		continue
	}
	best := d.Rescale(solver.Best())
	a := must(d.Answer(best, optim.Options{}))
	if !floats.EqualApprox(a.Values, []float64{6, 2, 2, 8}, 1e-11) || !floats.EqualApprox(a.Imag, []float64{0, 4, -4, 0}, 1e-11) {
		t.Errorf("the mean is %v + i%v", a.Values, a.Imag)
	}
	if want := 2 * math.Ln2 * math.Ln2; math.Abs(best.Objective-want) > 1e-12 {
		t.Errorf("the objective is %v, and want %v", best.Objective, want)
	}
}

// The data would take a fifth of the memory, and the work on them far more than all of it.
func TestWorkMustFitBesideTheData(t *testing.T) {
	for _, kind := range All() {
		preset := presetOf(kind)
		preset.Samples = 1
		numbers := float64(sysmem.Available()) / 8 / 5
		if preset.Dim = int(numbers); kind.Shape == dataset.Matrices {
			preset.Dim = int(math.Sqrt(numbers))
		}
		if _, err := Generate(t.Context(), preset, Settings{}, datagen.Options{}); !errors.Is(err, sysmem.ErrTooLarge) {
			t.Errorf("%s: %v", kind.Name, err)
		}
	}
}

func TestProgramsGetTheCellsThatCompletionFits(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte("a,x,11\na,y,12\nb,x,12\nb,z,15\nc,y,11\nc,z,14\nc,w,13\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	l2 := 0.5
	read := ReadOptions{Options: dataset.Options{Triples: true}}
	d := must(Read(t.Context(), []string{path}, read, Settings{Rank: 1, L2: &l2}, nil))
	p := must(d.Objective(optim.Options{}))
	data := d.Arrays()[0]
	u := d.Array(p.Start(0))
	if !slices.Equal(data.Shape, []int{4, 3}) || !slices.Equal(u.Shape, []int{3, 1}) {
		t.Fatalf("the data are %v, and a point %v", data.Shape, u.Shape)
	}
	want := 0.0 // at rank 1, a row's term is ‖d‖² − (uᵀd)²/(‖u‖² + λ) on its known cells
	for i := range 4 {
		var dd, ud, uu float64
		columns, values := data.Sparse.Row(i)
		for n, j := range columns {
			dd += values[n] * values[n]
			ud += u.Values[j] * values[n]
			uu += u.Values[j] * u.Values[j]
		}
		want += (dd - ud*ud/(uu+d.L2())) / 4
	}
	got := p.Oracle(optim.Options{}).Full(make([]float64, 3), must(d.Point(u.Values)), false)
	if math.Abs(got/want-1) > 1e-12 {
		t.Errorf("the objective is %v, and a program's %v", got, want)
	}
	if err := d.Close(); err != nil {
		t.Error(err)
	}
}
