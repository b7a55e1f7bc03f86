package dataset

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sparse"
)

// withColumn returns a table of four columns of noise, whose second is replaced.
func withColumn(rows int, column func(i int) float64) []float64 {
	values := randomValues(4 * rows)
	for i := range rows {
		values[4*i+1] = column(i)
	}
	return values
}

func TestCountersAreNamed(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	shuffled := rng.Perm(200)
	for _, c := range []struct {
		about, name string
		rows        int
		column      func(i int) int
		counts      bool
	}{
		{"sample numbers", "", 200, func(int) int { return 1e6 + rng.IntN(9e6) }, true},
		{"sample numbers, some twice", "", 200, func(i int) int { return 1e6 + 977*shuffled[i%190] }, true},
		{"named codes", "barcode", 200, func(int) int { return 1e7 + rng.IntN(9e7) }, true},
		{"shuffled row numbers", "n", 200, func(i int) int { return shuffled[i] }, true},
		{"few epochs", "epoch", 200, func(i int) int { return i / 70 }, true},
		{"blocks", "", 200, func(i int) int { return 3 + i/25 }, true},
		{"long blocks", "", 30_000, func(i int) int { return i / 5000 }, true},
		{"sorted classes", "", 150, func(i int) int { return i / 50 }, false},
		{"sorted scores", "", 200, func(i int) int { return int(math.Sqrt(float64(i)) / 2) }, false},
		{"ages", "", 200, func(int) int { return 20 + rng.IntN(60) }, false},
		{"incomes", "income", 200, func(int) int { return int(5e4 * math.Exp(rng.NormFloat64())) }, false},
	} {
		values := withColumn(c.rows, func(i int) float64 { return float64(c.column(i)) })
		text := csvText("%.9g", 4, values)
		if c.name != "" {
			text = "a," + c.name + ",b,c\n" + text
		}
		path := save(t, "t.csv", text)
		for _, o := range []Options{{Labelled: true}, {Center: true, Scale: true}, {Missing: true}} {
			notes := remedy.Join(mustLoad(t, o, path).Notes, "\n").String()
			const want = "identify the rows, but the answer uses it as data; --columns 1,3-4 leaves it out"
			if strings.Contains(notes, want) != c.counts || c.counts && strings.Count(notes, "warning") != 1 {
				t.Errorf("%s: %s", c.about, notes)
			}
		}
	}
}

func TestDominanceIsNamedForEveryProblem(t *testing.T) {
	values := withColumn(50, func(i int) float64 { return 1e4 * math.Sin(float64(i)) })
	labels := save(t, "labels", strings.Repeat("a\nb\n", 25))
	wantNotes(t, mustLoad(t, Options{Labelled: true, Labels: labels}, saveNPY(t, "50, 4", values)),
		"column 2 is far larger", "--columns 1,3-4 leaves it out, and --scale")
	for k := 0; k < len(values); k += 7 {
		values[k] = math.NaN()
	}
	wantNotes(t, mustLoad(t, Options{Missing: true}, saveNPY(t, "50, 4", values)), "column 2 all but decides")
	offset := saveNPY(t, "50, 4", withColumn(50, func(i int) float64 { return 1e4 + math.Sin(float64(i)) }))
	if notes := mustLoad(t, Options{Missing: true, Center: true}, offset).Notes; remedy.Join(notes, "").IsWarning() {
		t.Errorf("a false alarm, since completion takes the offset away: %s", notes)
	}
	wantNotes(t, mustLoad(t, asTriples, save(t, "r.csv", ratings("u%d,%d,%d")+"u7,99,99999\n")), `row "u7" all but`)
}

func TestASparseSketchCentresAsADenseOneDoes(t *testing.T) {
	const rows, dim = 30, 4
	values := randomValues(rows * dim)
	for k := 0; k < len(values); k += 3 {
		values[k] = 0
	}
	stored := &Set{Samples: rows, Dim: dim, Means: []float64{1, -2, 0.5, 0}}
	stored.Sparse = sparse.FromDense(values, dim, func(v float64) bool { return v != 0 })
	for k := range values {
		values[k] -= stored.Means[k%dim]
	}
	describe := func(s *Set) string {
		k := newSketch(s, 5)
		component, share := k.leading(storedRow{values: []float64{1}})
		all, _ := (&loader{set: s}).measureRows()
		return fmt.Sprintf("%.6f %.6f %.6f %.6f %d", component, share, k.meanSquares(false), all.sum, all.at)
	}
	if got, want := describe(stored), describe(&Set{Samples: rows, Dim: dim, Values: values}); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
