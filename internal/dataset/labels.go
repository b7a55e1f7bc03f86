package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/geotune/geotune/internal/dataset/spd"
	"github.com/geotune/geotune/internal/remedy"
)

// labelsInFile reports whether --labels names a file, and not a part of the data's own.
func (o Options) labelsInFile() bool {
	info, err := os.Stat(o.Labels)
	return o.Labels == stdin || o.Memory.has(o.Labels) || err == nil && !info.IsDir()
}

// gatherLabels takes the labels that came with the data, if they are wanted.
func (l *loader) gatherLabels() {
	if l.labelsInFile() || l.Labels == "" && !l.Labelled {
		return
	}
	for _, in := range l.inputs {
		l.set.Labels = append(l.set.Labels, in.takeLabels()...)
	}
}

// checkLabels finds one label for every sample that was read. A sample that has
// none is refused, or with --drop-invalid is marked to be left out.
func (l *loader) checkLabels(s *samples) (err error) {
	labels, origin := l.set.Labels, l.source()
	if l.labelsInFile() {
		if err := l.checkFileOrder("labels"); err != nil {
			return err
		}
		if labels, origin, err = l.readLabelFile(len(s.verdicts)); err != nil {
			return fmt.Errorf("%s: %w", origin, err)
		}
	} else if l.Labels != "" {
		origin = fmt.Sprintf("%s of %s", l.Labels, origin)
	}
	if labels == nil {
		return nil
	}
	if len(labels) != len(s.verdicts) {
		return remedy.Errorf("%s has %s for %s; give one for each, counting any that %s leaves out, "+
			"and at most one line of header",
			origin, counted(len(labels), "label"), counted(len(s.verdicts), s.noun), dropInvalid)
	}
	l.note(fmt.Sprintf("read %s from %s", counted(len(labels), "label"), origin))
	l.set.Labels = normalizeLabels(labels)
	unlabelled := 0
	for i, label := range l.set.Labels {
		if label != "" || !s.verdicts[i].Valid() {
			continue
		}
		if !l.DropInvalid {
			return remedy.Errorf("in %s, the label of %s %d is missing; "+
				"fill it in, or %s leaves out each %[2]s that has none", origin, s.noun, i+1, dropInvalid)
		}
		s.verdicts[i] = spd.NotFinite
		unlabelled++
	}
	if unlabelled > 0 && countValid(s.verdicts) == 0 {
		return errors.New("every label is missing in " + origin)
	} else if unlabelled > 0 {
		l.note(fmt.Sprintf("a missing label counts as a value that is not finite, in %s", counted(unlabelled, s.noun)))
	}
	return nil
}

// keepLabels drops the labels of the samples that are left out.
func (l *loader) keepLabels(s *samples) {
	all := l.set.Labels
	l.set.Labels = nil
	for i, label := range all {
		if s.verdicts[i].Valid() {
			l.set.Labels = append(l.set.Labels, label)
		}
	}
}

// normalizeLabels empties the missing labels. If the rest are all numbers it
// spells each in one way, so that 1, +1 and 1.0 are one class.
func normalizeLabels(labels []string) []string {
	numeric := true
	for i, label := range labels {
		if label = norm.NFC.String(strings.TrimSpace(label)); label == "NA" || label == "#N/A" || strings.EqualFold(label, "nan") {
			label = ""
		}
		_, isNumber := labelNumber(label)
		labels[i], numeric = label, numeric && (isNumber || label == "")
	}
	for i, label := range labels {
		if v, isNumber := labelNumber(label); numeric && isNumber {
			labels[i] = formatLabel(v)
		}
	}
	return labels
}

// labelNumber refuses numbers so long that two labels could round to one.
func labelNumber(label string) (float64, bool) {
	v, err := strconv.ParseFloat(label, 64)
	return v, err == nil && math.Abs(v) < 1<<53
}

func formatLabel(v float64) string {
	if v == 0 {
		return "0" // not -0
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// FormatLabels returns numbers as labels.
func FormatLabels(values []float64) []string {
	labels, spelt := make([]string, len(values)), map[float64]string{}
	for i, v := range values {
		if labels[i] = spelt[v]; labels[i] == "" {
			labels[i] = formatLabel(v)
			spelt[v] = labels[i]
		}
	}
	return labels
}

// NumericLabels returns the labels as numbers, or nil if one is not a number.
func NumericLabels(labels []string) []float64 {
	values := make([]float64, len(labels))
	for i, label := range labels {
		var ok bool
		if values[i], ok = labelNumber(label); !ok {
			return nil
		}
	}
	return values
}

// DistinctLabels returns each label once, sorted: by value if all are numbers, and otherwise as text.
func DistinctLabels(labels []string) []string {
	var distinct []string
	seen := map[string]bool{}
	for _, label := range labels {
		if !seen[label] {
			seen[label], distinct = true, append(distinct, label)
		}
	}
	slices.Sort(distinct)
	if NumericLabels(distinct) != nil {
		slices.SortStableFunc(distinct, func(a, b string) int {
			x, _ := labelNumber(a)
			y, _ := labelNumber(b)
			return cmp.Compare(x, y)
		})
	}
	return distinct
}

// MatchLabel returns the index of the label that a user typed, in any spelling of a number, or -1.
func MatchLabel(labels []string, typed string) int {
	typed = norm.NFC.String(strings.TrimSpace(typed))
	if v, isNumber := labelNumber(typed); isNumber && !slices.Contains(labels, typed) {
		typed = formatLabel(v)
	}
	return slices.Index(labels, typed)
}
