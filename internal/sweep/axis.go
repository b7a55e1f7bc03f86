package sweep

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/optim"
)

const maxRangePoints = 1000

// Axis is the values to try for one parameter, in rising order.
type Axis struct {
	Name   string    `json:"name"`
	Values []float64 `json:"values"`
}

// ParseAxis reads "name=item,item", where an item is a value or a log range:
// "1e-3..1:7" is seven values, and "1e-3..1" is two to a decade.
func ParseAxis(text string, find func(name string) (optim.Param, error)) (Axis, error) {
	name, items, found := strings.Cut(text, "=")
	if !found {
		return Axis{}, errors.New("it must be NAME=VALUES, such as eta2=0.01,0.1 or eta2=1e-3..1:7")
	}
	p, err := find(strings.TrimSpace(name))
	if err != nil {
		return Axis{}, err
	}
	axis := Axis{Name: p.Name}
	for item := range strings.SplitSeq(items, ",") {
		values, err := parseItem(p, item)
		if err != nil {
			return Axis{}, err
		}
		axis.Values = append(axis.Values, values...)
	}
	slices.Sort(axis.Values)
	axis.Values = slices.Compact(axis.Values)
	return axis, nil
}

func parseItem(p optim.Param, item string) ([]float64, error) {
	fromText, rest, isRange := strings.Cut(item, "..")
	from, err := p.Parse(fromText)
	switch {
	case !isRange && strings.Contains(item, ":"):
		return nil, fmt.Errorf("write the range %q as FROM..TO:COUNT, such as 1e-3..1:7", item)
	case !isRange || err != nil:
		return []float64{from}, err
	case strings.HasPrefix(rest, "."):
		return nil, fmt.Errorf("the range %q has three dots: write two, and a 0 before a decimal point", item)
	}
	toText, countText, hasCount := strings.Cut(rest, ":")
	to, err := p.Parse(toText)
	if err != nil {
		return nil, err
	}
	if min(from, to) <= 0 {
		return nil, fmt.Errorf("the log range %q cannot hold zero or off: list the values, with commas", item)
	}
	decades := math.Log10(to) - math.Log10(from)
	count := max(2, 1+int(math.Round(2*math.Abs(decades))))
	if hasCount {
		if count, err = strconv.Atoi(strings.TrimSpace(countText)); err != nil || count < 2 || count > maxRangePoints {
			return nil, fmt.Errorf("the count in %q must be a whole number from 2 to %d", item, maxRangePoints)
		}
	}
	// Values are rounded to read well, but never so far that neighbours merge.
	step, digits := decades/float64(count-1), 3
	for math.Abs(step) < math.Pow(10, float64(1-digits)) && digits < 17 {
		digits++
	}
	values := []float64{from, to}
	for i := 1; i < count-1; i++ {
		value := from * math.Pow(10, float64(i)*step)
		if p.Kind == optim.Real {
			value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
		} else {
			value = math.Round(value)
		}
		values = append(values, min(max(value, min(from, to)), max(from, to)))
	}
	return values, nil
}
