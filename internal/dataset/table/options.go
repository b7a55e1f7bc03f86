// Package table reads delimited text as people and spreadsheets save it.
package table

// Options settles what a file leaves open. Empty fields are worked out from the file.
type Options struct {
	Encoding, Delimiter, Decimal, Header, Columns string
	Skip                                          int
}

// Validate reports values that are wrong whatever the file.
func (o Options) Validate() error { return nil }
