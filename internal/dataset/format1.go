package dataset

import (
	"github.com/geotune/geotune/internal/dataset/libsvm"
	"github.com/geotune/geotune/internal/dataset/table"
)

// rules turns off parts of how files are judged. The zero value leaves them all on.
type rules struct {
	text table.Rules
	// comments, unless empty, takes the place of --comments.
	comments string
	// asText names a format that is not recognised, so that its files read as delimited text.
	asText string

	// outerAxesOnly looks for matrices only on an array's first two axes and its last two.
	outerAxesOnly bool
	// plainEvidence judges a layout by symmetry and definiteness alone, even where they prove little: in 1×1 and
	// uniform matrices, zero diagonals and weak correlations.
	plainEvidence bool
}

// format1Rules is all that files of version 1 need, which do not say how their data was read. A session or sweep
// that began as one is read by these rules, and is then saved with its Reading like any other.
var format1Rules = rules{
	text: table.Rules{
		Syntax:             table.Syntax{BasicCells: true, QuoteReach: 1 << 16, Unlimited: true},
		KeepNumbers:        true,
		SimpleFooter:       true,
		IgnoreBrokenQuotes: true,
	},
	comments:      "yes",
	asText:        libsvm.Format.Name,
	outerAxesOnly: true,
	plainEvidence: true,
}

func (o Options) rules() rules {
	if o.Format1 {
		return format1Rules
	}
	return rules{}
}

// forWeights returns the options for the file of weights, which none of the data's flags describe.
func (o Options) forWeights() Options { return Options{Format1: o.Format1, Memory: o.Memory} }
