package chart

import "math"

// ladder maps a ruler's levels onto rows, numbered upwards from 0, so that
// every label stands on an exact level: one comes each `rows` rows, `levels`
// levels from the last.
type ladder struct {
	ruler
	levels, rows int
	bottom       int // the lowest row, counted from that of level 0
	height       int
	// A fitted ladder has neither levels nor rows, but so many rows a level, and a label or none for each row.
	stretch float64
	labels  []string
}

// newLadder fits a ruler into a height of at least 3,
// wasting as few rows as round labels allow.
func newLadder(r ruler, height int) ladder {
	low, high := r.low, r.high
	if high-low < 3 {
		low = math.Floor(low)
		high = max(math.Ceil(high), low+1)
	}
	closest := 1 + min(height/12, 1)
	var best ladder
	for _, levels := range []int{1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30, 50, 100, 200, 400} {
		if best.rows > 0 && float64(levels) > (high-low)/2.9 {
			break // it would leave too few labels
		}
		for rows := min(height-1, int(float64(height*levels)/(high-low))); rows >= closest; rows-- {
			perLevel := float64(rows) / float64(levels)
			top := int(math.Round(high * perLevel))
			if top-int(math.Round(low*perLevel)) < height {
				gain := 1.04
				if rows > 8 { // labels so far apart must be worth it
					gain = 1.25
				}
				if best.rows == 0 || perLevel > gain*best.perLevel() {
					best = ladder{ruler: r, levels: levels, rows: rows, bottom: top - height + 1, height: height}
				}
				break
			}
		}
	}
	if best.rows == 0 {
		return ladder{ruler: r, levels: maxLevel, rows: 1, bottom: -height / 2, height: height}
	}
	return best
}

func (l ladder) perLevel() float64 {
	if l.stretch > 0 {
		return l.stretch
	}
	return float64(l.rows) / float64(l.levels)
}

// place is row before rounding.
func (l ladder) place(level float64) float64 {
	if l.stretch > 0 {
		return (level - l.low) * l.stretch
	}
	return level*l.perLevel() - float64(l.bottom)
}

// row returns the row of a level, which may be beyond the plot.
func (l ladder) row(level float64) float64 {
	if l.stretch > 0 {
		return math.Round(l.place(level))
	}
	return math.Round(level*l.perLevel()) - float64(l.bottom)
}

func (l ladder) clamp(level float64) int {
	return int(min(max(l.row(level), 0), float64(l.height-1)))
}

// label returns the level that stands on a row, if one does and it fits.
func (l ladder) label(row int) string {
	if l.stretch > 0 {
		return l.labels[min(max(row, 0), l.height-1)]
	}
	if row += l.bottom; row%l.rows == 0 {
		if label := l.ruler.label(row / l.rows * l.levels); len(label) <= labelWidth {
			return label
		}
	}
	return ""
}
