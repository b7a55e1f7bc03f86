package dataset

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/remedy"
)

var asTriples = Options{Shape: Table, Missing: true, Triples: true}

// cellsOf lists a sparse table's cells in their stored order, as row/column=value.
func cellsOf(s *Set) string {
	var cells []string
	for i, row := range s.RowNames {
		columns, values := s.Sparse.Row(i)
		for k, j := range columns {
			cells = append(cells, fmt.Sprintf("%s/%s=%g", row, s.Columns[j], values[k]))
		}
	}
	return strings.Join(cells, " ")
}

func withFlags(o Options, change func(*Options)) Options {
	change(&o)
	return o
}

func TestTriplesAsPeopleWriteThem(t *testing.T) {
	const numbered, named = "2/7=1.5 10/3=4 10/7=-2", "ann/Up, Again=1.5 bo/Heat=4 bo/Up, Again=-2"
	for _, c := range []struct{ text, columns, want, note string }{
		{text: "10,7,-2\n2,7,1.5\n10,3,4", want: numbered, note: "3 known cells of a table of 2 rows and 2 columns"},
		{text: "u,i,r,t\r\n10,7,-2,9\r\n2,7,1.5,9\r\n\r\n10,3,4,9\r\n", want: numbered, note: `left out column "t"`},
		{text: "10::7::-2::9\n2::7::1.5::9\n10::3::4::9\n", want: numbered, note: `separated by "::"`},
		{text: "Ratings\n\nu;i;r\n10;7;-2\n2;7;1,5\n10;3;4\n", want: numbered, note: "line 1 above the data"},
		{text: "# u i r\n 10 7\t-2\n  2 7 1.5\n# more\n 10 3 4\n", want: numbered, note: "line 4 (comments)"},
		{text: ",u,i,r\n0,10,7,-2\n1,2,7,1.5\n2,10,3,4\n", want: numbered, note: `"u" for the row`},
		{text: "\"u\" \"i\" \"r\"\n\"1\" 10 7 -2\n\"2\" 2 7 1.5\n\"3\" 10 3 4\n", want: numbered},
		{text: "u,i,r\n10,7,-2\nu,i,r\n2,7,1.5\n10,3,4\n5,5,NA\n6,6,\n", want: numbered, note: "2 triples whose value is"},
		{text: "u,i,r\n,,-\n10,7,-2\n2,7,1.5\n10,3,4\nTotal,,3.5\n", want: numbered, note: "line 6 (a total)"},
		{text: "rating,item,user\n1,2,3\n", want: "1/2=3", note: "--columns 2,3,1 takes"},
		{text: "r,i,u\n-2,7,10\n1.5,7,2\n4,3,10\n", columns: "u,i,1", want: numbered},
		{text: "10,7,-1\n2,7,1.5\n10,7,-5\n10,3,4\n10,7,0\n", want: numbered, note: "1 pair listed more than once, in 3"},
		{text: "bo\tUp, Again\t-2\nann\tUp, Again\t1.5\nbo\tHeat\t4\n", want: named},
		{text: "who,what,r\nbo,\"Up, Again\",-2\nann,\"Up, Again\",1.5\n bo ,Heat,4\n", want: named},
		{text: "a:b::NA::1\n#c::NA::0\n", want: "#c/NA=0 a:b/NA=1"},
		{
			text: "12345678901234567891,007,1\n12345678901234567890,7,2\n9,u10,3\n9,u9,4\n",
			want: "9/u9=4 9/u10=3 12345678901234567890/7=2 12345678901234567891/007=1",
		},
	} {
		for _, data := range [][]byte{[]byte(c.text), gzipped([]byte(c.text))} {
			o := asTriples
			o.Columns = c.columns
			s := mustLoad(t, o, save(t, "ratings", data))
			if wantNotes(t, s, c.note); cellsOf(s) != c.want {
				t.Errorf("%q gives %s, want %s", c.text, cellsOf(s), c.want)
			}
		}
	}
}

func TestTriplesMatchAMapOfThem(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	sums, counts := map[[2]int]float64{}, map[[2]int]float64{}
	var values []float64
	for range 3000 {
		pair := [2]int{rng.IntN(60) * 40_000, rng.IntN(90)}
		v := float64(rng.IntN(9))
		sums[pair] += v
		counts[pair]++
		values = append(values, float64(pair[0]), float64(pair[1]), v)
	}
	var want []string
	for _, pair := range slices.SortedFunc(maps.Keys(sums), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
		want = append(want, fmt.Sprintf("%d/%d=%g", pair[0], pair[1], sums[pair]/counts[pair]))
	}
	for _, paths := range [][]string{
		{saveNPY(t, "3000, 3", values)},
		{save(t, "f.npy", npyBytes("3000, 3", true, toFloat32(transposed(values, 3))))},
		{save(t, "a.csv", csvText("%.0f", 3, values[:900])), saveNPY(t, "2700, 3", values[900:])},
	} {
		if got := cellsOf(mustLoad(t, asTriples, paths...)); got != strings.Join(want, " ") {
			t.Errorf("%s gives %.80s, want %s", paths, got, want[:8])
		}
	}
}

func TestLongIntegersStayExact(t *testing.T) {
	header := strings.Replace(string(npyBytes[float64]("2, 3", false, nil)), "<f8", "<i8", 1)
	data, _ := binary.Append([]byte(header), binary.LittleEndian, []int64{1<<62 + 1, -1, 3, 1 << 62, -1, 4})
	const want = "4611686018427387904/-1=4 4611686018427387905/-1=3"
	if got := cellsOf(mustLoad(t, asTriples, save(t, "t.npy", data))); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	wantRefusal(t, asTriples, saveNPY(t, "2, 3", []float64{1, 1, 3, 1 << 62, 1, 4}), "row 2", "no exact identifier")
}

func TestBadTriplesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"1,2,good\n1,3,4\n2,2,1\n":     `line 1, column 3 is "good"`,
		"u,i,r\n1,2,3\n1,3\n2,2,1\n":   "line 3 has 2 cells",
		"1,2,3\n1,3,4,5\n2,2,1\n":      "line 2 has 4 cells",
		"1,2,3\n,3,4\n":                "line 2 has no identifier in column 1; --drop-invalid",
		"1,2,3\n1,3,1e200\n":           "the limit is",
		"1,2\n3,4\n":                   "no line has three cells",
		"1,2,NA\n3,4,NA\n":             "every value is missing",
		"1,2,0\n3,4,0\n":               "all zero",
		"r,u,i\n1,ann,up\n2,bo,heat\n": `column "i" should hold the values`,
		"1;2;1,234\n3;4;5\n":           "--decimal comma",
	} {
		wantRefusal(t, asTriples, save(t, "t.csv", text), want)
	}
	path := save(t, "t.csv", "1,2,3\n1,3,x\n2,2,1\n")
	wantNotes(t, mustLoad(t, withFlags(asTriples, func(o *Options) { o.DropInvalid = true }), path),
		"left out 1 invalid triple; first, line 2")
	wantRefusal(t, withFlags(asTriples, func(o *Options) { o.Columns = "1-2" }), path, "must pick three")
	wantRefusal(t, withFlags(asTriples, func(o *Options) { o.Transpose = true }), path, "--columns 2,1,3")
	wantRefusal(t, withFlags(asTriples, func(o *Options) { o.Weights = path }), path, "--weights does not apply")
	wantRefusal(t, asTriples, saveNPY(t, "3, 2", randomValues(6)), "this array is 3×2")
	wantRefusal(t, asTriples, save(t, "m.mtx", "%%MatrixMarket matrix coordinate real general\n3 3 1\n1 1 2\n"),
		"a matrix already")
}

func TestReadPairs(t *testing.T) {
	for text, want := range map[string]string{
		"userId,movieId\n1,007\n2,5\n":                         "[1 2] [007 5]",
		"1::007::3\n2::5::4\n":                                 "[1 2] [007 5]",
		"user\titem\nann\tUp it\n":                             "[ann] [Up it]",
		"ann,up\nbo,heat\n":                                    "[ann bo] [up heat]",
		"a,b,r\nann,up,NA\nbo,up,1\nc,d,2\n":                   "[ann bo c] [up up d]",
		string(npyBytes("2, 2", false, []float64{1, 7, 2, 5})): "[1 2] [7 5]",
		"1,2\n3\n4,5\n":                                        "line 2 has 1 cell",
	} {
		rows, columns, err := ReadPairs(t.Context(), save(t, "pairs", text))
		wantText(t, fmt.Sprint(rows, columns, err), want)
	}
}

// ratings returns a third of the cells of a 40×30 table, in no order, as lines of the given format.
func ratings(format string) string {
	rng := rand.New(rand.NewPCG(5, 6))
	var b strings.Builder
	for _, k := range rng.Perm(1200)[:400] {
		fmt.Fprintf(&b, format+"\n", 1+k/30, 1+k%30, 1+rng.IntN(5))
	}
	return b.String()
}

func TestTriplesAreOfferedTheFlag(t *testing.T) {
	var values []float64
	for field := range strings.FieldsSeq(ratings("%d %d %d")) {
		v, _ := labelNumber(field)
		values = append(values, v)
	}
	for _, text := range []string{
		ratings("%d,%d,%d"), ratings("%d\t%d\t%d\t964982703"), ratings("u%d;film %d;%d,5"),
		"userId,movieId,rating,day\n" + ratings("%d,%d,%d,2020-01-31"), ratings("%d::%d::%d::964982703"),
		string(npyBytes("400, 3", false, values)),
	} {
		path := save(t, "ratings", text)
		_, err := Load(t.Context(), []string{path}, Options{Shape: Table, Missing: true}, nil)
		if got := fmt.Sprint(remedy.Of(err)); got != "[[--triples]]" {
			t.Errorf("%.30q is offered %s: %v", text, got, err)
		}
		if strings.Contains(text, "::") {
			continue
		}
		mustLoad(t, Options{Shape: Table, Missing: true, Saved: new(Reading)}, path)
		if got := fmt.Sprint(remedy.Join(mustLoad(t, Options{}, path).Notes, "").Remedies()); got != "[[--triples]]" {
			t.Errorf("as samples, %.30q is offered %s", text, got)
		}
	}
	insisted := mustLoad(t, Options{Shape: Table, Missing: true, Columns: "1-3"}, save(t, "r", ratings("%d,%d,%d")))
	wantNotes(t, insisted, "400 rows and 3 columns", "warning: this looks like a list")
}

func TestWholeMeasurementsAreNotTriples(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 300 {
		rows, levels := 8+rng.IntN(300), 2+rng.IntN(100)
		values := make([]float64, 3*rows)
		for k := range values {
			values[k] = math.Round(math.Abs(float64(levels) * rng.NormFloat64()))
		}
		s := mustLoad(t, Options{Shape: Table}, saveNPY(t, fmt.Sprintf("%d, 3", rows), values))
		if notes := remedy.Join(s.Notes, "; ").String(); strings.Contains(notes, "--triples") ||
			strings.Contains(notes, "identify") {
			t.Errorf("a false alarm: %s", notes)
		}
	}
}

func FuzzTriples(f *testing.F) {
	f.Add("u,i,r,t\n1,2,3.5,9\n\"a\nb\",2,NA,9\n1,2,4,9\n", "")
	f.Add("sep=;\n# a;b;c\n#1;2;3,5\n", "3,2,1")
	f.Add("1::2::3\n1::4::5\n", "")
	f.Fuzz(func(t *testing.T, text, columns string) {
		load := func(saved *Reading) (*Set, error) {
			o := withFlags(asTriples, func(o *Options) { o.Memory = new(Memory) })
			o.Columns = columns
			o.Saved = saved
			o.DropInvalid = true
			o.Memory.Add("fuzz", []byte(text))
			return Load(t.Context(), []string{"fuzz"}, o, nil)
		}
		s, err := load(nil)
		if err != nil {
			if strings.Contains(err.Error(), "stopped unexpectedly") {
				t.Fatal(err)
			}
			return
		}
		if !slices.IsSortedFunc(s.Columns, compareIdentifiers) || s.Sparse.Rows() != len(s.RowNames) {
			t.Fatalf("the columns are %q, and %d rows have the names %q", s.Columns, s.Sparse.Rows(), s.RowNames)
		}
		if again, err := load(s.Reading); err != nil || cellsOf(again) != cellsOf(s) {
			t.Fatalf("the saved reading differs: %v", err)
		}
	})
}

func BenchmarkTriples(b *testing.B) {
	const entries = 2_000_000
	rng := rand.New(rand.NewPCG(1, 2))
	var text []byte
	for range entries {
		text = fmt.Appendf(text, "%d,%d,%.1f\n", rng.IntN(100_000), rng.IntN(20_000), float64(rng.IntN(10))/2)
	}
	path := save(b, "ratings.csv", text)
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Load(b.Context(), []string{path}, asTriples, nil); err != nil {
			b.Fatal(err)
		}
	}
}
