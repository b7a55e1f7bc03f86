package dataset

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
)

const likeTriples = "this looks like a list of a table's cells, each with a row, a column and a value"

// mayBeTriples reports whether a file that is read with these options is worth a look.
func (in *input) mayBeTriples(o Options) bool {
	return in.reading.Role == dataRole && o.Shape != Matrices && !o.Transpose && !o.Covariance && o.Mask == ""
}

// offerTriples warns of a table that looks like triples, and refuses to complete it unless its columns were
// picked. A saved run was accepted once, and must open again.
func (l *loader) offerTriples() error {
	i := slices.IndexFunc(l.inputs, func(in *input) bool { return in.likeTriples })
	if i < 0 {
		return nil
	}
	in := l.inputs[i]
	if l.Missing && l.Columns == "" && l.Saved == nil {
		// The way to insist is only mentioned, so that the screen does not offer it.
		return in.fail(remedy.Errorf("%s; %s. If it is the table itself, name its columns with --columns",
			likeTriples, l.triplesAdvice()))
	}
	l.addNote(remedy.Warningf("%s, but each line was read as a sample; %s", likeTriples, l.triplesAdvice()))
	return nil
}

func (o Options) triplesAdvice() remedy.Note {
	flags := o.Remedies.AsTriples
	if flags.IsZero() {
		flags = remedy.Flags("--triples")
	}
	return remedy.Notef("%s reads it so, and completes that table", flags)
}

// withoutAdvice cuts the advice off a note about triples, since it would bring their identifiers
// back as data.
func withoutAdvice(note remedy.Note) remedy.Note {
	cause, _ := note.Cause()
	return remedy.Plain(cause)
}

// textLooksLikeTriples judges a text by its top. Most tables are cleared by the first few lines.
func textLooksLikeTriples(text *store.Block, o table.Options) bool {
	o.Saved = nil
	look := func(size int) *tripleSigns {
		signs := new(tripleSigns)
		top := &store.Block{Data: text.Data[:min(len(text.Data), size)]}
		read, err := table.ReadListing(job.Job{}, top, o, table.Triples, signs)
		if err != nil || !read.Bare && o.Columns == "" || !signs.haveIdentifiers() {
			return nil
		}
		signs.named = read.Named
		return signs
	}
	if look(8<<10) == nil {
		return false
	}
	signs := look(1 << 20)
	return signs != nil && signs.convincing()
}

// arrayLooksLikeTriples is textLooksLikeTriples for a binary table.
func (in *input) arrayLooksLikeTriples(o Options) bool {
	const enough = 1 << 16
	a := in.array
	if a.Stored != nil || len(a.Shape) != 2 || a.Shape[0] == 0 || a.Shape[1] < 3 {
		return false
	}
	if o.Columns == "" && a.Shape[1] > 3 {
		if stamp, _ := a.At(3 * a.Strides()[1]); a.Shape[1] > 4 || !table.IsUnixTime(stamp) {
			return false
		}
	}
	look := func(rows int) *tripleSigns {
		signs := new(tripleSigns)
		trial := input{array: a, reading: in.reading, listing: &listing{table.Triples, signs}}
		if trial.listArray(job.Job{}, o, rows) != nil || !signs.haveIdentifiers() {
			return nil
		}
		return signs
	}
	if look(256) == nil {
		return false
	}
	signs := look(enough)
	return signs != nil && signs.convincing()
}

// tripleSigns reads a table as triples, to see whether that makes sense.
type tripleSigns struct {
	cellList
	named bool // the header names a row's identifier and a column's
}

// haveIdentifiers reports whether nearly all lines are triples, whose identifiers are text or whole numbers.
func (s *tripleSigns) haveIdentifiers() bool {
	isMeasurement := func(name string) bool {
		v, err := strconv.ParseFloat(strings.Replace(name, ",", ".", 1), 64)
		return err == nil && (v < 0 || v != math.Trunc(v))
	}
	return s.invalid <= 1+len(s.values)/100 && len(s.values) > 0 &&
		!slices.ContainsFunc(s.rowNames.names, isMeasurement) &&
		!slices.ContainsFunc(s.columnNames.names, isMeasurement)
}

// convincing reports whether both identifiers repeat while their pairs hardly do. Whole measurements do that
// too if they range widely, so without names the pairs must repeat far less than chance would have it.
func (s *tripleSigns) convincing() bool {
	const fewestLines, fewestLevels = 8, 3
	n := len(s.values)
	pairs := make([]int64, n)
	for k := range pairs {
		pairs[k] = int64(s.rows[k])<<32 | int64(s.columns[k])
	}
	slices.Sort(pairs)
	repeated := float64(n - len(slices.Compact(pairs)))
	if n < fewestLines || repeated > 0.2*float64(n) {
		return false
	}
	byChance := float64(n) * float64(n-1) / 2
	texts := 0
	for side, names := range [][]string{s.rowNames.names, s.columnNames.names} {
		if len(names) < fewestLevels || 10*len(names) > 9*n {
			return false
		}
		byChance *= chanceOfMatch([][]int32{s.rows, s.columns}[side], len(names))
		if _, err := strconv.ParseFloat(names[0], 64); err != nil {
			texts++
		}
	}
	return s.named || texts == 2 || repeated <= min(byChance/2, byChance-3.5*math.Sqrt(byChance))
}

// chanceOfMatch returns the chance that two different lines have the same key.
func chanceOfMatch(keys []int32, levels int) float64 {
	counts := make([]int, levels)
	matches := 0
	for _, key := range keys {
		matches += counts[key]
		counts[key]++
	}
	return 2 * float64(matches) / float64(len(keys)) / float64(len(keys)-1)
}
