package xlsx

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/format/formattest"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

const styles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\-mmm;@"/>
<numFmt numFmtId="165" formatCode="[Red]0.0E+00 &quot;mm&quot;\s;General"/><numFmt numFmtId="166" formatCode="[h]"/></numFmts>
<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
<cellXfs><xf numFmtId="0"/><xf numFmtId="22"><alignment/></xf><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="166"/></cellXfs></styleSheet>`

// book builds a workbook whose sheets, named s1, s2 and so on, have the given rows.
func book(sheets ...string) []byte { return bookWith("", sheets...) }

// bookWith is book with the attributes of its calcPr element.
func bookWith(calculation string, sheets ...string) []byte {
	files := map[string]string{
		"xl/styles.xml":        styles,
		"xl/sharedStrings.xml": `<sst><si><r><t>a</t></r> <r><t>&amp;b</t></r><rPh><t>guide</t></rPh></si><si><t>say "1"&#10;</t></si></sst>`,
	}
	list, targets := "", `<Relationship Type="x/styles" Target="styles.xml"/><Relationship Type="x/sharedStrings" Target="/xl/sharedStrings.xml"/>`
	for i, rows := range sheets {
		list += fmt.Sprintf(`<sheet name="s%d" r:id="r%[1]d"/>`, i+1)
		targets += fmt.Sprintf(`<Relationship Id="r%d" Type="x/worksheet" Target="worksheets/%[1]d.xml"/>`, i+1)
		files[fmt.Sprintf("xl/worksheets/%d.xml", i+1)] = "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"
	}
	files[workbookPart] = "<workbook><sheets>" + list + "</sheets><calcPr " + calculation + "/></workbook>"
	files["xl/_rels/workbook.xml.rels"] = "<Relationships>" + targets + "</Relationships>"
	return formattest.Zip(files)
}

const (
	number = `<row><c><v>1.5</v></c></row>`
	words  = `<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>`
)

// sheets maps a part of the result to the rows that give it.
var sheets = map[string]string{
	"a&b\t\"say \"\"1\"\" \"\n":                      words,
	"\n\t1\t\n\n2\t\t0.30000000000000004\n":          `<row r="2"><c r="B2"><v>1</v></c><c r="Z2" s="1"/></row><row r="4"><c><v>2</v></c><c/><c><v>0.30000000000000004</v></c></row>`,
	"2020-01-01 06:00:00\t1900-02-28\t7\t12:00:00\n": `<row><c s="1"><v>43831.25</v></c><c s="2"><v>59</v></c><c s="3"><v>7</v></c><c s="4"><v>0.5</v></c></row>`,
	"#DIV/0!\tTRUE\tx\t3\n":                          `<row><c t="e"><f>1/0</f><v>#DIV/0!</v></c><c t="b"><v>1</v></c><c t="inlineStr"><is><t>x</t></is></c><c><f>1+2</f><v>3</v></c></row>`,
	"#N/A\n\ntook 1 formula without a saved":         `<row><c><f>1+2</f><v/></c></row>`,
	"the row after 2 is out of order":                `<row r="2"/><row r="1"/>`,
	"beyond 1048576":                                 `<row r="2000000000"/>`,
	"a cell of row 1 is out of order":                `<row><c r="ZZZZ1"><v>1</v></c></row>`,
	"has no such string":                             `<row><c t="s"><v>2</v></c></row>`,
	"damaged or cut short":                           `<row><c><v>1`,
}

func TestCells(t *testing.T) {
	for want, rows := range sheets {
		formattest.Want(t, Format, map[string][]byte{want: book(rows)})
	}
}

const (
	onLoad   = `fullCalcOnLoad="1"`
	zero     = `<row><c><f>A9</f><v>0</v></c></row>`
	zeroArea = `<row><c><f t="array" ref="A1:B1">A9</f><v>0</v></c><c><v>0</v></c><c><v>0</v></c></row>`
	doubtful = `<row><c t="inlineStr"><is><t>1,855</t></is></c></row>`
)

func TestZerosOfFormulas(t *testing.T) {
	formattest.Want(t, Format, map[string][]byte{
		"#N/A\n1.5\n\ntook 1 formula for missing: never": bookWith(onLoad, zero+number),
		"#N/A\t#N/A\t0\n": bookWith(onLoad, zeroArea),
		"0\n2\n\ntook 1 formula stored as 0 for zero": bookWith(onLoad, zero+`<row><c><f>2</f><v>2</v></c></row>`),
	})
	// As Excel and LibreOffice save them.
	for _, calculation := range []string{`calcId="191029"`, `calcId="124519"`, `iterateCount="100" refMode="A1"`} {
		if got := formattest.Describe(Format, bookWith(calculation, zero), format.Request{}); got != "0\n" {
			t.Errorf("%s: got %q", calculation, got)
		}
	}
}

func TestCommasInText(t *testing.T) {
	formattest.Want(t, Format, map[string][]byte{
		`row 2: the comma in the text "1,855"`: book(number + doubtful),
		"1.5\n1,855\n1,855.5\n":                book(number + doubtful + strings.Replace(doubtful, "855", "855.5", 1)),
	})
}

func TestChoiceOfSheet(t *testing.T) {
	formattest.Want(t, Format, map[string][]byte{
		"1.5\n\nleft out the sheets that are hidden or have no numbers: \"s1\"":        book(words, number),
		`several sheets could be the data: "s1", "s3"; choose one, as in --sheet 's1'`: book(number, words, number),
		"no visible sheet has numbers":                                                 book(words, ""),
	})
	for want, r := range map[string]format.Request{
		"a&b": {Part: "S2"}, "1.5": {Part: "1"}, "1,5": {Part: "s1", Decimal: "comma"}, `no sheet "3"; the workbook has "s1", "s2"`: {Part: "3"},
	} {
		if got := formattest.Describe(Format, book(number, words), r); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestBombs(t *testing.T) {
	formattest.Want(t, Format, map[string][]byte{
		"expands to more than":   book(strings.Repeat(" ", 2*freeBytes)),
		"the limit for its size": book(`<row><c r="XFD1"><v>1</v></c></row>` + strings.Repeat(number, 2000)),
	})
}

// FuzzRead changes the XML of a sheet, since a changed archive would only fail its checksum.
func FuzzRead(f *testing.F) {
	for _, rows := range sheets {
		f.Add(rows)
	}
	f.Add(zeroArea + zero + number + doubtful)
	f.Fuzz(func(_ *testing.T, rows string) { formattest.Describe(Format, bookWith(onLoad, rows), format.Request{}) })
}

func FuzzArchive(f *testing.F) {
	formattest.Fuzz(f, Format, map[string][]byte{"": book(words, number)})
}

// BenchmarkScaling reads sheets of ten columns, one ten times as long as the other.
func BenchmarkScaling(b *testing.B) {
	for _, count := range []int{5_000, 50_000} {
		var rows []byte
		for i := 1; i <= count; i++ {
			rows = fmt.Appendf(rows, `<row r="%d">`, i)
			for j := range 10 {
				rows = fmt.Appendf(rows, `<c r="%c%d"><v>%v</v></c>`, 'A'+j, i, math.Sin(float64(10*i+j)))
			}
			rows = append(rows, "</row>"...)
		}
		file := &store.Block{Data: book(string(rows))}
		b.Run(strconv.Itoa(count), func(b *testing.B) {
			for b.Loop() {
				if _, err := read(job.Job{}, file, format.Request{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
