// Package libsvm reads the text format of LIBSVM and SVMlight: a label, then index:value pairs, on each line.
package libsvm

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/remedy"
)

// Format reads the features as a table, with zero for those that a line omits.
var Format = format.Format{Name: "LIBSVM", Extensions: []string{".libsvm", ".svm", ".svmlight"}, Is: is, Read: read}

// This much of a file is searched for a line with features.
const (
	sniffed      = 1 << 14
	sniffedLines = 5
)

// firstPairs is the start of a line with features: a label, if there is one, and two pairs or the only one.
// An index has no leading zero, unlike a time of day.
var firstPairs = regexp.MustCompile(`^([-+]?[\d.,]+([eE][-+]?\d+)?\s+)?(qid:\d+\s+)?(0|[1-9]\d*):[-+.\deE]+(\s+[1-9]\d*:[^\s:]*(\s|$)|$)`)

// is accepts a later line only with several pairs, so that a stray title is refused and not read as a table.
func is(data []byte) bool {
	seen := 0
	for _, line := range format.Lines(format.Text(data[:min(len(data), sniffed)]), "#") {
		if _, rest := format.Field(line); rest == "" {
			continue
		}
		if (seen == 0 || strings.Count(line, ":") > 1) && firstPairs.MatchString(line) {
			return true
		}
		if seen++; seen == sniffedLines {
			break
		}
	}
	return false
}

// split returns a line's label, which is empty if it has none, and its pairs.
func split(line string) (label, pairs string, query bool) {
	if label, pairs = format.Field(line); strings.Contains(label, ":") {
		label, pairs = "", line
	}
	if query = strings.HasPrefix(pairs, "qid:"); query {
		_, pairs = format.Field(pairs)
	}
	return label, pairs, query
}

// outline is what a first pass over the file finds.
type outline struct {
	rows, first, last int // the indices run from first, which is 0 or 1, to last
	labels            []string
	queries           bool
}

func survey(j job.Job, text string) (outline, error) {
	o := outline{first: 1}
	for number, line := range format.Lines(text, "#") {
		label, pairs, query := split(line)
		if value, err := strconv.ParseFloat(label, 64); err == nil {
			o.labels = append(o.labels, strconv.FormatFloat(value, 'g', -1, 64))
		} else if strings.Trim(label, "+-.,0123456789") != "" {
			return o, fmt.Errorf("line %d starts with %.40q, not with a LIBSVM label; correct or remove it", number, label)
		}
		o.rows, o.queries = o.rows+1, o.queries || query
		for pairs != "" {
			var pair string
			pair, pairs = format.Field(pairs)
			digits, _, _ := strings.Cut(pair, ":")
			index, err := strconv.Atoi(digits)
			if err != nil || index < 0 {
				return o, notPair(number, pair)
			}
			o.first, o.last = min(o.first, index), max(o.last, index)
		}
		if o.rows%1024 == 0 {
			if err := j.Report("reading text", 0); err != nil {
				return o, err
			}
		}
	}
	return o, nil
}

func notPair(line int, word string) error {
	return fmt.Errorf("line %d has %.40q, which is not a LIBSVM index:value pair; correct or remove it", line, word)
}

func read(j job.Job, file *store.Block, _ format.Request) (*format.Contents, error) {
	text := format.Text(file.Data)
	o, err := survey(j, text)
	if err != nil {
		return nil, err
	}
	c := &format.Contents{About: "LIBSVM text"}
	if c.Array, err = (array.Sparse{Rows: o.rows, Columns: o.last - o.first + 1}).Dense(j, func(add array.AddFunc) error {
		return fill(text, o, add)
	}); err != nil {
		return nil, err
	}
	c.Array.Note = "" // Omitting zeros is the rule of the format.
	if len(o.labels) == o.rows {
		c.Labels = o.labels
	} else {
		c.Notes = append(c.Notes,
			remedy.Notef("left out the labels: %d of %d rows have several or none", o.rows-len(o.labels), o.rows))
	}
	if o.queries {
		c.Notes = append(c.Notes, remedy.Plain("left out the qid of each row"))
	}
	return c, nil
}

func fill(text string, o outline, add array.AddFunc) error {
	row := 0
	for number, line := range format.Lines(text, "#") {
		_, pairs, _ := split(line)
		for previous := -1; pairs != ""; {
			var pair string
			pair, pairs = format.Field(pairs)
			digits, cell, _ := strings.Cut(pair, ":")
			index, _ := strconv.Atoi(digits)
			value, err := strconv.ParseFloat(cell, 64)
			if err != nil && !errors.Is(err, strconv.ErrRange) {
				return notPair(number, pair)
			}
			if index <= previous {
				return fmt.Errorf("line %d has index %d after %d; LIBSVM indices must rise, so sort them", number, index, previous)
			}
			if err := add(row, index-o.first, value, 0); err != nil {
				return err
			}
			previous = index
		}
		row++
	}
	return nil
}
