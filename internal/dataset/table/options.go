package table

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/geotune/geotune/internal/delimited"
)

// Options settles what a file leaves open. Empty fields are worked out from the file.
type Options struct {
	Encoding  string
	Delimiter string // a name or one character
	Decimal   string // "point" or "comma"
	Header    string // "yes", "no" or a number of lines
	Comments  string // "yes" or "no": whether all lines that start with # or % are comments
	Columns   string // names, numbers and ranges, separated by commas
	Skip      int    // lines to ignore at the top
	// Matrices says that the values make up matrices. A column that holds only marks such as NaN is then
	// kept, and the columns of a labelled matrix follow its rows.
	Matrices bool
	// Missing says that gaps are expected. Rows and columns are kept however empty, and what is neither a
	// number nor a gap becomes +Inf.
	Missing bool
	// Label is the name or number of a column, of text or numbers, that goes to Table.Labels and not to the values.
	Label string
	// RowNames asks for Table.RowNames.
	RowNames bool
	Rules    Rules
	// Saved, unless nil, is how this file was read before with these options. It decides in place of every rule.
	Saved *Reading
}

// Rules turns off parts of how a file is judged. The zero value leaves them all on.
type Rules struct {
	Syntax
	// KeepNumbers takes no row of numbers for a header, and no column for a clock, by its values.
	KeepNumbers bool
	// SimpleFooter takes every closing "total" for a total, and no full row with a stray word for a remark.
	SimpleFooter bool
	// IgnoreBrokenQuotes does not count it against a delimiter that it cuts quoted cells apart.
	IgnoreBrokenQuotes bool
}

// Syntax is the rules that bear on every row, and not only on the guesses about a file's shape.
type Syntax struct {
	BasicCells bool  `json:"basic_cells,omitempty"` // as in [delimited.Dialect]
	QuoteReach int32 `json:"quote_reach,omitempty"` // likewise
	// Unlimited lifts the limits on the length of a row.
	Unlimited bool `json:"unlimited,omitempty"`
}

func (s Syntax) dialect(sep delimited.Separator) dialect {
	return dialect{
		Dialect:   delimited.Dialect{Separator: sep, BasicCells: s.BasicCells, QuoteReach: s.QuoteReach},
		unlimited: s.Unlimited,
	}
}

var delimiterNames = map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', `\t`: '\t', "space": ' ', "pipe": '|'}

// Validate reports values that are wrong whatever the file.
func (o Options) Validate() error {
	if o.Columns != "" && strings.Trim(o.Columns, ", ") == "" {
		return errors.New("--columns needs names, numbers from 1 or ranges, as in 2-5,mass")
	}
	if o.Header != "" && o.Header != "yes" && o.Header != "no" && o.headerLines() == 0 {
		return fmt.Errorf("--header must be yes, no or a number of lines from 1, not %q", o.Header)
	}
	_, err := o.encoding()
	if err == nil && o.Delimiter != DoubleColon {
		_, err = o.chosenDelimiter()
	}
	return err
}

// chosenDelimiter returns the chosen delimiter, or 0.
func (o Options) chosenDelimiter() (byte, error) {
	if d, ok := delimiterNames[o.Delimiter]; ok || o.Delimiter == "" {
		return d, nil
	}
	if len(o.Delimiter) == 1 && isDelimiter(o.Delimiter[0]) {
		return o.Delimiter[0], nil
	}
	return 0, fmt.Errorf("--delimiter must be comma, semicolon, tab, space or one punctuation mark that numbers do not use, not %q", o.Delimiter)
}

func isDelimiter(c byte) bool { return strings.IndexByte(" \t,;|:!$&*/=?@\\^_~", c) >= 0 }

// encoding returns the chosen encoding, or nil.
func (o Options) encoding() (encoding.Encoding, error) {
	if o.Encoding == "" {
		return nil, nil
	}
	name := strings.ToLower(o.Encoding)
	if known, ok := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "latin-1": "latin1"}[name]; ok {
		name = known
	}
	if e, err := htmlindex.Get(name); err == nil {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("--encoding must name an encoding, such as utf-8, utf-16le, windows-1252, windows-1251, shift_jis or gbk, not %q", o.Encoding)
}

// chosenMark returns the chosen decimal mark, or 0.
func (o Options) chosenMark() byte {
	return map[string]byte{"point": '.', "comma": ','}[o.Decimal]
}

// headerLines returns the chosen number of header lines, or 0.
func (o Options) headerLines() int {
	n, err := strconv.ParseUint(o.Header, 10, 30)
	if err != nil {
		return 0
	}
	return int(n)
}
