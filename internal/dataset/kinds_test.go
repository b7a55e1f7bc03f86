package dataset

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/geotune/geotune/internal/remedy"
)

// grid is a table's cells.
type grid [][]string

func newGrid(rows, d int, value func(i, j int) string) grid {
	g := make(grid, rows)
	for i := range g {
		for j := range d {
			g[i] = append(g[i], value(i, j))
		}
	}
	return g
}

func noise(rows, d int, format string, mean, spread float64) grid {
	rng := rand.New(rand.NewPCG(uint64(rows), uint64(d)))
	return newGrid(rows, d, func(int, int) string { return fmt.Sprintf(format, mean+spread*rng.NormFloat64()) })
}

// with inserts a column.
func (g grid) with(at int, cell func(i int) string) grid {
	out := make(grid, len(g))
	for i, row := range g {
		out[i] = slices.Insert(slices.Clone(row), at, cell(i))
	}
	return out
}

// under returns the text of the table below some lines.
func (g grid) under(lines ...string) string {
	for _, row := range g {
		lines = append(lines, strings.Join(row, ","))
	}
	return strings.Join(lines, "\n") + "\n"
}

func (g grid) values() (values []float64) {
	for _, cell := range slices.Concat(g...) {
		v, _ := strconv.ParseFloat(cell, 64)
		values = append(values, v)
	}
	return values
}

func series(format string, value func(i float64) float64) func(int) string {
	return func(i int) string { return fmt.Sprintf(format, value(float64(i))) }
}

func line(n int, cell func(int) string) string {
	return strings.Join(newGrid(1, n, func(_, j int) string { return cell(j) })[0], ",")
}

func listed(format string, values []float64) func(int) string {
	return func(i int) string { return fmt.Sprintf(format, values[i]) }
}

// outcome is how a file should be met.
type outcome int

const (
	readRight outcome = iota // with no flag
	asked                    // refused, with flags of which one set reads it right
	advised                  // read otherwise, with a note whose flags read it right
)

type kind struct {
	name    string
	text    string
	want    grid
	outcome outcome
}

func headerKinds() []kind {
	g, wide, counts := noise(40, 4, "%.5f", 0, 1), noise(15, 60, "%.4f", 0.5, 0.2), noise(30, 20, "%.0f", 900, 400)
	ints, large := noise(30, 4, "%.0f", 20, 8), noise(30, 3, "%.0f", 1e5, 5e4)
	sample, index := func(i int) string { return fmt.Sprint("s", i) }, strconv.Itoa
	rising := newGrid(12, 5, func(i, j int) string { return fmt.Sprintf("%.4f", math.Pow(float64(j+1), 1+float64(i%5)/9)/10) })
	decay := newGrid(40, 4, func(i, j int) string {
		return fmt.Sprintf("%.4f", 100*math.Exp(-float64(i)*(1+0.3*float64(j)))+0.1+0.02*math.Sin(float64((i+1)*(i+7*j))))
	})
	repeated := g[:20].under("400.5,402.5,404.5,406.5") + g[20:].under("400.5,402.5,404.5,406.5")
	return []kind{
		{"wavelengths", g.under("400.5,402.5,404.5,406.5"), g, readRight},
		{"uneven", g.with(0, sample).under("id,400.5,413.2,471.9,480.1"), g, readRight},
		{"falling wavenumbers", wide.under(line(60, series("%.3f", func(i float64) float64 { return 4000 - 1.928*i }))), wide, readRight},
		{"two detectors", wide.under(line(60, series("%.1f", func(i float64) float64 { return 400.5 + 2*math.Mod(i, 35) }))), wide, readRight},
		{"axis within the data's range", wide.under(line(60, series("%.2f", func(i float64) float64 { return i / 50 }))), wide, readRight},
		{"axis above counts", counts.under(line(20, series("%.0f", func(i float64) float64 { return 400 + 10*i }))), counts, readRight},
		{"log-spaced frequencies", wide.under(line(60, series("%.4g", func(i float64) float64 { return 10 * math.Pow(1.2, i) }))), wide, readRight},
		{"rising spectra", rising.under("500.5,501,501.5,502,502.5"), rising, readRight},
		{"title and axis", g.under("Spectra of batch 7", "", "400.5,402.5,404.5,406.5"), g, readRight},
		{"names and axis", g.under("a,b,c,d", "400,410,420,430"), g, readRight},
		{"axis and units", g.under("400.5,402.5,404.5,406.5", "au,au,au,au"), g, readRight},
		{"two axes", g.under("400.5,402.5,404.5,406.5", "24969,24845,24722,24600"), g, readRight},
		{"corner of zero", wide.with(0, func(int) string { return "0" }).under("0," + line(60, series("%.1f", func(i float64) float64 { return 900.5 - i }))),
			wide.with(0, func(int) string { return "0" }), readRight},
		{"joined spectra", repeated, g, readRight},
		{"names among wavelengths", g.with(0, sample).under("id,fat,1100,1102,1104"), g, readRight},
		{"time and wavelengths", g.with(0, series("%.1f", func(i float64) float64 { return i / 2 })).under("time,400,410,420,430"), g, readRight},
		{"levels, names last", g.with(0, sample).under("group,1,1,2,2", "side,l,r,l,r"), g, readRight},
		{"levels, names first", g.with(0, index).under("side,l,r,l,r", "group,1,1,2,2", "unit,1,2,1,2"), g, readRight},
		{"levels and the index's name", g.with(0, index).under("group,1,1,2,2", "unit,1,2,1,2", "trial,,,,"), g, readRight},
		{"levels above whole numbers", ints.with(0, index).under("group,10,10,20,20", "side,l,r,l,r"), ints, readRight},
		{"years above counts", large.with(0, sample).under("country,2019,2020,2021"), large, readRight},
		{"two spectra", g[:2].under("400.5,402.5,404.5,406.5"), g[:2], readRight},
		{"many settings", g.with(0, index).under(strings.Repeat("gain,3,3,3,3\n", 20) + "n,a,b,c,d"), g, readRight},
		{"levels without a sign", ints.with(0, sample).under("group,10,10,20,20", "side,l,r,l,r"), ints, asked},
		{"numeric levels only", g.with(0, sample).under("group,1,1,2,2", "unit,1,2,1,2"), g, asked},
		{"codes", g.under("7157,1956,672,4609"), g, asked},
		{"axis and exposure", g.with(0, sample).under("nm,400,402,404,406", "ms,100,100,100,100"), g, asked},
		{"short axis among the data", g.under("0.1,0.2,0.3,0.4"), g, asked},
		{"rates", g.under("a,b,c,d", "256,256,256,256"), g, advised},
		{"a decay is no header", decay.under(), decay, asked},
		{"a class named average", g.with(0, func(i int) string { return []string{"good", "average"}[i/20] }).under("grade,a,b,c,d"), g, readRight},
		{"scattered closing remarks", g.with(0, sample).under("name,a,b,c,d") + "Notes,,,,\n,see,overleaf,,\n", g, readRight},
		{"names that are too few", g.under("alpha,beta"), g, asked},
	}
}

func columnKinds() []kind {
	g, short := noise(60, 3, "%.5f", 0, 1), noise(10, 3, "%.5f", 0, 1)
	rng := rand.New(rand.NewPCG(5, 6))
	walk := func(start float64, step func() float64) []float64 {
		values := []float64{start}
		for len(values) < len(g) {
			values = append(values, values[len(values)-1]+step())
		}
		return values
	}
	jitter := walk(5123.4, func() float64 { return 0.01 + 0.001*rng.NormFloat64() })
	first := func(name string, cell func(int) string) string { return g.with(0, cell).under(name + ",a,b,c") }
	cycle := func(period, start, step float64) func(int) string {
		return series("%.6g", func(i float64) float64 { return start + step*math.Mod(i, period) })
	}
	return []kind{
		{"no header", g.with(0, strconv.Itoa).under(), g, readRight},
		{"last", g.with(3, cycle(1e9, 1, 1)).under("a,b,c,k"), g, readRight},
		{"short", short.with(0, cycle(1e9, 1, 1)).under("X,a,b,c"), short, readRight},
		{"from 1001", first("k", cycle(1e9, 1001, 1)), g, readRight},
		{"countdown", first("k", cycle(1e9, 500, -5)), g, readRight},
		{"wraps", first("k", cycle(16, 0, 1)), g, readRight},
		{"wraps from the middle", first("k", series("%.0f", func(i float64) float64 { return math.Mod(i+230, 256) })), g, readRight},
		{"replicates", first("k", cycle(3, 1, 1)), g, readRight},
		{"blocks", first("k", series("%.0f", func(i float64) float64 { return math.Floor(i / 4) })), g, readRight},
		{"filtered", first("X", listed("%.0f", walk(3, func() float64 { return math.Ceil(rng.ExpFloat64()) }))), g, readRight},
		{"seconds in each trial", first("x", cycle(20, -0.2, 0.05)), g, readRight},
		{"256 Hz, rounded", first("x", series("%.3f", func(i float64) float64 { return i / 256 })), g, readRight},
		{"300 Hz, rounded", first("Time (s)", series("%.3f", func(i float64) float64 { return i / 300 })), g, readRight},
		{"events in Unix milliseconds", first("x", listed("%.0f", walk(1.7e12, func() float64 { return 1e5 * rng.ExpFloat64() }))), g, readRight},
		{"coarse Unix seconds", first("x", series("%.0f", func(i float64) float64 { return 1.6e9 + math.Floor(i/7) })), g, readRight},
		{"days as numbers", first("x", series("%.0f", func(i float64) float64 { return 20240101 + math.Mod(i, 28) + 100*math.Floor(i/28) })), g, readRight},
		{"jitter, named", first("lsl_time", listed("%.6f", jitter)), g, readRight},
		{"counter and clock", g.with(0, cycle(16, 0, 1)).with(4, cycle(1e9, 0, 0.004)).under(), g, readRight},
		{"jitter", first("x", listed("%.6f", jitter)), g, asked},
		{"irregular time", first("time", listed("%.3f", walk(0, rng.ExpFloat64))), g, asked},
		{"short trials", first("x", cycle(6, 0, 0.5)), g, asked},
		{"short and even", short.with(0, cycle(1e9, 10, 10)).under("dose,a,b,c"), short, asked},
		{"years", first("Year", cycle(1e9, 1950, 1)), g, advised},
		{"mostly empty column", g.with(3, func(i int) string { return map[bool]string{true: "1.5"}[i%9 == 0] }).under("a,b,c,d"), g, asked},
	}
}

// lookAlikes must lose nothing.
func lookAlikes() (kinds []kind) {
	g := noise(60, 4, "%.5f", 0, 1)
	sorted := func(format string, mean, spread float64) grid {
		values := noise(60, 1, "%v", mean, spread).values()
		slices.Sort(values)
		return g.with(0, listed(format, values))
	}
	row := func(cells string) grid { return slices.Concat(grid{strings.Split(cells, ",")}, g) }
	of := func(rows, d int, value func(i, j float64) float64) grid {
		return newGrid(rows, d, func(i, j int) string { return fmt.Sprintf("%.6g", value(float64(i), float64(j))) })
	}
	for name, g := range map[string]grid{
		"sorted measurement": sorted("%.3f", 170, 9),
		"sorted ages":        sorted("%.0f", 40, 12),
		"sorted revenues":    sorted("%.0f", 1.5e9, 2e8),
		"sorted classes":     g.with(4, series("%.0f", func(i float64) float64 { return math.Floor(i / 20) })),
		"alternating":        g.with(0, series("%.0f", func(i float64) float64 { return math.Mod(i, 2) })),
		"design":             g.with(0, series("%.0f", func(i float64) float64 { return 10 + 10*math.Mod(i, 4) })),
		"constant":           g.with(0, func(int) string { return "1" }),
		"years":              g.with(0, series("%.0f", func(i float64) float64 { return 1990 + math.Mod(i, 30) })),
		"growth":             g.with(0, series("%.2f", func(i float64) float64 { return 100 * math.Pow(1.05, i) })),
		"zeros first":        row("0,0,0,0"),
		"initial state":      row("1,0,0,0"),
		"base of 100":        slices.Concat(grid{{"100", "100", "100", "100"}}, noise(30, 4, "%.2f", 100, 3)),
		"outlier first":      row("90.5,-70.25,120.5,33.1"),
		"small":              {{"1", "2", "3"}, {"4", "5", "6"}, {"7", "8", "10"}},
		"small, counting":    noise(6, 3, "%.2f", 0, 1).with(0, strconv.Itoa),
		"x and y":            noise(30, 1, "%.2f", 0, 1).with(0, strconv.Itoa),
		"ramp":               of(30, 5, func(i, j float64) float64 { return 5*i + j }),
		"products":           of(30, 8, func(i, j float64) float64 { return (i+1)*(j+1) + math.Max(j-5, 0)*math.Sin(i*i+1)*9 }),
		"decay":              of(30, 5, func(i, j float64) float64 { return (j + 1.5) * math.Exp(-i/2) }),
		"waves":              of(200, 12, func(i, j float64) float64 { return math.Sin(i/30 + j/10) }),
		"unlike columns":     of(30, 4, func(i, j float64) float64 { return math.Pow(10, j) * (2 + math.Sin(i*i+j)) }),
		"Toeplitz":           of(24, 24, func(i, j float64) float64 { return 24 - math.Abs(i-j) }),
	} {
		names := line(len(g[0]), func(j int) string { return fmt.Sprint("v", j) })
		kinds = append(kinds, kind{name, g.under(), g, readRight}, kind{name + ", named", g.under(names), g, readRight})
	}
	return kinds
}

func (o Options) with(args []string) (Options, error) {
	fs := pflag.NewFlagSet("", pflag.ContinueOnError)
	fs.SetOutput(io.Discard)
	o.Register(fs)
	if err := fs.Parse(args); err != nil {
		return o, err
	}
	return o, o.Validate()
}

// suggested returns o with each set of flags that message recommends.
func (o Options) suggested(message remedy.Note) (all []Options) {
	for _, args := range message.Remedies() {
		if next, err := o.with(args); err == nil && !slices.Equal(next.Args(), o.Args()) {
			all = append(all, next)
		}
	}
	return all
}

// attempt returns the values that were read, or nil, and all that was said.
func attempt(t *testing.T, path string, o Options) ([]float64, remedy.Note) {
	s, err := Load(t.Context(), []string{path}, o, nil)
	if err != nil {
		return nil, remedy.NoteOf(err)
	}
	defer s.Close() //nolint:errcheck // It was only read.
	return slices.Clone(s.Values), remedy.Join(s.Notes, "\n")
}

func TestKindsOfTables(t *testing.T) {
	for _, k := range slices.Concat(headerKinds(), columnKinds(), lookAlikes()) {
		t.Run(k.name, func(t *testing.T) {
			path, want := save(t, "t.csv", k.text), k.want.values()
			got, said := attempt(t, path, Options{})
			if (got == nil) != (k.outcome == asked) || slices.Equal(got, want) != (k.outcome == readRight) {
				t.Fatalf("read %d of %d values: %s", len(got), len(want), said)
			}
			right := k.outcome == readRight
			for _, o := range (Options{}).suggested(said) {
				other, again := attempt(t, path, o)
				right = right || slices.Equal(other, want)
				// A flag that a note offers must work, and make a difference.
				if got != nil && slices.Equal(other, got) || other == nil && again.String() == said.String() {
					t.Errorf("%q changes nothing: %s", o.Args(), said)
				}
			}
			if !right {
				t.Errorf("no suggestion reads it right: %s", said)
			}
		})
	}
}

// Here there is one right reading, so every suggestion must end in it or in a refusal.
func TestAdviceNeverMisleads(t *testing.T) {
	g := noise(30, 4, "%.4f", 0, 1)
	spoilt := func(row string) string { return g[:9].under("a,b,c,d") + g[9:].under(row) }
	commas := strings.ReplaceAll(noise(30, 2, "%.2f", 50, 5).under("a,b"), ".", ",")
	for name, text := range map[string]string{
		"missing": spoilt("1,NA,2,3"), "short row": spoilt("1,2"), "error first": spoilt("#N/D,1,2,3"), "units again": spoilt("m,m,kg,s"),
		"long names": g.under("a,b,c,d,e,f"), "decimal commas between commas": commas,
		"a subtotal under a counter": g.with(0, strconv.Itoa).under("k,a,b,c,d") + "Moyenne,0.1,0.2,0.3,0.4\n",
		"levels and a gap":           g.with(0, strconv.Itoa).under("group,1,1,2,2", "side,l,r,l,r") + "30,NA,1,2,3\n",
	} {
		path := save(t, "t.csv", text)
		for queue, tried := []Options{{}}, 0; len(queue) > 0; queue, tried = queue[1:], tried+1 {
			got, said := attempt(t, path, queue[0])
			if got == nil && tried < 20 {
				queue = append(queue, queue[0].suggested(said)...)
			} else if tried == 0 || !slices.Equal(got, g.values()) {
				t.Errorf("%s with %q: %s", name, queue[0].Args(), said)
			}
		}
	}
}
