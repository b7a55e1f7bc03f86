package dataset

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/geotune/geotune/internal/dataset/table"
)

// The problems that data can pose.
const (
	Karcher = "karcher"
	Eigen   = "eigen"
)

// Options says how to read data. The zero value works everything out from the files.
type Options struct {
	Problem     string  `json:"problem,omitempty"`
	Var         string  `json:"var,omitempty"`
	Columns     string  `json:"columns,omitempty"`
	Weights     string  `json:"weights,omitempty"`
	Center      bool    `json:"center,omitempty"`
	DropInvalid bool    `json:"drop_invalid,omitempty"`
	Shrink      float64 `json:"shrink,omitempty"`
	Layout      string  `json:"layout,omitempty"`
	Encoding    string  `json:"encoding,omitempty"`
	Delimiter   string  `json:"delimiter,omitempty"`
	Decimal     string  `json:"decimal,omitempty"`
	Header      string  `json:"header,omitempty"`
	Skip        int     `json:"skip,omitempty"`
}

type stringFlag struct {
	name    string
	value   *string
	choices []string // nil if any text will do
	help    string
}

func (o *Options) stringFlags() []stringFlag {
	return []stringFlag{
		{"problem", &o.Problem, []string{Karcher, Eigen}, "the `problem` that the data poses: karcher (mean of matrices) or eigen (leading eigenvector)"},
		{"var", &o.Var, nil, "`name` of the array to read from a .mat or .npz file; * matches any text"},
		{"columns", &o.Columns, nil, "table columns to use: a `list` of names, numbers from 1 and ranges, as in 2-5,mass"},
		{"weights", &o.Weights, nil, "`file` with one non-negative weight for each sample"},
		{"layout", &o.Layout, layoutNames(), "how the matrices are stored, by `name`: " + strings.Join(layoutNames(), ", ")},
		{"encoding", &o.Encoding, nil, "`name` of a text file's encoding, such as windows-1251 or shift_jis"},
		{"delimiter", &o.Delimiter, nil, "`separator` of a text file's cells: comma, semicolon, tab, space or one character"},
		{"decimal", &o.Decimal, []string{"point", "comma"}, "decimal `mark` in a text file: point or comma"},
		{"header", &o.Header, []string{"yes", "no"}, "whether a table's first row names its columns: `yes|no`"},
	}
}

// Register adds the data flags to fs. Their defaults are the present values of o.
func (o *Options) Register(fs *pflag.FlagSet) {
	for _, f := range o.stringFlags() {
		fs.StringVar(f.value, f.name, *f.value, f.help)
	}
	fs.BoolVar(&o.Center, "center", o.Center, "subtract each column's mean from a table")
	fs.BoolVar(&o.DropInvalid, "drop-invalid", o.DropInvalid, "leave out rows with missing values and matrices that are not positive definite")
	fs.Float64Var(&o.Shrink, "shrink", o.Shrink, "replace each matrix X by (1-A)X + A tr(X)/n I, for `A` from 0 to 1")
	fs.IntVar(&o.Skip, "skip", o.Skip, "ignore the first `N` lines of a text file")
}

// Validate reports flag values that are wrong whatever the data.
func (o Options) Validate() error {
	for _, f := range o.stringFlags() {
		if *f.value != "" && f.choices != nil && !slices.Contains(f.choices, *f.value) {
			return fmt.Errorf("--%s must be one of %s, not %q", f.name, strings.Join(f.choices, ", "), *f.value)
		}
	}
	switch {
	case !(o.Shrink >= 0 && o.Shrink <= 1):
		return fmt.Errorf("--shrink must be from 0 to 1, not %g", o.Shrink)
	case o.Skip < 0:
		return fmt.Errorf("--skip must be 0 or more, not %d", o.Skip)
	case o.Problem == Eigen && o.Shrink > 0:
		return errors.New("--shrink applies to matrices, not to --problem eigen")
	case o.Problem == Eigen && o.Layout != "":
		return errors.New("--layout applies to matrices, not to --problem eigen")
	case o.Center && (o.Problem == Karcher || o.Layout != ""):
		return errors.New("--center applies to the table of an eigenvector problem, not to matrices")
	}
	return o.text().Validate()
}

// Args returns the flags that reproduce o, unquoted.
func (o Options) Args() []string {
	var args []string
	for _, f := range o.stringFlags() {
		if *f.value != "" {
			args = append(args, "--"+f.name, *f.value)
		}
	}
	if o.Skip != 0 {
		args = append(args, "--skip", strconv.Itoa(o.Skip))
	}
	if o.Shrink != 0 {
		args = append(args, "--shrink", strconv.FormatFloat(o.Shrink, 'g', -1, 64))
	}
	if o.Center {
		args = append(args, "--center")
	}
	if o.DropInvalid {
		args = append(args, "--drop-invalid")
	}
	return args
}

func (o Options) text() table.Options {
	return table.Options{
		Encoding: o.Encoding, Delimiter: o.Delimiter, Decimal: o.Decimal,
		Header: o.Header, Columns: o.Columns, Skip: o.Skip,
	}
}
