package series

import (
	"cmp"
	"math"
	"slices"
)

// choice is what a log's contents say of its columns.
type choice struct {
	x, y    string
	axes    []string
	metrics []string
	clock   string // the column of times, if any
	// epoch and within, if not empty, are an epoch and a counter that begins again in each.
	epoch, within string
}

func (chosen *choice) combined() string { return chosen.epoch + "+" + chosen.within }

// counter is a column that may be the x axis, and how it moves from one point of the main series to the next.
type counter struct {
	*column
	rank       int
	whole      bool
	ups, downs int
}

// advances allows for a few resumes.
func (k *counter) advances() bool { return k.ups > 0 && 2*k.downs <= k.ups }

func choose(c *contents, askedX, askedY string) choice {
	var chosen choice
	counters := findCounters(c, askedY)
	if clock := findClock(c); clock != nil {
		chosen.clock = clock.name
	}
	var metrics []*column
	for i := range c.columns {
		column := &c.columns[i]
		counts := slices.ContainsFunc(counters, func(k counter) bool { return k.column == column })
		if !counts && column.name != chosen.clock && (askedX == "" || column != c.column(askedX)) && !isTimestamp(column) {
			metrics = append(metrics, column)
		}
	}
	y := c.column(askedY)
	if askedY == "" && len(metrics) > 0 {
		y = mainSeries(metrics)
	}
	if y == nil && len(metrics) > 0 { // the one asked for may be yet to come
		chosen.chooseX(c, counters, mainSeries(metrics), askedX)
	} else {
		chosen.chooseX(c, counters, y, askedX)
	}
	if y != nil {
		chosen.y = y.name
		chosen.metrics = []string{y.name}
	}
	chosen.listMetrics(c, metrics)
	return chosen
}

// findCounters goes by names. A log with none of those may begin with a column of rising whole numbers.
func findCounters(c *contents, askedY string) (counters []counter) {
	y := c.column(askedY)
	for i := range c.columns {
		column := &c.columns[i]
		if rank := counterRank(column.name); rank >= 0 && column != y && !isSetting(column) {
			counters = append(counters, counter{column: column, rank: rank, whole: isWhole(column)})
		}
	}
	if len(counters) > 0 || len(c.columns) < 2 || &c.columns[0] == y {
		return counters
	}
	first := &c.columns[0]
	headless := first.name == "1"
	if headless || isWhole(first) && rises(first) && clockRank(first.name) < 0 && !isTimestamp(first) &&
		DirectionOf(first.name) == Neither {
		return []counter{{column: first, rank: 4, whole: isWhole(first)}}
	}
	return nil
}

// isSetting tells a step size, which is fractional and does not rise, from a count of steps.
func isSetting(c *column) bool {
	return !isWhole(c) && len(c.values) > 1 && !rises(c) && counterRank(c.name) > epochRank
}

func isWhole(c *column) bool {
	return !slices.ContainsFunc(c.values, func(v float64) bool { return finite(v) && v != math.Trunc(v) })
}

// rises allows a few falls, as when a job is started again.
func rises(c *column) bool {
	ups, downs := 0, 0
	for i := 1; i < len(c.values); i++ {
		if c.values[i] > c.values[i-1] {
			ups++
		} else if c.values[i] < c.values[i-1] {
			downs++
		}
	}
	return 10*downs <= ups && (ups > 0 || len(c.values) == 1)
}

// isTimestamp reports whether a column holds seconds since 1970.
func isTimestamp(c *column) bool { return clockRank(c.name) >= 0 && c.values[0] > 1e9 }

// findClock passes over a column of durations, which rises no more often than it falls.
func findClock(c *contents) (best *column) {
	for i := range c.columns {
		column := &c.columns[i]
		rank := clockRank(column.name)
		if rank >= 0 && (best == nil || rank < clockRank(best.name)) && (rank == 0 || isTimestamp(column) || rises(column)) {
			best = column
		}
	}
	return best
}

// mainSeries prefers a series to a single value, a total to its parts, and then the fuller, the training's
// and the larger.
func mainSeries(metrics []*column) *column {
	keys := map[*column][]float64{}
	for _, c := range metrics {
		count, first, varies := 0, 0.0, false
		for _, value := range c.values {
			if !finite(value) {
				continue
			}
			if count == 0 {
				first = value
			}
			count++
			varies = varies || value != first
		}
		rank := lossRank(c.name)
		key := []float64{0, float64(rank), 0, -float64(count), 0, 0}
		if len(c.values) < 2 || count == 0 && rank >= partialLoss {
			key[0] = 1
		}
		if rank >= partialLoss && !varies {
			key[2] = 1
		}
		if IsHeldOut(c.name) {
			key[4] = 1
		}
		if rank == partialLoss {
			key[5] = -math.Abs(first)
		}
		keys[c] = key
	}
	return slices.MinFunc(metrics, func(a, b *column) int { return slices.Compare(keys[a], keys[b]) })
}

// chooseX takes the finest counter that advances with the main series.
func (chosen *choice) chooseX(c *contents, counters []counter, y *column, asked string) {
	points := 0
	if y != nil {
		points = len(y.values)
		for i := range counters {
			counters[i].follow(y)
		}
	}
	// A counter in the main series' own rows comes before a setting such as "epochs: 10".
	shares := func(k counter) int {
		if y == nil || k.before(y.row(points-1)+1) == 0 {
			return 2
		}
		if _, same := k.at(y.row(points - 1)); !same {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(counters, func(a, b counter) int {
		return cmp.Or(shares(a)-shares(b), compareWhole(a, b), a.rank-b.rank)
	})
	var best *counter
	for i := range counters {
		k := &counters[i]
		// "passes" is geotune's own x, so nothing is finer.
		if best == nil || k.advances() && (!best.advances() || best.rank > 0 && 5*k.ups > 6*best.ups) {
			best = k
		}
	}
	chosen.x = Row
	switch chosen.findEpochs(counters, y); {
	case chosen.epoch != "" && (best.rank == epochRank || best.name == chosen.within || !best.advances()):
		chosen.x = chosen.combined()
	case best == nil || shares(*best) == 2 && y != nil:
	case best.advances() && (best.rank != epochRank || 3*best.ups+3 >= points), points < 3, best.name == "1":
		chosen.x = best.name
	}
	if column := c.column(asked); column != nil {
		chosen.x = column.name
	} else if asked != "" {
		chosen.x = asked
	}
	chosen.listAxes(counters)
}

func compareWhole(a, b counter) int {
	switch {
	case a.whole == b.whole || a.rank == 0 || b.rank == 0:
		return 0
	case a.whole:
		return -1
	}
	return 1
}

// follow counts the moves of a counter, which keeps its value through rows that lack it.
func (k *counter) follow(y *column) {
	last := math.NaN()
	latest := k.reader()
	for i := range y.values {
		value := latest(y.row(i))
		if value > last {
			k.ups++
		} else if value < last {
			k.downs++
		}
		if finite(value) {
			last = value
		}
	}
}

// reader returns a function that gives a column's latest value up to a row, for rows that only rise.
func (c *column) reader() func(row int) float64 {
	next := 0
	return func(row int) float64 {
		for next < len(c.values) && c.row(next) <= row {
			next++
		}
		if next == 0 {
			return math.NaN()
		}
		return c.values[next-1]
	}
}

// findEpochs looks for a counter that begins again when the epoch moves on.
func (chosen *choice) findEpochs(counters []counter, y *column) {
	at := slices.IndexFunc(counters, func(k counter) bool { return k.rank == epochRank && k.whole && k.ups > 0 })
	if at < 0 {
		return
	}
	epoch := counters[at]
	for _, k := range counters {
		if k.rank <= epochRank || k.ups == 0 || k.downs == 0 {
			continue
		}
		restarts := 0
		lastEpoch, last := math.NaN(), math.NaN()
		epochAt, valueAt := epoch.reader(), k.reader()
		for i := range y.values {
			e := epochAt(y.row(i))
			value := valueAt(y.row(i))
			if e > lastEpoch && value < last {
				restarts++
			}
			lastEpoch = e
			last = value
		}
		if 2*restarts > epoch.ups {
			chosen.epoch = epoch.name
			chosen.within = k.name
			return
		}
	}
}

func (chosen *choice) listAxes(counters []counter) {
	chosen.axes = []string{chosen.x}
	offer := func(name string) {
		if !slices.Contains(chosen.axes, name) {
			chosen.axes = append(chosen.axes, name)
		}
	}
	if chosen.epoch != "" {
		offer(chosen.combined())
	}
	for _, k := range counters {
		if k.advances() && k.name != chosen.within {
			offer(k.name)
		}
	}
	if chosen.clock != "" {
		offer(Seconds)
	}
	offer(Row)
}

// isPreamble returns the test for a setting that was printed before the run: one that ends before the first x,
// or that has no x of its own and ends before the longest series begins.
func (chosen *choice) isPreamble(c *contents, metrics []*column) func(*column) bool {
	x := c.column(cmp.Or(chosen.epoch, chosen.x))
	if x == nil || len(metrics) == 0 {
		return func(*column) bool { return false }
	}
	counters := append(c.synonyms(x), x)
	longest := slices.MaxFunc(metrics, func(a, b *column) int { return len(a.values) - len(b.values) })
	return func(series *column) bool {
		last := series.row(len(series.values) - 1)
		begun := func(k *column) bool { return k.first <= last }
		placed := func(k *column) bool { _, given := k.at(last); return given }
		return !slices.ContainsFunc(counters, begun) || last < longest.first && !slices.ContainsFunc(counters, placed)
	}
}

// listMetrics leaves out the preamble, and puts single values last.
func (chosen *choice) listMetrics(c *contents, metrics []*column) {
	isPreamble := chosen.isPreamble(c, metrics)
	var singles []string
	for _, column := range metrics {
		switch {
		case column.name == chosen.y || isPreamble(column):
		case len(column.values) == 1:
			singles = append(singles, column.name)
		default:
			chosen.metrics = append(chosen.metrics, column.name)
		}
	}
	chosen.metrics = append(chosen.metrics, singles...)
}
