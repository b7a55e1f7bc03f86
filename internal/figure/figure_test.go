package figure

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/font"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/plot"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/testenv"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// run has one of these errors at each pass.
func run(status optim.Status, values ...float64) trace.Run {
	params := optim.Params{"eta2": 0.1}
	r := trace.Run{Record: trace.Record{Method: "rsv-lbfgs", Status: status, Initial: params, Params: params}}
	for i, value := range values {
		r.Now = trace.Sample{Step: int64(i), Passes: float64(i), Seconds: float64(i) / 100, Error: value, Gradient: math.NaN()}
		r.Trace = append(r.Trace, r.Now)
	}
	return r
}

func snapshot(runs ...trace.Run) study.Snapshot {
	for i := range runs {
		runs[i].ID, runs[i].Style = i+1, i
	}
	return study.Snapshot{
		Info: experiment.Info{Title: "data", Problem: "eigen", Samples: 10, Dim: 2}, Config: trace.Config{Tol: 1e-12}, Runs: runs,
	}
}

func steered() study.Snapshot {
	r := run(optim.Converged, 1, 1e-4, 1e-8, 1e-12)
	r.Changes = []trace.Change{{Passes: 1, Name: "eta2", From: 0.1, To: 0.05}}
	return snapshot(r)
}

func export(t *testing.T, format string, axes plot.Axes, panels ...study.Snapshot) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, format, panels, axes, Options{}); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// svgTexts returns what an SVG says, having checked that it is nothing but finite shapes, text and fonts.
func svgTexts(t *testing.T, svg []byte) (texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		switch token := must(token, err).(type) {
		case xml.CharData:
			texts = append(texts, string(token))
		case xml.StartElement:
			if token.Name.Local == "style" && decoder.Skip() == nil { // an embedded font
				continue
			}
			if !slices.Contains([]string{"svg", "g", "path", "text"}, token.Name.Local) {
				t.Errorf("the SVG has a <%s>", token.Name.Local)
			}
			for _, attr := range token.Attr {
				if strings.Contains(attr.Value, "NaN") || strings.Contains(attr.Value, "Inf") {
					t.Errorf("the SVG has %s=%q", attr.Name.Local, attr.Value)
				}
			}
		}
	}
}

func wantTexts(t *testing.T, texts []string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, slices.DeleteFunc(slices.Clone(texts), func(s string) bool { return s == "\n" }))
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	for text, shown := range map[string]string{
		`</text><script>x</script>`: `</text><script>x</script>`,
		`=1+1,"a" & ]]> $x$`:        `=1+1,"a" & ]]> $x$`,
		"a\x1b[2J\x01\n\xff":        `a\x1b[2J\x01\n\xff`,
		"数据 😀":                      "数据 😀",
		"a\uffffb":                  `a\uffffb`, // XML cannot hold it
	} {
		s := steered()
		s.Info.Title, s.Runs[0].Name = text, text
		texts := svgTexts(t, export(t, "svg", plot.Axes{}, s))
		if count := len(texts) - len(slices.DeleteFunc(texts, func(s string) bool { return s == shown })); count != 2 {
			t.Errorf("%q is in the SVG %d times, and should be the title and the label", shown, count)
		}
		export(t, "pdf", plot.Axes{}, s)
		rows := must(csv.NewReader(bytes.NewReader(export(t, "csv", plot.Axes{}, s))).ReadAll())
		if cell := rows[1][1]; len(rows) != 5 || cell != rows[1][3] || cell[0] == '=' || strings.ContainsAny(cell, "\x1b\n") {
			t.Errorf("%q becomes %q in CSV", text, rows[1])
		}
	}
}

func TestGreekAndPowersOfTenRender(t *testing.T) {
	wantTexts(t, svgTexts(t, export(t, "svg", plot.Axes{}, steered())), "η₂=0.05", "10", "−12", "−6", "passes")
	const needed = "η₁₂γΓ×−–·²…"
	for _, style := range []font.Font{
		Sans.cell().Font, bold(Sans.cell()).Font, Serif.cell().Font, bold(Serif.cell()).Font,
	} {
		if got := spellMissing(font.DefaultCache.Lookup(style, 8), needed+"数"); got != needed+`\u6570` {
			t.Errorf("the font writes %s", got)
		}
	}
	testenv.Tool(t, "pdftotext")
	cmd := exec.CommandContext(t.Context(), "pdftotext", "-", "-")
	cmd.Stdin = bytes.NewReader(export(t, "pdf", plot.Axes{}, steered()))
	if text := string(must(cmd.Output())); !strings.Contains(text, "η₂=0.05") || !strings.Contains(text, "−12") {
		t.Errorf("the PDF says %q", text)
	}
}

func TestAGeometricFallIsAStraightLine(t *testing.T) {
	image := must(png.Decode(bytes.NewReader(export(t, "png", plot.Axes{}, snapshot(run(optim.Converged, 1, 1e-4, 1e-8, 1e-12))))))
	size := image.Bounds().Size()
	height := func(x int) (y int) {
		for y < size.Y && color.RGBAModel.Convert(image.At(x, y)) != okabeIto[0] {
			y++
		}
		return y
	}
	left, middle, right := height(size.X/4), height(size.X/2), height(3*size.X/4)
	if bend := left - 2*middle + right; size.X < 1500 || right-left < size.Y/4 || max(bend, -bend) > 3 {
		t.Errorf("in %v pixels, the curve is at heights %d, %d and %d", size, left, middle, right)
	}
}

func TestOddTracesDrawOnEveryAxis(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for name, r := range map[string]trace.Run{
		"no samples":  run(optim.Running),
		"one sample":  run(optim.Running, 1),
		"only NaN":    run(optim.Failed, nan, nan),
		"to NaN":      run(optim.Diverged, 1, 10, nan),
		"to infinity": run(optim.Diverged, 1, 1e300, inf),
		"exact":       run(optim.Converged, 0),
		"below zero":  run(optim.Converged, 1, 1e-9, -1e-17),
		"flat":        run(optim.Stalled, 1, 1, 1),
		"vast":        run(optim.Budget, 1e308, 5e-324),
	} {
		t.Run(name, func(t *testing.T) {
			if len(r.Trace) > 0 {
				r.Changes = steered().Runs[0].Changes
			}
			for _, axes := range []plot.Axes{{}, {LogX: true}, {YScale: plot.Linear}, {YScale: plot.AboveBest, Epochs: true}, {X: plot.Seconds, Y: plot.Gradient}, {X: plot.Evaluations, SideBySide: true}} {
				wantTexts(t, svgTexts(t, export(t, "svg", axes, snapshot(r))), axes.X.Label())
			}
			if text := string(export(t, "csv", plot.Axes{}, snapshot(r))); strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
				t.Errorf("the CSV is\n%s", text)
			}
		})
	}
}

func TestABlowUpDoesNotSquashTheOthers(t *testing.T) {
	y := newPanels(snapshot(run(optim.Converged, 1, 1e-12), run(optim.Diverged, 1, 1e200)), plot.Axes{}, Options{})[0].y
	if y != (interval{-13, divergedDecades}) {
		t.Errorf("the exponents span %v", y)
	}
}

func TestCSVHasEachSampleExactlyWithItsParameters(t *testing.T) {
	hidden, r := run(optim.Budget, 1), steered().Runs[0]
	hidden.Hidden, r.Trace[1].Error = true, 1.0/3
	rows := must(csv.NewReader(bytes.NewReader(export(t, "csv", plot.Axes{}, snapshot(r, hidden)))).ReadAll())
	column := func(name string) (values []float64) {
		for _, row := range rows[1:] {
			values = append(values, must(strconv.ParseFloat(row[slices.Index(rows[0], name)], 64)))
		}
		return values
	}
	if !slices.Equal(column("error"), []float64{1, 1.0 / 3, 1e-8, 1e-12}) || !slices.Equal(column("eta2"), []float64{0.1, 0.1, 0.05, 0.05}) {
		t.Errorf("got %q", rows)
	}
}

func TestPanelsAreLettered(t *testing.T) {
	wantTexts(t, svgTexts(t, export(t, "svg", plot.Axes{}, steered(), steered(), steered(), steered())), "(a) data", "(d) data")
}

func TestNothingToDrawIsAnError(t *testing.T) {
	hidden := steered()
	hidden.Runs[0].Hidden = true
	for _, err := range []error{
		Write(io.Discard, "png", nil, plot.Axes{}, Options{}),
		Write(io.Discard, "svg", []study.Snapshot{hidden}, plot.Axes{}, Options{}),
		Write(io.Discard, "gif", []study.Snapshot{steered()}, plot.Axes{}, Options{}),
		WriteBoard(io.Discard, "svg", Board{}, Options{}),
	} {
		if err == nil {
			t.Error("got no error")
		}
	}
}
