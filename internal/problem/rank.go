package problem

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/remedy"
)

func (k *Kind) hasRank() bool { return slices.Contains(k.Settings, rankSetting) }

func (k *Kind) checkRankGiven(s Settings) error {
	if k.hasRank() && s.Rank == 0 {
		return fmt.Errorf("--problem %s needs --rank K, the number of components", k.Name)
	}
	return nil
}

// checkRank refuses a subspace that is the whole space, which leaves nothing to find.
func (d *Data) checkRank() error {
	switch rank := d.Settings.Rank; {
	case !d.Kind.hasRank() || rank < d.Dim:
		return nil
	case d.Dim == 1:
		return remedy.Errorf("%s needs at least 2 columns, and the table has 1", d.Kind.flag())
	default:
		return fmt.Errorf("the rank must be less than the number of columns, which is %d, and it is %d: give --rank from 1 to %d", d.Dim, rank, d.Dim-1)
	}
}
