package series

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// tableOf reads rows such as "step=1 loss=4; step=2 loss=3".
func tableOf(rows string) *Table {
	table := NewTable()
	addRows(table, rows)
	return table
}

func addRows(table *Table, rows string) {
	for row := range strings.SplitSeq(rows, ";") {
		var fields []Field
		for pair := range strings.FieldsSeq(row) {
			name, text, _ := strings.Cut(pair, "=")
			value, _ := strconv.ParseFloat(text, 64)
			fields = append(fields, Field{table.Column(name), value})
		}
		table.Add(fields)
	}
}

func pointsText(c Curve) string {
	var words []string
	for _, p := range c.Points {
		words = append(words, fmt.Sprintf("%g:%g", p.X, p.Y))
	}
	return strings.Join(words, " ")
}

func lossTable(limit int, losses []float64) *Table {
	table := NewTable()
	table.Limit = limit
	for i, loss := range losses {
		table.Add([]Field{{table.Column("step"), float64(i)}, {table.Column("loss"), loss}})
	}
	return table
}

func noise(count int) []float64 {
	random := rand.New(rand.NewPCG(1, 2))
	values := make([]float64, count)
	for i := range values {
		values[i] = random.NormFloat64()
	}
	return values
}

func TestResumeIsToldFromInterleavedRows(t *testing.T) {
	for _, c := range []struct {
		rows, want      string
		resumes, strays int
	}{
		{"k=1 f=9; k=2 f=8; k=3 f=7; k=2 f=6; k=3 f=5; k=4 f=4", "1:9 2:6 3:5 4:4", 1, 0},
		{"k=1 f=9; k=2 f=8; k=3 f=7; k=1 f=6", "1:6", 1, 0},
		{"k=50 f=9; k=100 f=8; k=1 f=0; k=2 f=0; k=150 f=7; k=200 f=6", "50:9 100:8 150:7 200:6", 0, 2},
		{"k=50 f=9; k=100 f=8; k=150 f=7; k=1 f=0 acc=1", "50:9 100:8 150:7", 0, 1},
		{"k=50 f=9; k=100 f=8; k=7 acc=1; k=150 f=7", "50:9 100:8 150:7", 0, 0},
	} {
		got := tableOf(c.rows).Snapshot().Curve(Query{X: "k", Y: "f"})
		if pointsText(got) != c.want || got.Resumes != c.resumes || got.Strays != c.strays {
			t.Errorf("%s gave %s, with %d resumes and %d strays", c.rows, pointsText(got), got.Resumes, got.Strays)
		}
	}
}

func TestValidationRowsGoWhereTheRunHadGot(t *testing.T) {
	set := tableOf("iter=50 loss=9; iter=100 loss=8; iter=7 acc=1; iter=150 loss=7; iter=7 acc=2").Snapshot()
	if got := pointsText(set.Curve(Query{Y: "acc"})); got != "100:1 150:2" {
		t.Error(got)
	}
}

func TestOnlyLastingNaNIsDivergence(t *testing.T) {
	for rows, want := range map[string]bool{
		"step=1 loss=4; step=2 loss=3; step=3 loss=nan":                 true,
		"step=1 loss=4; step=2 loss=inf; step=3 loss=nan":               true,
		"step=1 loss=4; step=2 loss=nan; step=3 loss=2":                 false,
		"step=1 loss=4; step=2 loss=3; step=3 acc=1":                    false,
		"step=1 loss=4 acc=nan; step=2 loss=3; step=2 loss=nan acc=0.5": false,
		"step=1 loss=nan; step=2 loss=3; step=3 loss=nan":               false,
	} {
		if got := tableOf(rows).Snapshot().Curve(Query{Y: "loss"}).Diverged; got != want {
			t.Errorf("%s: diverged is %v", rows, got)
		}
	}
}

func TestSmoothingComesBeforeThinning(t *testing.T) {
	const past = 0.99
	losses := noise(5000)
	curve := lossTable(MaxValues, losses).Snapshot().Curve(Query{Smooth: past, Most: 100})
	for _, p := range curve.Points {
		var sum, weight float64
		for i, loss := range losses[:int(p.X)+1] {
			sum += math.Pow(past, p.X-float64(i)) * loss
			weight += math.Pow(past, p.X-float64(i))
		}
		if math.Abs(p.Smoothed-sum/weight) > 1e-12 || p.Y != losses[int(p.X)] {
			t.Errorf("%+v: want %g, smoothed to %g", p, losses[int(p.X)], sum/weight)
		}
	}
	if len(curve.Points) > 102 || len(curve.Points) < 50 || curve.Count != len(losses) {
		t.Errorf("%d points of %d", len(curve.Points), curve.Count)
	}
}

func TestThinningKeepsTheExtremesAndTheEnds(t *testing.T) {
	losses := noise(30_000)
	for _, limit := range []int{MaxValues, 4000} {
		set := lossTable(limit, losses).Snapshot()
		curve := set.Curve(Query{Most: 64})
		for _, want := range []float64{losses[0], losses[len(losses)-1], slices.Min(losses), slices.Max(losses)} {
			if !slices.ContainsFunc(curve.Points, func(p Point) bool { return p.Y == want && losses[int(p.X)] == want }) {
				t.Errorf("with room for %d, %g was lost", limit, want)
			}
		}
		if set.Thinned() != (limit < MaxValues) || 2*curve.Count > limit || set.Rows() != len(losses) {
			t.Errorf("with room for %d, it holds %d rows", limit, curve.Count)
		}
	}
}

func TestFullTableKeepsARareSeries(t *testing.T) {
	table := NewTable()
	table.Limit = 2000
	for step := range 20_000 {
		addRows(table, fmt.Sprintf("step=%d loss=1", step))
		if step%1000 == 500 {
			addRows(table, fmt.Sprintf("step=%d acc=1", step))
		}
	}
	if count := table.Snapshot().Curve(Query{Y: "acc"}).Count; count != 20 {
		t.Errorf("%d points are left", count)
	}
}

func TestMergeLinesSeriesUpByX(t *testing.T) {
	set := tableOf("step=1 loss=4; step=2 loss=3; step=2 acc=7; step=3 acc=8").Snapshot()
	var got []string
	for _, row := range set.Merge([]string{"loss", "acc"}, func(string) bool { return true }, 100) {
		got = append(got, fmt.Sprint(row.X, row.Values))
	}
	if want := []string{"1 [4 NaN]", "2 [3 7]", "3 [NaN 8]"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestTooManySeriesAreReported(t *testing.T) {
	table := NewTable()
	for i := range MaxColumns + 5 {
		addRows(table, fmt.Sprintf("m%d=1", i))
	}
	if set := table.Snapshot(); !set.Overflowed() || len(set.Names()) != MaxColumns {
		t.Errorf("it has %d", len(set.Names()))
	}
}

// FuzzGrowth checks that a log that was followed row by row is drawn as if it had been read at once.
func FuzzGrowth(f *testing.F) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		data := make([]byte, 3*random.IntN(40))
		for i := range data {
			data[i] = byte(random.Uint32())
		}
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		followed := NewTable()
		whole := NewTable()
		query := Query{X: "step", Y: "loss", Smooth: 0.5, Most: 8}
		step := 0
		for ; len(data) >= 3 && whole.Rows() < 200; data = data[3:] {
			step += []int{1, 1, 1, 2, 0, 5, 1, -4}[data[0]%8]
			name := []string{"loss", "loss", "loss", "acc", "epoch", "time"}[data[1]%6]
			value := []string{"1", "2", "0.5", "-3", "7", "nan", "inf"}[data[2]%7]
			for _, table := range []*Table{followed, whole} {
				addRows(table, fmt.Sprintf("step=%d %s=%s", step, name, value))
			}
			followed.Snapshot().Curve(query)
		}
		got := followed.Snapshot().Curve(query)
		set := whole.Snapshot()
		if want := set.Curve(query); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("followed, it is\n%+v, and whole\n%+v", got, want)
		}
		for _, x := range set.XNames() {
			for _, y := range set.Metrics() {
				points := set.Curve(Query{X: x, Y: y}).Points
				if !slices.IsSortedFunc(points, func(a, b Point) int { return int(math.Floor(a.X - b.X)) }) {
					t.Errorf("%s goes back in %s: %v", y, x, points)
				}
			}
		}
	})
}
