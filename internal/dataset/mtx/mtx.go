// Package mtx reads and writes Matrix Market files.
package mtx

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/format"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/sysmem"
)

// Format reads a dense or sparse matrix, and fills in the triangle that a symmetric one omits.
var Format = format.Format{Name: "Matrix Market", Extensions: []string{".mtx"}, Is: is, Read: read, WriteSparse: write}

var (
	bannerStart = regexp.MustCompile(`^(?i)\s*.{0,16}%MatrixMarket`)
	banner      = regexp.MustCompile(`^%+matrixmarket matrix (coordinate|array) (real|double|integer|unsigned-integer|complex|pattern) (general|symmetric|skew-symmetric|hermitian)\b`)
	// mirrors gives the factors of the real and imaginary parts across the diagonal.
	mirrors = map[string][]float64{"symmetric": {1, 1}, "skew-symmetric": {-1, -1}, "hermitian": {1, -1}}
)

func top(data []byte) string { return format.Text(data[:min(len(data), 512)]) }

func is(data []byte) bool { return bannerStart.MatchString(top(data)) }

// matrix is the state of reading the entries.
type matrix struct {
	array.Sparse
	coordinate bool
	field      string
	symmetry   string
	mirror     []float64 // nil if the matrix is general
	count      int       // of the entries that the file stores

	row, column  int // of the next entry of a dense matrix
	above, below bool
}

func read(j job.Job, file *store.Block, r format.Request) (*format.Contents, error) {
	words := banner.FindStringSubmatch(strings.Join(strings.Fields(strings.ToLower(top(file.Data))), " "))
	if words == nil {
		return nil, errors.New("the Matrix Market banner must name a matrix, its format, field and symmetry, as in %%MatrixMarket matrix coordinate real general")
	}
	m := &matrix{coordinate: words[1] == "coordinate", field: words[2], symmetry: words[3]}
	m.File = file
	m.mirror = mirrors[m.symmetry]
	m.Complex, m.Gaps = m.field == "complex", r.Gaps && m.coordinate
	lines := format.Lines(format.Text(file.Data), "%")
	sizeLine, size := 0, ""
	for sizeLine, size = range lines {
		break
	}
	if err := m.readSize(size, len(file.Data)); err != nil {
		return nil, err
	}
	build := m.Dense
	if m.coordinate {
		build = m.Read
	}
	a, err := build(j, func(add array.AddFunc) error {
		entries := 0
		for number, line := range lines {
			if number == sizeLine {
				continue
			}
			if entries++; entries <= m.count {
				if err := m.readEntry(line, add); err != nil {
					return fmt.Errorf("line %d: %w", number, err)
				}
			}
		}
		if entries != m.count {
			return fmt.Errorf("the header claims %d entries and the file has %d; save or copy it again", m.count, entries)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return &format.Contents{Array: a}, nil
}

func (m *matrix) readSize(line string, fileSize int) error {
	targets, fields := []*int{&m.Rows, &m.Columns, &m.count}, strings.Fields(line)
	if !m.coordinate {
		targets = targets[:2]
	}
	ok := len(fields) == len(targets)
	for k := 0; ok && k < len(fields); k++ {
		n, err := strconv.Atoi(fields[k])
		*targets[k], ok = n, err == nil && n >= 0
	}
	all, fits := array.Count([]int{m.Rows, m.Columns})
	if !ok || !fits || m.symmetry != "general" && m.Rows != m.Columns {
		return fmt.Errorf("%.60q is not the size of a %s matrix; correct the line after the comments", line, m.symmetry)
	}
	if !m.coordinate {
		m.count, m.row = all, m.firstRow(0)
		if m.symmetry != "general" {
			m.count = (all+m.Rows)/2 - m.row*m.Rows
		}
	}
	if m.count > fileSize/2 {
		return fmt.Errorf("the header claims %d entries, but the file holds only %s; save or copy it again", m.count, sysmem.Size(uint64(fileSize)))
	}
	if m.Entries = m.count; m.symmetry != "general" {
		m.Entries *= 2
	}
	return nil
}

// firstRow is where a dense matrix's column starts.
func (m *matrix) firstRow(column int) int {
	switch m.symmetry {
	case "general":
		return 0
	case "skew-symmetric":
		return column + 1
	}
	return column
}

func (m *matrix) readEntry(line string, add array.AddFunc) error {
	rest, ok := line, true
	next := func() float64 {
		var word string
		word, rest = format.Field(rest)
		v, err := strconv.ParseFloat(word, 64)
		ok = ok && err == nil
		return v
	}
	nextIndex := func() int {
		word, after := format.Field(rest)
		if n, err := strconv.Atoi(word); err == nil {
			rest = after
			return n - 1
		}
		v := next() // such as 1e+05, from R
		ok = ok && v == float64(int(v))
		return int(v) - 1
	}
	row, column, re, im := m.row, m.column, 1.0, 0.0
	if m.coordinate {
		row = nextIndex()
		column = nextIndex()
	} else if m.row++; m.row == m.Rows {
		m.column++
		m.row = m.firstRow(m.column)
	}
	if m.field != "pattern" {
		re = next()
	}
	if m.Complex {
		im = next()
	}
	if !ok || rest != "" {
		return fmt.Errorf("%.60q is not an entry of a Matrix Market file of the field %s; correct it", line, m.field)
	}
	if mirror := m.mirror; mirror != nil && row != column {
		if m.above, m.below = m.above || row < column, m.below || row > column; m.above && m.below {
			return fmt.Errorf("a %s matrix stores one triangle, and this has entries in both; if all are given, write general in the banner", m.symmetry)
		}
		return cmp.Or(add(row, column, re, im), add(column, row, mirror[0]*re, mirror[1]*im))
	}
	return add(row, column, re, im)
}
