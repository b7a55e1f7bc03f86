package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/remedy"
)

func parse(text string, o Options) (*Table, error) {
	return Read(job.Job{}, &store.Block{Data: []byte(text)}, o)
}

func encode(e encoding.Encoding, text string) string {
	out, _ := e.NewEncoder().String(text)
	return out
}

const clean = "name,größe,mass\nAnn,1.75,1234.5\nBo,-0.5,987\nCy,2,0.25\n"

// savedAgain is clean as people and programs save it.
func savedAgain() map[string]string {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	return map[string]string{
		"clean":                             clean,
		"BOM":                               "\ufeff" + clean,
		"UTF-16":                            encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), replace(",", "\t", "\n", "\r\n")),
		"UTF-16BE, no BOM":                  encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"UTF-32":                            encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"code page":                         encode(charmap.Windows1252, clean),
		"CR":                                replace("\n", "\r"),
		"CR CR LF":                          replace("\n", "\r\r\n"),
		"no last line end":                  strings.TrimSpace(clean),
		"Ctrl-Z":                            clean + "\x1a",
		"decimal commas":                    replace(",", ";", ".", ","),
		"spaces":                            replace(",", "   ", "\n", " \n  "),
		"spaces, commas":                    replace(",", " ", ".", ","),
		"padded":                            replace(",", " , "),
		"quoted":                            `"` + strings.TrimSuffix(replace(",", `","`, "\n", "\"\n\"", ".", ","), `"`),
		"line in a cell":                    replace("Bo", "\"Bo,\n\"\"7\"\",8\""),
		"stray quote":                       replace("Bo", `"Bo`),
		"thousands":                         replace("1234.5", `"1,234.5"`),
		"thousands points":                  replace("1234.5", "1.234,5", ",", ";", ".", ","),
		"no-break space":                    replace("1234.5", "1\u00a0234,5", ",", ";", ".", ","),
		"decorated":                         replace("-0.5", "(0.5)", "987", "$987", "0.25", "25%", "1.75", "１．７５", "1234.5", "1.2345D+03"),
		"minus sign":                        replace("-", "−"),
		"title":                             "Survey, 2024\n\n" + clean,
		"export details":                    "Exported,today,\nRows,3,\n,,\n" + clean,
		"groups and units":                  ",body,\n" + replace("mass\n", "mass\n,m,kg\n"),
		"dashes for units":                  replace("mass\n", "mass\n,-,-\n"),
		"sep line":                          "sep=;\n" + replace(",", ";"),
		"blank rows":                        replace("Bo", "\n , ,\n# checked\nBo") + ",,\n\n",
		"empty column":                      replace("\n", ",\n"),
		"totals":                            clean + "Total,3.25,2221.75\nSource: a survey\n",
		"statistics":                        clean + "Mean,1.08,740.6\nSD,1.4,653\n\nMax,2,1234.5\n",
		"a last row named like a statistic": replace("Cy", "Max"),
		"labels with #":                     replace("Ann", "#1", "Cy", "#3"),
		"all labels with #":                 replace("Ann", "#ff0000", "Bo", "#00ff00", "Cy", "#0000ff"),
		"header and labels with #":          replace("name", "#name", "Ann", "#1", "Bo", "#2", "Cy", "%3"),
		"comments like rows":                "#rate,250,10\n" + replace("Bo", "# Di,3,4\n#old,a,b\nBo"),
		"a row commented out":               "größe,mass\n1.75,1234.5\n#9,9\n-0.5,987\n2,0.25\n",
		"accounting":                        replace("-0.5", `" $(0.50)"`, "987", "R$ 987", "1234.5", `" US$1,234.50 "`, "Cy,2", "Cy,2.00 €"),
		"accounting in euros":               replace("-0.5", "( 0,50) €", ",", ";", ".", ","),
		"long cell":                         replace("Bo", `"`+strings.Repeat("7,8,9\n", 20_000)+`"`),
		"long line":                         replace("Bo", `"`+strings.Repeat("7,", 40_000)+`"`),
		"lists in cells":                    replace("Ann", `"1;22;333;4444;5"`, "Bo", `"1;22;333;4444;5"`, "Cy", `"1;22;333;4444;5"`),
		"joined files":                      replace("Bo", "\ufeffname,größe,mass\nBo"),
		"code fence":                        "```csv\n" + clean + "```\n",
		"Markdown":                          replace("mass\n", "mass\n---|---|---\n", ",", " | "),
		"savetxt":                           "# größe mass\n1.75e+00 1.2345e+03\n-5e-01 9.87e+02\n2e+00 2.5e-01\n",
		"Id":                                replace("name", "Id", "Ann", "17", "Bo", "4", "Cy", "9"),
		"serial dates":                      replace("name", "Day", "Ann", "45323", "Bo", "45324", "Cy", "45330"),
		"pandas index":                      replace("name", "", "Ann", "0", "Bo", "1", "Cy", "2"),
		"R row names":                       replace("name,", "", "Ann", `"1"`, "Bo", `"2"`, "Cy", `"3"`, ",", " "),
	}
}

func TestSavedAgain(t *testing.T) {
	for name, text := range savedAgain() {
		got, err := parse(text, Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if !slices.Equal(got.Array.RowMajor(), []float64{1.75, 1234.5, -0.5, 987, 2, 0.25}) || !slices.Equal(got.Names, []string{"größe", "mass"}) {
			t.Errorf("%s: got %q, %v, %q", name, got.Names, got.Array.RowMajor(), got.Notes)
		}
	}
}

func TestReadings(t *testing.T) {
	for _, c := range []struct {
		text string
		o    Options
		want string // names, shape, values, flaw and notes, or the error
	}{
		{"1,2,3\n4,5,6\n", Options{}, "[] [2 3] [1 2 3 4 5 6]"},
		{"1,2,3\n4,5,6\n", Options{Header: "yes"}, "[1 2 3] [1 3] [4 5 6]"},
		{"1,2,3\n4,5,6\n", Options{Skip: 1}, "[] [1 3] [4 5 6]"},
		{",0,1\n0,1.5,2\n", Options{}, "[0 1] [1 2] [1.5 2]"},
		{"0,1,2\n1.5,2.5,3\n", Options{}, "--header no reads it as data"},
		{"0,1,2\n1.5,2.5,3\n", Options{Header: "no"}, "[2 3]"},
		{"0,1\n1.5,2.5\n", Options{}, "--header yes reads it as names"},
		{"Report\n\"\"\nmass\n1.5\n2\n", Options{}, "[mass] [2 1] [1.5 2]"},
		{"[2 1;\n1 3];\n", Options{}, "[] [2 2] [2 1 1 3]"},
		{"2,1+0.5i\n1-0.5i,3\n", Options{}, `line 1 has the complex number "1+0.5i"`},
		{" (2e+00+0e+00j) (1e+00+1e+00j)\n", Options{}, "complex number"},
		{"nm,400,410\n1,2.5,3.5\n2,1,4\n", Options{}, "[nm 400 410] [2 3]"},
		{"nm,3.1,2\n1,2.5,3.5\n2,1,4\n", Options{}, "line 1 may be a header or data, with a mix of text and numbers"},
		{"a;b\n1,5;2\n#3,5;4\n5,5;6\n", Options{}, "[1.5 2 5.5 6]  [left out line 3 (comments)"},
		{"gene,4,7,8\na,2.5,3.5,1.1\nb,1.2,4,0.3\n", Options{}, "--header yes or --header no"},
		{"1,5\n2,25\n", Options{}, "--decimal comma reads one column"},
		{"1,5\n2,25\n", Options{Decimal: "comma"}, "[2 1] [1.5 2.25]"},
		{"1,5\n2,05\n", Options{}, "[2 1] [1.5 2.05]"},
		{"a;b\n1.234;5\n", Options{}, `line 2: the mark in "1.234" may separate`},
		{"a;b\n1.234;5\n", Options{Decimal: "comma"}, "[1234 5]"},
		{"a\tb\n1,234\t5\n", Options{}, "--decimal point or --decimal comma"},
		{"a;b\n1.5;2\n3,5;4\n", Options{}, "line 2 has a decimal point"},
		{"a,b\n1,5,2,5\n", Options{}, "line 1 has 2 names, but the rows below have 4"},
		{"1,2,3\n4,5\n6,7,8\n", Options{}, "[1 2 3 NaN NaN NaN 6 7 8] line 2 has 2 cells"},
		{"1,2\n3,4\n5,6,7\n8,9\n", Options{}, "line 3 has 3 cells"},
		{"a\tb\tc\n1\t\t3\n4\t5\t6\n", Options{}, `[1 NaN 3 4 5 6] line 2, column "b" is empty`},
		{"a,b\n#N/A,1\n2,3\n", Options{}, `line 2, column "a" is "#N/A"`},
		{"mass\n<0.01\n1.5\n2\n", Options{}, `[mass] [3 1] [NaN 1.5 2] line 2, column "mass" is "<0.01"`},
		{"id,mass\na,about 3\nb,1.5\nc,2\n", Options{}, `line 2, column "mass" is "about 3"`},
		{"a,b\n1.5 kg,2.5*\n1,2\n3,4\n", Options{}, "[3 2] [NaN NaN 1 2 3 4]"},
		{"a,b\n1/s,10 kg\n1,2\n3,4\n", Options{}, "[a b] [2 2] [1 2 3 4]"},
		{"a,b\n#N/D,1\n#¡VALOR!,2\n#Н/Д,3\n#HIÁNYZIK,4\n2,Err:502\n", Options{}, `[5 2] [NaN 1 NaN 2 NaN 3 NaN 4 2 NaN] line 2, column "a" is "#N/D"`},
		{"a,b\n#N/D,#N/D\n1,2\n3,4\n", Options{}, "[3 2] [NaN NaN 1 2 3 4]"},
		{"a\n1\n#N/D\n#TODO\n2\n", Options{}, "[3 1] [1 NaN 2]"},
		{"#ID,a,b\nx,1,2\n", Options{}, "[a b] [1 2] [1 2]"},
		{"a;b\n - €;1,5\n$-;-\n", Options{}, `[0 1.5 0 NaN] line 3, column "b" is "-" (write 0`},
		{"s,a\n#1,1\nS2,2\n", Options{Comments: "yes"}, "[1 1] [2]  [left out line 2 above"},
		{"s,a\n# 1,1\nS2,2\n", Options{Comments: "no"}, "[2 1] [1 2]"},
		{"1,2\n3,4\n5,6\n", Options{Header: "2"}, "[1 2] [1 2] [5 6]"},
		{"1,2\n", Options{Header: "2"}, "no data follows"},
		{"1:2\n", Options{Delimiter: ":"}, "[1 2] [1 2]"},
		{"1,2\n", Options{Delimiter: "tab", Decimal: "comma"}, "[1 1] [1.2]"},
		{"a,b\n", Options{}, "no rows of numbers"},
		{"1,NaN\nNaN,NaN\n", Options{Matrices: true}, "[2 2]"},
		{clean, Options{}, `left out column "name": text`},
		{clean, Options{Columns: "MASS,2"}, "[mass größe] [3 2] [1234.5 1.75"},
		{clean, Options{Columns: "größe:mass"}, "[größe mass]"},
		{clean, Options{Columns: "3-"}, "[mass]"},
		{clean, Options{Columns: "name"}, `picks column "name", which holds no numbers`},
		{clean, Options{Columns: "mas"}, `there are "name", "größe", "mass"`},
		{clean, Options{Columns: "2,größe"}, "twice"},
		{"Id,x\n7,1\n", Options{Columns: "Id,x"}, "[7 1]"},
		{encode(japanese.ShiftJIS, "表,値\n1,2\n"), Options{}, "--encoding"},
		{encode(japanese.ShiftJIS, "表,値\n1,2\n"), Options{Encoding: "cp932"}, "[表 値]"},
	} {
		table, err := parse(c.text, c.o)
		got := fmt.Sprint(err)
		if err == nil {
			checkReadsAgain(t, c.text, c.o, table)
			got = fmt.Sprintln(table.Names, table.Array.Shape, table.Array.RowMajor(), table.Flaw, table.Notes)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q with %+v gives %s, want %s", c.text, c.o, got, c.want)
		}
	}
}

// A long file crosses chunks, and holds surprises that its top does not show.
func TestLongFile(t *testing.T) {
	const rows = 100_000
	var b strings.Builder
	b.WriteString("remark;n;late\r\n")
	for i := range rows - 1 {
		fmt.Fprintf(&b, "\"two\nlines\";%d;%s\r\n", i, map[bool]string{true: "7"}[i > 5000])
	}
	b.WriteString("end;1,234;7\r\n")
	got, err := parse(b.String(), Options{})
	if err != nil {
		t.Fatal(err)
	}
	values := got.Array.RowMajor()
	if got.Rows != rows || len(values) != 2*rows || got.Line(rows-1) != 2*rows {
		t.Fatalf("%d rows and %d values, ending on line %d", got.Rows, len(values), got.Line(got.Rows-1))
	}
	for i := range rows - 1 {
		if values[2*i] != float64(i) || (values[2*i+1] == 7) != (i > 5000) {
			t.Fatalf("row %d is %v", i, values[2*i:][:2])
		}
	}
	if v := values[2*rows-2]; !math.IsNaN(v) {
		t.Errorf("1,234 was guessed to be %v", v)
	}
}

func TestShortRowsCannotClaimMemory(t *testing.T) {
	wide := strings.Repeat("1,", 9999) + "1\n"
	if _, err := parse(strings.Repeat(wide, 12)+strings.Repeat("1\n", 100_000), Options{}); err == nil || !strings.Contains(err.Error(), "much shorter") {
		t.Errorf("got %v", err)
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range savedAgain() {
		f.Add(text[:min(len(text), 200)], uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		o := Options{
			Header: []string{"", "", "yes", "no"}[flags&3], Decimal: []string{"", "", "point", "comma"}[flags>>2&3],
			Columns: []string{"", "2-"}[flags>>4&1], Delimiter: []string{"", "", "space", "comma"}[flags>>5&3], Matrices: flags >= 128,
			Label: []string{"", "", "1"}[len(text)%3], RowNames: true,
		}
		got, err := parse(text, o)
		if err != nil {
			return
		}
		checkReadsAgain(t, text, o, got)
		values, width := got.Array.RowMajor(), got.Array.Shape[1]
		flawed := slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(0 * v) })
		if len(values) == 0 || len(values) != got.Rows*width || got.Names != nil && len(got.Names) != width ||
			flawed != (got.Flaw != "") || got.Line(got.Rows-1) < got.Rows {
			t.Errorf("inconsistent: %+v with %v", got, values)
		}
	})
}

func TestLabels(t *testing.T) {
	const text = "class,x,y\ncat,1,5\nNA,2,6\n\"a \"\"b\"\"\",3,7\n"
	for label, want := range map[string]string{"class": `["x" "y"] ["cat" "" "a \"b\""]`, "3": `["x"] ["5" "6" "7"]`} {
		if got, err := parse(text, Options{Label: label}); err != nil || fmt.Sprintf("%q %q", got.Names, got.Labels) != want {
			t.Errorf("%s gives %+v, %v", label, got, err)
		}
	}
	for text, want := range map[string]string{"left hand\r\n\r\n\"a,b\"\r\n": "left hand|a,b", ",y\n0,cat\n1,NA\n": "y|cat|"} {
		got, _, err := ReadLabels(job.Job{}, &store.Block{Data: []byte(text)}, nil)
		if err != nil || strings.Join(got, "|") != want {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
}

func TestLongLinesAreRefusedAnywhere(t *testing.T) {
	comments := strings.Repeat("# a comment\n", 30)
	for text, want := range map[string]string{
		comments + strings.Repeat("1,", maxCells) + "1\n":                                    "line 31 has more than",
		strings.Repeat("1,2\n", 2*sampleRows) + strings.Repeat("x", maxRecord+1) + "\n1,2\n": "line 2001 is longer than 64 MiB",
	} {
		if _, err := parse(text, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestMessagesCarryTheirRemedies(t *testing.T) {
	for text, want := range map[string]string{
		"a;b\n1.234;5\n":                  "[[--decimal point] [--decimal comma]]",
		"nm,3.1,2\n1,2.5,3.5\n2,1,4\n":    "[[--header yes] [--header no]]",
		"a,b\n1.5,2,3\n":                  "[[--skip 1]]",
		"id,x\n7,1.5\n":                   "[[--columns 1-2]]",
		"s,a\n#1,1\nS2,2\n":               "[[--comments yes]]",
		"--header yes,x\nred,1\nblue,2\n": "[]",
	} {
		got, err := parse(text, Options{})
		message := remedy.NoteOf(err)
		if err == nil {
			message = remedy.Join(got.Notes, "; ")
		}
		if fmt.Sprint(message.Remedies()) != want {
			t.Errorf("%q carries %v, want %s", message, message.Remedies(), want)
		}
	}
}
