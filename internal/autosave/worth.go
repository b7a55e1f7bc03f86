package autosave

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/trace"
)

// Worth is in seconds: roughly how long it would take to do the work again.

// actionWorth is the worth of one thing that the user did, such as a change or a fork.
const actionWorth = 30

// Needed reports whether a panel has numbers that no log file holds.
func Needed(panel study.Snapshot) bool {
	return slices.ContainsFunc(panel.Runs, func(r trace.Run) bool {
		empty := len(r.Trace) <= 1 && math.IsNaN(r.Now.Error) && len(r.Now.Curves) == 0
		return !r.Can.KeepRecord && !empty
	})
}

// panelsWorth is the worth of a session that has been open since some time.
func panelsWorth(panels []study.Snapshot, since time.Time) (worth float64) {
	for _, panel := range panels {
		worth += runsWorth(panel.Runs, since)
		if panel.View != nil && panel.View.Sweep != "" {
			worth += actionWorth
		}
		if panel.Config.Seeds > 1 {
			worth += actionWorth
		}
	}
	return worth
}

func runsWorth(runs []trace.Run, since time.Time) (worth float64) {
	seen := map[string]bool{}
	for _, r := range runs {
		if r.Can.KeepRecord {
			continue
		}
		actions := len(r.Changes)
		if r.Parent != 0 || seen[r.Method] { // forked or added
			actions++
		}
		if r.Name != "" {
			actions++
		}
		seen[r.Method] = true
		worth += actionWorth*float64(actions) + secondsOf(r, since)
	}
	return worth
}

// secondsOf is how long a run computed. For a pipe it is how long the lines took to
// arrive, since an old log that is piped in gives hours of its own in a moment.
func secondsOf(r trace.Run, since time.Time) (seconds float64) {
	if !r.GrewAt.IsZero() {
		return max(0, r.GrewAt.Sub(since).Seconds())
	}
	for _, seed := range r.EachSeed() {
		if s := seed.Now.Seconds; s > 0 && !math.IsInf(s, 1) {
			seconds += s
		}
	}
	return seconds
}

var worthField = regexp.MustCompile(`^\{[^{]*"worth":([^,]+),`)

// worth is what the file says of itself. Sweeps and the files of earlier
// releases do not say, and are judged by what they hold.
func (e Entry) worth() float64 {
	if match := worthField.FindSubmatch(head(e.Path)); match != nil {
		worth, _ := strconv.ParseFloat(string(match[1]), 64)
		return worth
	}
	if e.Kind == Sweep {
		if s, err := sweep.Load(e.Path); err == nil {
			worth := float64(actionWorth)
			for _, trial := range s.Trials {
				worth += trial.Seconds
			}
			return worth
		}
	} else if panels, err := study.Load(e.Path); err == nil {
		return panelsWorth(panels, e.Written)
	}
	return actionWorth // it may be too large to open here, or of a later release
}
