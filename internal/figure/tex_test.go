package figure

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/testenv"
	"github.com/geotune/geotune/optim"
)

func shaped(t *testing.T, format string, axes plot.Axes, o Options, panels ...study.Snapshot) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, format, panels, axes, o); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// compile sets each picture on a page, and returns the text of the PDF without spaces, and the pictures' widths.
func compile(t *testing.T, pictures ...string) (text string, widths []float64) {
	t.Helper()
	pdflatex, pdftotext := testenv.Tool(t, "pdflatex"), testenv.Tool(t, "pdftotext")
	dir := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	document := `\documentclass{article}\usepackage{pgfplots}\pdfpagewidth=20in\pdfpageheight=20in\begin{document}`
	for i, picture := range pictures {
		write(fmt.Sprint("figure", i, ".tex"), picture)
		document += fmt.Sprintf("\n"+`\setbox0\hbox{\input{figure%d}}\typeout{wide \the\wd0}\shipout\box0`, i)
	}
	write("paper.tex", document+`\end{document}`)
	cmd := exec.CommandContext(t.Context(), pdflatex, "-no-shell-escape", "-interaction=nonstopmode", "paper.tex")
	cmd.Dir = dir
	log, err := cmd.Output()
	if err != nil {
		t.Fatalf("pdflatex: %v\n%s", err, bytes.Join(regexp.MustCompile(`(?m)^!(.*\n){0,8}`).FindAll(log, 3), nil))
	}
	for _, match := range regexp.MustCompile(`wide ([\d.]+)pt`).FindAllSubmatch(log, -1) {
		widths = append(widths, must(strconv.ParseFloat(string(match[1]), 64)))
	}
	out := must(exec.CommandContext(t.Context(), pdftotext, "-raw", filepath.Join(dir, "paper.pdf"), "-").Output())
	return strings.Join(strings.Fields(string(out)), ""), widths
}

func wantIn(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
}

func TestANameIsNeverTeX(t *testing.T) {
	t.Parallel()
	var printable []byte
	for c := byte('!'); c <= '~'; c++ {
		printable = append(printable, c)
	}
	names := map[string]string{ // and how it reads
		`\relax}{$x$`: `\relax}{$x$`, `50%#1&a`: `50%#1&a`, `[a,b]=c`: `[a,b]=c`, `a\\[1]\par`: `a\\[1]\par`,
		"a\x1b\x01\n\xff": `a\x1b\x01\n\xff`, "数😀": `\u6570\U0001f600`, "a--b<c>": "a--b<c>", "^^5cq_~": "5cq",
		"Größe λ": "ßeλ", "10\x012\x01": `10\x012\x01`,
	}
	named := steered()
	named.Runs = nil
	for name := range names {
		named.Runs = append(named.Runs, run(optim.Budget, 1, 0.1))
		named.Runs[len(named.Runs)-1].Name = name
	}
	named = snapshot(named.Runs...)
	named.Info.Title = `\undefined{%`
	var symbols []rune
	for r := rune(0xa0); r < 0x2300; r++ {
		if !strings.Contains(texCharacter(r), `\backslash`) {
			symbols = append(symbols, r)
		}
	}
	own := Options{Width: PageWidth, Title: string(printable), XLabel: `x}]\undefined`, YLabel: `y,%$`}
	pictures := []string{
		shaped(t, "tex", plot.Axes{}, Options{Width: PageWidth}, named), shaped(t, "tex", plot.Axes{}, own, steered()),
		`\parbox{5in}{` + strings.ReplaceAll(texText(string(symbols)), "}", "} ") + "}",
	}
	if i := strings.IndexFunc(strings.Join(pictures, ""), func(r rune) bool { return r > '~' }); i >= 0 {
		t.Errorf("byte %d is not ASCII", i)
	}
	text, _ := compile(t, pictures...)
	wantIn(t, text, named.Info.Title, own.XLabel, own.YLabel, "ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]")
	for _, shown := range names {
		wantIn(t, text, shown)
	}
}

func TestOurSymbolsBecomeMathematics(t *testing.T) {
	for text, want := range map[string]string{
		"η2":                `$\eta_2$`,
		"η1=1e-05 M=5 run":  `$\eta_1{=}1{\times}10^{-5}$ $M{=}5$ run`,
		scientific(-2.5e-7): `-$2.5{\times}10^{-7}$`,
		"η25 RAM=5":         `$\eta$25 RAM=5`,
	} {
		if got := texText(text); got != want {
			t.Errorf("%q becomes %s, not %s", text, got, want)
		}
	}
	for _, kind := range problem.All() {
		for _, formula := range []string{kind.ErrorFormula(true), kind.ErrorFormula(false)} {
			if got := texText(formula); got != "$"+texFormulas[formula]+"$" {
				t.Errorf("the error of %s becomes %s", kind.Name, got)
			}
		}
	}
}

// tables returns the rows of each \addplot table.
func tables(tex string) (all [][]point) {
	for _, match := range regexp.MustCompile(`(?s)table\[header=false\] \{(.*?)\};`).FindAllStringSubmatch(tex, -1) {
		var rows []point
		for pair := range slices.Chunk(strings.Fields(match[1]), 2) {
			rows = append(rows, point{must(strconv.ParseFloat(pair[0], 64)), must(strconv.ParseFloat(pair[1], 64))})
		}
		all = append(all, rows)
	}
	return all
}

func noisy(seed uint64, samples int) []float64 {
	random := rand.New(rand.NewPCG(seed, 0))
	values := make([]float64, samples)
	for i := range values {
		values[i] = math.Pow(10, -8*float64(i)/float64(samples)-random.Float64())
	}
	return values
}

func TestTeXTablesHoldTheDataThinned(t *testing.T) {
	values := noisy(1, 20000)
	values[12345] = 0.5
	got := tables(shaped(t, "tex", plot.Axes{}, Options{}, snapshot(run(optim.Budget, values...))))
	if len(got) != 1 || len(got[0]) > texCurvePoints || len(got[0]) < 100 {
		t.Fatalf("there are %d tables, the first of %d rows", len(got), len(got[0]))
	}
	for _, at := range got[0] {
		if want := values[int(at.x)]; math.Abs(at.y/want-1) > 0.006 {
			t.Errorf("at %g the table has %g, and the run %g", at.x, at.y, want)
		}
	}
	if !slices.Contains(got[0], point{12345, 0.5}) {
		t.Error("the spike is gone")
	}
}

func TestThinningStaysCloseToTheLine(t *testing.T) {
	var line []vg.Point
	for x := 0.0; x < 200; x += 0.02 {
		line = append(line, vg.Point{X: vg.Length(x), Y: vg.Length(20 * math.Sin(x/10))})
	}
	var kept []point
	for _, at := range thin(line, 1000) {
		kept = append(kept, point{at.X.Points(), at.Y.Points()})
	}
	for _, at := range line {
		// The slope is at most 2, so a gap of 0.1 is at most 0.1√5 in y.
		if gap := math.Abs(pointAt(kept, at.X.Points()).y - at.Y.Points()); gap > 0.224 || len(kept) > 120 {
			t.Fatalf("%d points leave a gap of %g at %v", len(kept), gap, at)
		}
	}
}

func TestEveryKindOfFigureCompilesWithinItsWidth(t *testing.T) {
	t.Parallel()
	full := steered()
	full.Runs[0].Twin = new(run(optim.Budget, 1, 1e-4, 1e-5, 1e-6))
	seeded := run(optim.Budget, 1, 1e-2, 1e-3)
	seeded.Seeds = append(seeded.Seeds, run(optim.Budget, 1, 1e-2, 1e-3), run(optim.Budget, 1, 0.1, 0.01))
	full = snapshot(full.Runs[0], seeded, run(optim.Diverged, 1, 1e9, math.Inf(1)))
	overlay := plot.Axes{Smooth: 0.5, LogX: true}
	overlay.ToggleOverlay(plot.StepLength)
	var board strings.Builder
	m := HeatMap{
		X:     HeatAxis{"η2", []float64{0.1, 1}, []string{"0.1", "1"}},
		Y:     HeatAxis{"on_off", []float64{0, 1}, []string{"a", "b"}},
		Cells: [][]HeatCell{{{Kind: Converged, Value: 12.5, Best: true}, {Kind: Diverged}}, {{}, {Kind: Stopped, Value: 1}}},
	}
	if err := WriteBoard(&board, "tex", Board{Maps: []HeatMap{m}, Rows: []BoardRow{{}}}, Options{}); err != nil {
		t.Fatal(err)
	}
	columns := []string{
		shaped(t, "tex", plot.Axes{Twins: true}, Options{}, full), shaped(t, "tex", overlay, Options{Grey: true}, full),
		shaped(t, "tex", plot.Axes{}, Options{FontSize: 10, Title: "ours", Window: plot.Span{From: 1, To: 2}}, full),
		board.String(),
	}
	wantIn(t, columns[0], `[band, fill=geotuneVermillion`, `\draw[tolerance]`, `{$\eta_2{=}0.05$}`, "its twin", "mark=x")
	for _, values := range [][]float64{{}, {1}, {1e308, 5e-324}, {1e6, 1e6 + 1e-3}, {-1e-40, 1e-40}} {
		for _, scale := range []plot.YScale{0, plot.Linear} {
			odd := snapshot(run(optim.Budget, values...))
			columns = append(columns, shaped(t, "tex", plot.Axes{YScale: scale}, Options{}, odd))
		}
	}
	text, widths := compile(t, append(columns,
		shaped(t, "tex", plot.Axes{SideBySide: true}, Options{}, full),
		shaped(t, "tex", plot.Axes{Grid: true}, Options{}, full))...)
	wantIn(t, text, "η2=0.05", "tolerance10−12", "12.5", "(c)", "ours")
	for i, width := range widths {
		room := PageWidth
		if i < len(columns) {
			room = ColumnWidth
		}
		if width > room || i < 4 && width < 0.9*room {
			t.Errorf("picture %d is %gpt wide, in a space of %gpt", i, width, room)
		}
	}
}

func TestTheLargestTeXFigureFitsInMemory(t *testing.T) {
	if os.Getenv("GEOTUNE_SLOW_TESTS") == "" {
		t.Skip("set GEOTUNE_SLOW_TESTS")
	}
	for _, curves := range []int{texPoints / texCurvePoints, texCurves} {
		var s study.Snapshot
		for i := range curves {
			s = snapshot(append(s.Runs, run(optim.Budget, noisy(uint64(i), 2000)...))...)
		}
		compile(t, shaped(t, "tex", plot.Axes{}, Options{}, s))
	}
	axis := HeatAxis{Ticks: make([]string, 32)}
	for i := range axis.Ticks {
		axis.Values = append(axis.Values, float64(i+1))
	}
	row := slices.Repeat([]HeatCell{{Kind: Converged, Value: 5}}, 32)
	m := HeatMap{X: axis, Y: axis, Cells: slices.Repeat([][]HeatCell{row}, 32)}
	var board strings.Builder
	if err := WriteBoard(&board, "tex", Board{Maps: []HeatMap{m}, Rows: []BoardRow{{}}}, Options{}); err != nil {
		t.Fatal(err)
	}
	compile(t, board.String())
}

func TestWhatTeXCannotHoldIsRefused(t *testing.T) {
	crowd := snapshot(slices.Repeat(steered().Runs, texCurves+1)...)
	for _, err := range []error{
		Write(io.Discard, "tex", []study.Snapshot{crowd}, plot.Axes{}, Options{}),
		WriteBoard(io.Discard, "tex", Board{Rows: []BoardRow{{}}}, Options{}),
	} {
		wantIn(t, fmt.Sprint(err), ".pdf")
	}
}
