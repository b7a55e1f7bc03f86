package xlsx

import (
	"strings"

	"github.com/geotune/geotune/internal/delimited"
	"github.com/geotune/geotune/internal/remedy"
)

// commas is what a sheet's text shows of the commas in its numbers. Stored numbers show nothing, since they have
// a point in every language.
type commas struct {
	doubtful  string // the first text such as 1,855
	row       int
	thousands bool // there is text such as 1,855.5 or 1,855,000
}

func (c *commas) see(text string, row int) {
	var d delimited.Dialect
	switch {
	case !strings.ContainsAny(text, ",，") || d.KindWith('.', text) != delimited.Number:
	case d.KindWith(',', text) != delimited.Number:
		c.thousands = true
	case c.row == 0:
		c.doubtful, c.row = text, row
	}
}

// ambiguity is nil unless the text can be read in two ways.
func (c *commas) ambiguity() error {
	if c.row == 0 || c.thousands {
		return nil
	}
	return remedy.Errorf("row %d: the comma in the text %.40q may separate decimals or thousands; %s", c.row, c.doubtful,
		remedy.Advicef("choose with %s for decimals or %s for thousands",
			remedy.Flags("--decimal", "comma"), remedy.Flags("--decimal", "point")))
}
