package trace

import (
	"fmt"
	"math"
)

// same reports whether two numbers are equal, or are both not finite, which a
// saved file does not tell apart.
func same(a, b float64) bool { return a == b || math.IsNaN(a-a) && math.IsNaN(b-b) }

// Difference says where a recomputed run first parts from its record, in words
// that follow its label. It is empty if they match bit for bit.
func Difference(was, is Run) string {
	if len(was.Seeds) > 0 && len(was.Seeds) == len(is.Seeds) {
		for i, seed := range was.Seeds {
			if difference := Difference(seed, is.Seeds[i]); difference != "" {
				return fmt.Sprintf("on seed %d %s", seed.Seed, difference)
			}
		}
		return ""
	}
	for i, old := range was.Trace[:min(len(was.Trace), len(is.Trace))] {
		s := is.Trace[i]
		for _, c := range []struct {
			name    string
			was, is float64
		}{
			{"error", old.Error, s.Error},
			{"gradient norm", old.Gradient, s.Gradient},
			{"step length", old.StepLength, s.StepLength},
			{"count of steps", float64(old.Step), float64(s.Step)},
			{"count of passes", old.Passes, s.Passes},
			{"count of evaluations", float64(old.Evaluations), float64(s.Evaluations)},
		} {
			if !same(c.was, c.is) {
				return fmt.Sprintf("differs from pass %g: the %s was %v and is %v", old.Passes, c.name, c.was, c.is)
			}
		}
	}
	if len(was.Trace) != len(is.Trace) || was.Status != is.Status {
		return fmt.Sprintf("was %s at pass %g and is %s at pass %g", was.Status, was.Now.Passes, is.Status, is.Now.Passes)
	}
	return ""
}

// Repeats reports whether a run that was recomputed has the errors of an
// earlier picture of it, at the steps that both have kept.
func Repeats(was, is Run) bool {
	old, next := was.Trace, is.Trace
	for len(old) > 0 && len(next) > 0 {
		switch a, b := &old[0], &next[0]; {
		case a.Step < b.Step:
			old = old[1:]
		case a.Step > b.Step:
			next = next[1:]
		case a.Passes == b.Passes && !same(a.Error, b.Error):
			return false
		default:
			old, next = old[1:], next[1:]
		}
	}
	return true
}
