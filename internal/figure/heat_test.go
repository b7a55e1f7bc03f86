package figure

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"testing"
)

func rowMap(cells ...HeatCell) HeatMap {
	m := HeatMap{X: HeatAxis{Label: "η2"}, Y: HeatAxis{Values: []float64{1}, Ticks: []string{""}}, Cells: [][]HeatCell{cells}, StartError: 1}
	for i := range cells {
		m.X.Values, m.X.Ticks = append(m.X.Values, float64(i+1)), append(m.X.Ticks, strconv.Itoa(i+1))
	}
	return m
}

func TestBlowUpsLeaveTheScaleAlone(t *testing.T) {
	calm := []HeatCell{{Kind: Converged, Value: 10}, {Kind: Converged, Value: 20}, {Kind: Converged, Value: 40}, {Kind: Stopped, Value: 1e-4}, {Kind: FellShort, Value: 1}}
	wild := append(slices.Clone(calm), HeatCell{Kind: Diverged, Value: math.Inf(1)}, HeatCell{Kind: FellShort, Value: 1e7})
	scale := rowMap(wild...).Scale()
	if heat, coloured := scale.Heat(calm[1]); scale != rowMap(calm...).Scale() || math.Abs(heat-0.5) > 1e-12 || !coloured {
		t.Errorf("the scale is %v, with 20 passes at %g", scale, heat)
	}
}

func TestErrorsTakeTheColoursOnlyIfNothingConverged(t *testing.T) {
	short := HeatCell{Kind: FellShort, Value: 1e-3}
	_, alone := rowMap(short).Scale().Heat(short)
	if _, beside := rowMap(short, HeatCell{Kind: Converged, Value: 9}).Scale().Heat(short); !alone || beside {
		t.Errorf("coloured alone: %v; beside a converged cell: %v", alone, beside)
	}
}

func TestCellsLieOnALogAxis(t *testing.T) {
	got := HeatAxis{Values: []float64{1, 100, 1000}}.edges()
	if !slices.EqualFunc(got, []float64{-1, 1, 2.5, 3.5}, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
		t.Errorf("the edges are at exponents %v", got)
	}
}

func TestOddBoardsDraw(t *testing.T) {
	onOff := rowMap(HeatCell{Kind: Converged}, HeatCell{Kind: FellShort})
	onOff.X.Values = []float64{0, 1}
	for _, m := range []HeatMap{
		onOff, onOff.Transposed(), rowMap(HeatCell{Kind: Diverged}), rowMap(HeatCell{}, HeatCell{Kind: Stopped, Value: 1e-3, Best: true}),
		rowMap(slices.Repeat([]HeatCell{{Kind: Converged, Value: 5}}, 500)...),
	} {
		b := Board{Title: "<b>\x01", Maps: []HeatMap{m}, Header: []string{"setting"}, Rows: []BoardRow{{1, []string{"M=2"}}}}
		var out bytes.Buffer
		if err := WriteBoard(&out, "svg", b, Options{}); err != nil {
			t.Fatal(err)
		}
		wantTexts(t, svgTexts(t, out.Bytes()), `<b>\x01`, "η₂", "M=2")
	}
}
