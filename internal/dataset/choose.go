package dataset

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/geotune/geotune/internal/dataset/array"
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/table"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/sysmem"
)

const maxVariables = 16

// choose opens the array of a file that --var names, or the only one that could be meant.
func (in *input) choose(j job.Job, format string, entries []array.Entry, o Options, weights bool) (err error) {
	var entry array.Entry
	saved := slices.IndexFunc(entries, func(e array.Entry) bool { return e.Name == in.reading.Array })
	if in.reading.saved && saved >= 0 {
		entry = entries[saved]
	} else if o.Var != "" {
		entry, err = in.named(j, entries, o.Var)
	} else {
		entry, err = onlyCandidate(entries, o.Shape, weights)
	}
	if err != nil {
		return err
	}
	if err = entry.Refusal; err == nil {
		in.array, err = entry.Open()
	}
	if err != nil {
		return fmt.Errorf("%s: %w", entry.Name, err)
	}
	in.stacked = entry.Stacked
	in.reading.Array = entry.Name
	in.format = fmt.Sprintf("the array %s of %s", label(entry), format)
	others := slices.DeleteFunc(outermost(entries), func(e array.Entry) bool { return e.Name == entry.Name })
	if o.Var == "" && len(others) > 0 {
		in.notes = append(in.notes, remedy.Notef("chose %s and left out %s; %s",
			entry.Name, labels(others), remedy.Advicef("--var chooses another")))
	}
	return nil
}

// outermost returns the entries that are not parts of a stack.
func outermost(entries []array.Entry) []array.Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e array.Entry) bool { return e.Within != "" })
}

func label(e array.Entry) string {
	if e.Shape == nil && e.Refusal != nil {
		return e.Name
	}
	return fmt.Sprintf("%s (%s)", e.Name, sysmem.Shape(e.Shape))
}

func labels(entries []array.Entry) string {
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i] = label(e)
	}
	return table.List(names, maxVariables)
}

// named finds an array by its name, by the cell or struct that holds only it, or by a pattern.
func (in *input) named(j job.Job, entries []array.Entry, name string) (array.Entry, error) {
	name = strings.TrimPrefix(name, "/") // as HDF5 tools show a path
	if i := slices.IndexFunc(entries, func(e array.Entry) bool { return e.Name == name }); i >= 0 {
		return entries[i], nil
	}
	var matches []array.Entry
	if strings.Contains(name, "*") {
		pattern, err := regexp.Compile("^" + strings.ReplaceAll(regexp.QuoteMeta(name), `\*`, ".*") + "$")
		if err != nil {
			return array.Entry{}, fmt.Errorf("--var: %w", err)
		}
		matches = slices.DeleteFunc(slices.Clone(entries), func(e array.Entry) bool { return e.Stacked || !pattern.MatchString(e.Name) })
		matches = in.withoutEmpty(matches)
		if len(matches) > 1 {
			return array.Stack(j, name, matches), nil
		}
	} else {
		matches = slices.DeleteFunc(outermost(entries), func(e array.Entry) bool {
			rest, ok := strings.CutPrefix(e.Name, name)
			return !ok || strings.IndexAny(rest, ".{(/") != 0
		})
	}
	if len(matches) == 0 {
		return array.Entry{}, fmt.Errorf("--var: there is no array %q; the file has %s", name, labels(outermost(entries)))
	}
	return onlyCandidate(matches, AnyShape, false)
}

// withoutEmpty leaves out arrays such as the unused cells of a cell array, unless all are so.
func (in *input) withoutEmpty(entries []array.Entry) []array.Entry {
	var filled, empty []array.Entry
	for _, e := range entries {
		if rank(e) == rankEmpty {
			empty = append(empty, e)
		} else {
			filled = append(filled, e)
		}
	}
	if filled == nil || empty == nil {
		return entries
	}
	in.notes = append(in.notes, remedy.Notef("left out what is empty: %s", labels(empty)))
	return filled
}

// Ranks of an array, by how much it could hold.
const (
	rankEmpty = iota
	rankScalar
	rankVector
	rankTable
	rankStack
)

func rank(e array.Entry) int {
	long := 0
	for _, d := range e.Shape {
		if d == 0 {
			return rankEmpty
		} else if d > 1 {
			long++
		}
	}
	return min(rankScalar+long, rankStack)
}

// onlyCandidate returns the array that could be the data, passing over settings and labels.
func onlyCandidate(entries []array.Entry, shape Shape, weights bool) (array.Entry, error) {
	all := outermost(entries)
	usable := slices.DeleteFunc(slices.Clone(all), func(e array.Entry) bool { return e.Refusal != nil || rank(e) == rankEmpty })
	top := rankEmpty
	for _, e := range usable {
		top = max(top, rank(e))
	}
	// Beside a stack that cannot be read, such as one of objects, a vector of labels is not the data.
	if i := slices.IndexFunc(all, func(e array.Entry) bool {
		return e.Refusal != nil && !errors.Is(e.Refusal, array.ErrText) && rank(e) > max(top, rankScalar)
	}); i >= 0 {
		if len(usable) == 0 {
			return all[i], nil
		}
		return all[i], fmt.Errorf("%s: %w; or choose with --var from %s", all[i].Name, all[i].Refusal, labels(usable))
	}
	if len(usable) == 0 {
		if i := slices.IndexFunc(all, func(e array.Entry) bool { return e.Refusal != nil && !errors.Is(e.Refusal, array.ErrText) }); i >= 0 {
			return all[i], nil
		}
		return array.Entry{}, errors.New("the file holds no numbers")
	}
	if weights && len(usable) > 1 {
		if i := slices.IndexFunc(usable, func(e array.Entry) bool { return strings.EqualFold(e.Name, "weights") }); i >= 0 {
			return usable[i], nil
		}
		return array.Entry{}, fmt.Errorf("the file must hold one array, or one named weights, and it has %s", labels(usable))
	}
	if shape == Table && slices.ContainsFunc(usable, func(e array.Entry) bool { return rank(e) == rankTable }) {
		top = rankTable
	}
	candidates := slices.DeleteFunc(usable, func(e array.Entry) bool {
		// A table rivals a stack, unless it is square like a mean or a starting point.
		rival := shape == AnyShape && rank(e) == rankTable && e.Shape[0] != e.Shape[1]
		return rank(e) != top && !rival
	})
	// A complex or sparse array gives way to a plain one with as many axes.
	plain := slices.DeleteFunc(slices.Clone(candidates), func(e array.Entry) bool { return e.Complex || e.Sparse })
	if len(plain) == 1 && rank(plain[0]) == top {
		return plain[0], nil
	}
	if len(candidates) > 1 {
		return array.Entry{}, remedy.Errorf("several arrays could be the data: %s; choose one with --var NAME%s",
			labels(candidates), stackAdvice(candidates))
	}
	return candidates[0], nil
}

// stackAdvice is a suffix on how to take all the arrays, with the pattern if their names differ only in a number.
func stackAdvice(entries []array.Entry) remedy.Note {
	const advice = ", or stack alike ones with a * in the name"
	pattern := func(e array.Entry) string { return digitRun.ReplaceAllString(e.Name, "*") }
	if slices.ContainsFunc(entries, func(e array.Entry) bool { return pattern(e) != pattern(entries[0]) }) {
		return remedy.Plain(advice)
	}
	if refusal := array.Stack(job.Job{}, "", entries).Refusal; refusal != nil {
		return remedy.Notef(" (%v)", refusal)
	}
	return remedy.Notef("%s, as in %s", advice, remedy.Quoted("--var", pattern(entries[0])))
}
