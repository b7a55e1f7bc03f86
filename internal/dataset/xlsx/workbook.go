// Package xlsx reads a sheet of an Excel workbook as tab-separated text. It streams the sheet, keeps every
// digit of a number, and tells dates from numbers by their format.
package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
)

const (
	workbookPart = "xl/workbook.xml"
	// A workbook may expand to maxRatio times its size, and freeBytes more. Real ones stay below 50 times.
	maxRatio  = 200
	freeBytes = 16 << 20
)

// Format is the .xlsx or .xlsm workbook. Revision 0 trusted every formula's 0, and took 1,855 for 1855.
var Format = format.Format{
	Name: "xlsx", Extensions: []string{".xlsx", ".xlsm"}, PartFlag: "--sheet", Revision: 1, Is: is, Read: read,
}

func is(data []byte) bool {
	if !bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return false
	}
	_, err := open(data)
	return err == nil
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or cut short (%w); save or copy it again", err)
}

type workbook struct {
	job       job.Job
	parts     map[string]*zip.File
	limit     uint64 // on the bytes of XML, and on those of the cells
	read      uint64
	sheets    []sheet
	strings   []string
	dates     []bool // for each style, whether it shows a number as a date or time
	epoch1904 bool
	// comma writes numbers with a decimal comma, to match those that the sheet holds as text.
	comma bool
	// awaitsComputing says that a formula's 0 may stand for no value. It does in the columns of placeholders.
	awaitsComputing bool
	placeholders    map[int]bool

	// What reading a sheet found.
	formulas  formulas
	commas    commas
	fractions bool // numbers with a decimal mark
}

type sheet struct {
	name, part string
	hidden     bool
}

func open(data []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, err
	}
	w := &workbook{parts: map[string]*zip.File{}, limit: maxRatio*uint64(len(data)) + freeBytes}
	w.formulas = newFormulas()
	for _, f := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	if w.parts[workbookPart] == nil {
		return nil, errors.New("no workbook")
	}
	return w, nil
}

func read(j job.Job, file *store.Block, r format.Request) (*format.Contents, error) {
	w, err := open(file.Data)
	if err != nil {
		return nil, damaged(err)
	}
	w.job, w.comma, w.limit = j, r.Decimal == "comma", min(w.limit, store.Available()/2)
	if err := w.readIndex(); err != nil {
		return nil, err
	}
	chosen, err := w.choose(r.Part)
	if err != nil {
		return nil, err
	}
	c := &format.Contents{Sheet: chosen.name, About: fmt.Sprintf("the sheet %q of a workbook", chosen.name)}
	if others := slices.DeleteFunc(slices.Clone(w.sheets), func(s sheet) bool { return s == chosen }); r.Part == "" && len(others) > 0 {
		c.Notes = append(c.Notes, remedy.Notef("left out the sheets that are hidden or have no numbers: %s; %s",
			names(others), remedy.Advicef("--sheet chooses another")))
	}
	if c.Text, err = w.text(chosen); err != nil {
		return nil, err
	}
	if columns, count, _ := w.formulas.placeholders(); count > 0 && r.Outdated {
		c.Misread = "0 stands in for " + countedFormulas(count) + ", never computed"
		clear(w.formulas.zeros)
	} else if count > 0 {
		w.placeholders = columns
		if c.Text, err = w.text(chosen); err != nil {
			return nil, err
		}
	}
	c.Scratch, c.Delimiter = []*store.Block{c.Text}, "tab"
	notes := w.formulas.notes()
	c.Notes = append(c.Notes, notes...)
	c.WhyMissing = remedy.Join(notes, "; ")
	if w.fractions && r.Decimal == "" {
		c.Decimal = "point"
		if err := w.commas.ambiguity(); err != nil && !r.Outdated {
			return nil, remedy.Errorf("in %s, %w", c.About, err)
		} else if err != nil {
			c.Misread = fmt.Sprintf("the comma in %.40q may mark decimals, and is taken for thousands", w.commas.doubtful)
		}
	}
	return c, nil
}

// claim counts a part against the limit, by the size that the archive gives and that its reader enforces.
func (w *workbook) claim(name string) error {
	if f := w.parts[name]; f != nil {
		w.read += min(f.UncompressedSize64, w.limit+1)
	}
	if w.read > w.limit {
		return w.tooLarge()
	}
	return nil
}

func (w *workbook) tooLarge() error {
	return fmt.Errorf("the workbook expands to more than %s, the limit for its size and the available memory; save the sheet as CSV", sysmem.Size(w.limit))
}

// readIndex reads the list of sheets, and the strings and styles that they share.
func (w *workbook) readIndex() error {
	targets := map[string]string{}
	var stringsPart, stylesPart string
	err := w.eachElement("xl/_rels/workbook.xml.rels", func(_ *scanner, e xml.StartElement) {
		target := strings.ToLower(attribute(e, "Target"))
		if !path.IsAbs(target) {
			target = path.Join("/xl", target)
		}
		switch target = target[1:]; path.Base(attribute(e, "Type")) {
		case "worksheet":
			targets[attribute(e, "Id")] = target
		case "sharedStrings":
			stringsPart = target
		case "styles":
			stylesPart = target
		}
	})
	err = cmp.Or(err, w.eachElement(workbookPart, func(_ *scanner, e xml.StartElement) {
		if part := targets[attribute(e, "id")]; e.Name.Local == "sheet" && part != "" {
			state := attribute(e, "state")
			w.sheets = append(w.sheets, sheet{attribute(e, "name"), part, state != "" && state != "visible"})
		} else if e.Name.Local == "workbookPr" && !w.epoch1904 {
			w.epoch1904, _ = strconv.ParseBool(attribute(e, "date1904"))
		} else if e.Name.Local == "calcPr" {
			w.awaitsComputing = awaitsComputing(e)
		}
	}))
	err = cmp.Or(err, w.eachElement(stringsPart, func(s *scanner, e xml.StartElement) {
		if e.Name.Local == "si" {
			text, _ := s.content()
			w.strings = append(w.strings, text)
		}
	}))
	return cmp.Or(err, w.readStyles(stylesPart))
}

// choose returns the sheet with a name or number, or else the only visible one with numbers.
func (w *workbook) choose(name string) (sheet, error) {
	if name != "" {
		i := slices.IndexFunc(w.sheets, func(s sheet) bool { return strings.EqualFold(s.name, name) })
		if number, err := strconv.Atoi(name); i < 0 && err == nil {
			i = number - 1
		}
		if i < 0 || i >= len(w.sheets) {
			return sheet{}, fmt.Errorf("--sheet: there is no sheet %q; the workbook has %s", name, names(w.sheets))
		}
		return w.sheets[i], w.claim(w.sheets[i].part)
	}
	var candidates []sheet
	for _, s := range w.sheets {
		if err := w.claim(s.part); err != nil {
			return s, err
		}
		if len(w.sheets) == 1 || !s.hidden && w.mayHaveNumbers(s) {
			candidates = append(candidates, s)
		}
	}
	switch {
	case len(w.sheets) == 0:
		return sheet{}, errors.New("the workbook has no sheet of cells")
	case len(candidates) == 0:
		return sheet{}, fmt.Errorf("no visible sheet has numbers; choose one with --sheet from %s", names(w.sheets))
	case len(candidates) > 1:
		return sheet{}, remedy.Errorf("several sheets could be the data: %s; choose one, as in %s",
			names(candidates), w.flagFor(candidates[0]))
	}
	return candidates[0], nil
}

// flagFor returns the flag that chooses a sheet, ready for a shell.
func (w *workbook) flagFor(s sheet) remedy.Note {
	if strings.ContainsAny(s.name, `'"`) {
		return remedy.Flags("--sheet", strconv.Itoa(slices.Index(w.sheets, s)+1))
	}
	return remedy.Quoted("--sheet", s.name)
}

// mayHaveNumbers is false only for a sheet that was read to its end without finding one.
func (w *workbook) mayHaveNumbers(s sheet) bool {
	for cells, err := range w.rows(s) {
		if err != nil || slices.ContainsFunc(cells, func(cell string) bool { return cell == uncomputed || numberLike.MatchString(cell) }) {
			return true
		}
	}
	return false
}

var numberLike = regexp.MustCompile(`^\s*[-+]?[\d.,]*\d([eE][-+]?\d+)?\s*$`)

func names(sheets []sheet) string {
	const most = 16
	var quoted []string
	for _, s := range sheets {
		quoted = append(quoted, strconv.Quote(s.name))
	}
	return table.List(quoted, most)
}
