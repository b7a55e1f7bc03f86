// Package libsvm reads the text format of LIBSVM and SVMlight: a label, then index:value pairs, on each line.
package libsvm

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sparse"
	"github.com/geotune/geotune/internal/sysmem"
)

// Format reads the features as a table, with zero for those that a line omits.
var Format = format.Format{
	Name: "LIBSVM", Extensions: []string{".libsvm", ".svm", ".svmlight"}, Is: is, Read: read, WriteSparse: write,
}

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

// chunkBytes is about how much text a worker takes at a time.
const chunkBytes = 1 << 20

// chunk is a run of whole lines.
type chunk struct {
	text   string
	offset int // of text in the file
	// The first pass counts the line ends, and the colons, which are at least as many as the pairs.
	lines, colons int

	linesAbove  int
	indices     []int32 // its share of the matrix's, as the file numbers them
	values      []float64
	ends        []int // of each row in values
	first, last int   // the indices run from first, which is 0 or 1, to last
	labels      []string
	queries     bool
}

// cut divides text at line ends.
func cut(text, end string) (chunks []chunk) {
	for offset := 0; offset < len(text); {
		next := min(offset+chunkBytes, len(text))
		line, _, _ := strings.Cut(text[next:], end)
		next = min(next+len(line)+len(end), len(text))
		chunks = append(chunks, chunk{text: text[offset:next], offset: offset, first: 1})
		offset = next
	}
	return chunks
}

func read(j job.Job, file *store.Block, _ format.Request) (*format.Contents, error) {
	text := format.Text(file.Data)
	end := format.LineEnd(text)
	chunks := cut(text, end)
	pass := func(j job.Job, work func(c *chunk) error) error {
		return j.Each("reading text", len(chunks), func(k int) error {
			c := &chunks[k]
			defer file.Evict(file.Data[min(c.offset, len(file.Data)):min(c.offset+len(c.text), len(file.Data))])
			return work(c)
		})
	}
	err := pass(j.Part(0, 0.1), func(c *chunk) error {
		c.lines = strings.Count(c.text, end)
		c.colons = strings.Count(c.text, ":")
		return nil
	})
	if err != nil {
		return nil, err
	}
	m, err := allot(chunks)
	if err != nil {
		return nil, err
	}
	if err := pass(j.Part(0.1, 1), (*chunk).parse); err != nil {
		return nil, err
	}
	if err := gather(m, chunks); err != nil {
		return nil, err
	}
	c := describe(chunks, m.Rows())
	c.Array = array.OfStored(m, false)
	return c, nil
}

// allot returns an empty matrix with room for all the pairs, and gives each chunk its share.
func allot(chunks []chunk) (*sparse.Matrix, error) {
	lines := 0
	room := 0
	for k := range chunks {
		chunks[k].linesAbove = lines
		lines += chunks[k].lines
		room += chunks[k].colons
	}
	if size := 12 * uint64(room); size > math.MaxInt || !store.Fits(int(size)) {
		return nil, fmt.Errorf("its %d pairs need %s of memory and %s is available; save fewer rows",
			room, sysmem.Size(size), sysmem.Size(store.Available()))
	}
	m := &sparse.Matrix{Starts: []int{0}, Indices: make([]int32, 0, room), Values: make([]float64, 0, room)}
	at := 0
	for k := range chunks {
		c := &chunks[k]
		c.indices = m.Indices[at : at : at+c.colons]
		c.values = m.Values[at : at : at+c.colons]
		at += c.colons
	}
	return m, nil
}

func (c *chunk) parse() error {
	spelt := map[float64]string{}
	for number, line := range format.Lines(c.text, "#") {
		number += c.linesAbove
		label, pairs, query := split(line)
		if value, err := strconv.ParseFloat(label, 64); err == nil {
			if label = spelt[value]; label == "" {
				label = strconv.FormatFloat(value, 'g', -1, 64)
				spelt[value] = label
			}
			c.labels = append(c.labels, label)
		} else if strings.Trim(label, "+-.,0123456789") != "" {
			return fmt.Errorf("line %d starts with %.40q, not with a LIBSVM label; correct or remove it", number, label)
		}
		if err := c.parsePairs(pairs); err != nil {
			return fmt.Errorf("line %d has %w", number, err)
		}
		c.ends = append(c.ends, len(c.values))
		c.queries = c.queries || query
	}
	return nil
}

func (c *chunk) parsePairs(pairs string) error {
	for previous := -1; pairs != ""; {
		var pair string
		pair, pairs = format.Field(pairs)
		digits, cell, _ := strings.Cut(pair, ":")
		index, indexErr := strconv.Atoi(digits)
		value, err := strconv.ParseFloat(cell, 64)
		switch {
		case indexErr != nil, index < 0, err != nil && !errors.Is(err, strconv.ErrRange):
			return fmt.Errorf("%.40q, which is not a LIBSVM index:value pair; correct or remove it", pair)
		case index <= previous:
			return fmt.Errorf("index %d after %d; LIBSVM indices must rise, so sort them", index, previous)
		case index >= math.MaxInt32:
			return fmt.Errorf("index %d, and the limit is %d; number the features from 1", index, math.MaxInt32-1)
		}
		c.indices = append(c.indices, int32(index))
		c.values = append(c.values, value)
		c.first = min(c.first, index)
		c.last = max(c.last, index)
		previous = index
	}
	return nil
}

// gather closes the gaps between the chunks' shares of m, and counts its columns from 0.
func gather(m *sparse.Matrix, chunks []chunk) error {
	first := 1
	last := 0
	for _, c := range chunks {
		for _, end := range c.ends {
			m.Starts = append(m.Starts, len(m.Values)+end)
		}
		m.Indices = append(m.Indices, c.indices...)
		m.Values = append(m.Values, c.values...)
		first = min(first, c.first)
		last = max(last, c.last)
	}
	for k := range m.Indices {
		m.Indices[k] -= int32(first)
	}
	m.Columns = last - first + 1
	return array.Sparse{Rows: m.Rows(), Columns: m.Columns}.Check()
}

// describe returns the labels, and says what was left out.
func describe(chunks []chunk, rows int) *format.Contents {
	c := &format.Contents{About: "LIBSVM text", Labels: make([]string, 0, rows)}
	for _, part := range chunks {
		c.Labels = append(c.Labels, part.labels...)
	}
	if odd := rows - len(c.Labels); odd > 0 {
		c.Labels = nil
		c.Notes = append(c.Notes, remedy.Notef("left out the labels: %d of %d rows have several or none", odd, rows))
	}
	if slices.ContainsFunc(chunks, func(part chunk) bool { return part.queries }) {
		c.Notes = append(c.Notes, remedy.Plain("left out the qid of each row"))
	}
	return c
}
