package table

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// Options settles what a file leaves open. Empty fields are worked out from the file.
type Options struct {
	Encoding  string
	Delimiter string // a name or one character
	Decimal   string // "point" or "comma"
	Header    string // "yes" or "no"
	Columns   string // names, numbers and ranges, separated by commas
	Skip      int    // lines to ignore at the top
	// Matrices says that the values make up matrices. A column that holds only marks such as NaN is then
	// kept, and the columns of a labelled matrix follow its rows.
	Matrices bool
}

var delimiterNames = map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', `\t`: '\t', "space": ' ', "pipe": '|'}

// Validate reports values that are wrong whatever the file.
func (o Options) Validate() error {
	if o.Columns != "" && strings.Trim(o.Columns, ", ") == "" {
		return errors.New("--columns needs names, numbers from 1 or ranges, as in 2-5,mass")
	}
	_, err := o.encoding()
	if err == nil {
		_, err = o.delimiter()
	}
	return err
}

// delimiter returns the chosen delimiter, or 0.
func (o Options) delimiter() (byte, error) {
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

// mark returns the chosen decimal mark, or 0.
func (o Options) mark() byte {
	return map[string]byte{"point": '.', "comma": ','}[o.Decimal]
}
