package chart

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/canvas"
	"github.com/geotune/geotune/tui/internal/fixture"
)

// picture is a chart as a reader without colour sees it.
type picture struct {
	Drawn
	lines []string
}

func draw(ch Chart, width, height int, ascii bool) picture {
	c := canvas.New(width, height, ascii)
	drawn := ch.Draw(c)
	return picture{drawn, strings.Split(c.Render(canvas.Plain()), "\n")}
}

func (p picture) String() string { return "\n" + strings.Join(p.lines, "\n") }

func (p picture) at(x, y int) rune {
	if line := []rune(p.lines[y]); x < len(line) {
		return line[x]
	}
	return ' '
}

// labels returns the lines that have a label, from the top, and its exponent.
func (p picture) labels() (lines []int, exponents []float64) {
	for y, line := range p.lines[:p.Area.Dy()] {
		if value, err := strconv.ParseFloat(strings.TrimSpace(line[:gutter-1]), 64); err == nil {
			lines, exponents = append(lines, y), append(exponents, math.Log10(value))
		}
	}
	return lines, exponents
}

// lineOf reads off the labels where an exponent belongs.
func (p picture) lineOf(exponent float64) float64 {
	lines, exponents := p.labels()
	last := len(lines) - 1
	return float64(lines[0]) + (exponent-exponents[0])/(exponents[last]-exponents[0])*float64(lines[last]-lines[0])
}

// inked returns the lines on which something is drawn at some passes.
func (p picture) inked(passes float64) (lines []int) {
	column, _ := p.Scale.Column(passes)
	for y := range p.Area.Dy() {
		if p.at(p.Area.Min.X+column, y) != ' ' {
			lines = append(lines, y)
		}
	}
	return lines
}

func TestLabelsAreTrueDecades(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		top, span := 60*random.Float64()-30, math.Pow(60, random.Float64())/2
		probe := top - span*random.Float64()
		steps := func(passes float64) float64 { return []float64{top, probe, top - span, top - span}[int(passes/4)] }
		p := draw(Chart{Runs: []trace.Run{fixture.Run(1, 12, steps)}}, 50, 8+random.IntN(55), false)

		lines, exponents := p.labels()
		if len(lines) < 2 {
			t.Fatalf("%g decades from %g have under two labels:%v", span, top, p)
		}
		for i, e := range exponents {
			if math.Abs(e-math.Round(e)) > 1e-9 || math.Abs(p.lineOf(e)-float64(lines[i])) > 1e-6 {
				t.Fatalf("the labels are not evenly spaced decades:%v", p)
			}
		}
		for _, passes := range []float64{2, 6, 10} {
			if got := p.inked(passes); len(got) != 1 || math.Abs(float64(got[0])-p.lineOf(steps(passes))) > 0.5001 {
				t.Fatalf("1e%.3f is on lines %v, and by the labels belongs on %.2f:%v", steps(passes), got, p.lineOf(steps(passes)), p)
			}
		}
	}
}

func TestOneSampleSpikesAreKept(t *testing.T) {
	r := fixture.Run(1, 200, func(float64) float64 { return -6 })
	r.Trace[1013].Error, r.Trace[3007].Error = 1e-4, 1e-11
	p := draw(Chart{Runs: []trace.Run{r}}, 60, 20, false)
	for _, i := range []int{1013, 3007} {
		base, tip := int(math.Round(p.lineOf(-6))), int(math.Round(p.lineOf(math.Log10(r.Trace[i].Error))))
		got := p.inked(r.Trace[i].Passes)
		if got[0] != min(base, tip) || got[len(got)-1] != max(base, tip) || len(got) != max(base-tip, tip-base)+1 {
			t.Errorf("the spike from line %d to %d is on %v:%v", base, tip, got, p)
		}
	}
}

func TestADivergedRunDoesNotWreckTheAxis(t *testing.T) {
	for _, last := range []float64{1e300, math.Inf(1), math.NaN()} {
		blown := fixture.Run(2, 5, func(passes float64) float64 { return passes * passes })
		blown.Trace[len(blown.Trace)-1].Error, blown.Now.Error, blown.Status = last, last, optim.Diverged
		p := draw(Chart{Runs: []trace.Run{fixture.Run(1, 20, fixture.Falling(0.7)), blown}}, 70, 26, false)
		if share := (p.lineOf(-14) - p.lineOf(0)) / float64(p.Area.Dy()); share < 0.7 || !strings.Contains(p.String(), "✗") {
			t.Errorf("ending at %g, it has no cross or leaves the other run %.0f%% of the height:%v", last, 100*share, p)
		}
	}
}

func TestZeroAndExtremeErrorsStayInTheFrame(t *testing.T) {
	for _, exponent := range []float64{math.Inf(-1), -323, 308, math.Inf(1), math.NaN()} {
		r := fixture.Run(1, 3, func(float64) float64 { return exponent })
		p := draw(Chart{Runs: []trace.Run{r}, Tol: 1e-20}, 40, 10, false)
		if len(p.inked(1.4)) == 0 || p.at(gutter-1, 8) != '└' {
			t.Errorf("1e%g has no curve or no axis:%v", exponent, p)
		}
	}
}

func TestCurvesDifferWithoutColour(t *testing.T) {
	for _, ascii := range []bool{false, true} {
		var runs []trace.Run
		for id := 1; id <= 6; id++ {
			runs = append(runs, fixture.Run(id, 10, func(float64) float64 { return -float64(id) }))
		}
		p, seen := draw(Chart{Runs: runs}, 60, 20, ascii), map[rune]bool{}
		for _, r := range runs {
			y := int(math.Round(p.lineOf(-float64(r.ID))))
			legend := canvas.New(2, 1, ascii)
			Swatch(legend, 0, 0, r.Style)
			glyph := p.at(gutter+10, y)
			if seen[glyph] || !strings.ContainsRune(legend.Render(canvas.Plain()), glyph) || !strings.HasSuffix(p.lines[y], strconv.Itoa(r.ID)) {
				t.Errorf("run %d shares a stroke, differs from its legend or has no number:%v", r.ID, p)
			}
			seen[glyph] = true
		}
	}
}

func TestCurvesThatCoincideBothShow(t *testing.T) {
	flat := func(float64) float64 { return -3 }
	p := draw(Chart{Runs: []trace.Run{fixture.Run(1, 10, flat), fixture.Run(2, 10, flat)}}, 60, 12, false)
	if line := p.lines[p.inked(5)[0]]; strings.Count(line, "─") < 15 || strings.Count(line, "╌") < 15 {
		t.Errorf("one hides the other:%v", p)
	}
}

func TestNumbersOfNeighbouringEndsStayApart(t *testing.T) {
	flat := func(float64) float64 { return -3 }
	for passes := 9.0; passes <= 10; passes += 0.05 {
		runs := []trace.Run{fixture.Run(2, 10, flat), fixture.Run(3, passes, flat), fixture.Run(4, 20, fixture.Falling(1))}
		if p := draw(Chart{Runs: runs}, 60, 12, false); strings.Contains(p.String(), "23") || strings.Contains(p.String(), "32") {
			t.Fatalf("two numbers read as one:%v", p)
		}
	}
}

func TestChangesAreMarkedWhereTheyHappened(t *testing.T) {
	r := fixture.Run(1, 20, fixture.Falling(0.5))
	r.Changes = []trace.Change{{Passes: 7, Name: "step", To: 0.25}}
	for _, axis := range []plot.XAxis{plot.Passes, plot.Evaluations, plot.Seconds} {
		p := draw(Chart{Runs: []trace.Run{r}, Axes: plot.Axes{X: axis}}, 70, 20, false)
		column, _ := p.Scale.Column(axis.Of(r.Trace[140]))
		if p.at(gutter+column, p.Area.Dy()) != '▲' || !strings.Contains(p.String(), "◆") || !strings.Contains(p.String(), "step=0.25") {
			t.Errorf("no mark at column %d:%v", column, p)
		}
	}
}

func TestUntilEndsACurveEarly(t *testing.T) {
	p := draw(Chart{Runs: []trace.Run{fixture.Run(1, 10, fixture.Falling(1))}, Until: map[int]float64{1: 6}}, 70, 20, false)
	if len(p.inked(5)) == 0 || len(p.inked(8)) > 0 || !slices.ContainsFunc(p.lines, func(l string) bool { return strings.HasSuffix(l, "●1") }) {
		t.Errorf("the curve does not end at pass 6:%v", p)
	}
}

func TestEveryStyleDiffersWithoutColour(t *testing.T) {
	for _, ascii := range []bool{false, true} {
		seen := map[string]int{}
		for style := range 42 {
			c := canvas.New(2, 1, ascii)
			Swatch(c, 0, 0, style)
			if other, taken := seen[c.Render(canvas.Plain())]; taken {
				t.Errorf("styles %d and %d are both %s", other, style, c.Render(canvas.Plain()))
			}
			seen[c.Render(canvas.Plain())] = style
		}
	}
}

func TestALinearAxisHasTrueLabels(t *testing.T) {
	for _, c := range [][2]float64{{-3, 5}, {0.002, 0.009}, {-2e7, 4e7}, {1234.5671, 1234.5679}, {5.2e-10, 7e-10}, {-2 + 5.2e-10, -2 + 7e-10}} {
		r := fixture.Run(1, 8, fixture.Falling(0))
		r.Declared = &optim.Spec{}
		r.Can.ReportValues = true
		for i := range r.Trace {
			r.Trace[i].Error = c[min(i/80, 1)]
		}
		p := draw(Chart{Runs: []trace.Run{r}, Axes: plot.Axes{YScale: plot.Linear}}, 60, 20, false)
		unit, origin := 1.0, 0.0
		if _, note, found := strings.Cut(p.lines[0], "labels × "); found {
			_, _ = fmt.Sscan(strings.NewReplacer("+ ", "", "− ", "-").Replace(note), &unit, &origin) // it may have no origin
		}
		var lines, labels []float64
		for y, line := range p.lines[:p.Area.Dy()] {
			if value, err := strconv.ParseFloat(strings.TrimSpace(line[:gutter-1]), 64); err == nil {
				lines, labels = append(lines, float64(y)), append(labels, value*unit+origin)
			}
		}
		want := lines[0] + (c[0]-labels[0])/(labels[1]-labels[0])*(lines[1]-lines[0])
		if got := p.inked(2); len(got) != 1 || math.Abs(float64(got[0])-want) > 0.501 {
			t.Errorf("%g is on lines %v, and by the labels belongs on %.2f:%v", c[0], got, want, p)
		}
	}
}

func TestBrailleHasFourLevelsInARow(t *testing.T) {
	r := fixture.Run(1, 10, fixture.Falling(1))
	p := draw(Chart{Runs: []trace.Run{r}, Axes: plot.Axes{Braille: true}}, 70, 12, false)
	levels := map[int]bool{}
	for y, line := range p.lines {
		for _, glyph := range line {
			for row := range 4 {
				if glyph>>8 == blankBraille>>8 && glyph&(dotBits[0][row]|dotBits[1][row]) != 0 {
					levels[4*y+row] = true
				}
			}
		}
	}
	if rows := p.lineOf(-10.113) - p.lineOf(-0.113); math.Abs(float64(len(levels))-4*rows) > 3 {
		t.Errorf("%d levels over %.1f rows:%v", len(levels), rows, p)
	}
}
