package study

import (
	"fmt"
	"strings"

	"github.com/geotune/geotune/internal/plot"
)

// Ranking returns the places in Runs of the runs that are not hidden, best first.
func (s Snapshot) Ranking() []int { return plot.Ranking(s.Runs, plot.Axes{}) }

// Overlaps returns the places in Runs of each two neighbours in the ranking
// whose seeds' ranges of passes overlap, so that their order may be luck.
func (s Snapshot) Overlaps() [][2]int {
	var pairs [][2]int
	ranking := s.Ranking()
	for i := 1; i < len(ranking); i++ {
		better, worse := s.Runs[ranking[i-1]], s.Runs[ranking[i]]
		a, b := better.Spread(), worse.Spread()
		comparable := better.Finished() && worse.Finished() && max(a.Seeds, b.Seeds) > 1 && min(a.Converged, b.Converged) > 0
		if comparable && (a.Converged < a.Seeds || a.Most >= b.Least) {
			pairs = append(pairs, [2]int{ranking[i-1], ranking[i]})
		}
	}
	return pairs
}

// OverlapNote is a sentence on [Snapshot.Overlaps], by the runs' numbers, or empty if there are none.
func (s Snapshot) OverlapNote() string {
	var pairs []string
	for _, pair := range s.Overlaps() {
		pairs = append(pairs, fmt.Sprintf("%d and %d", s.Runs[pair[0]].ID, s.Runs[pair[1]].ID))
	}
	if pairs == nil {
		return ""
	}
	return "The seeds' ranges overlap for runs " + strings.Join(pairs, ", ") + ", so their order may be luck."
}
