package program

import (
	"math"
	"regexp"

	"github.com/geotune/geotune/internal/series"
)

// errorName matches the names of values that fall to zero, as a cost or an accuracy need not.
var errorName = regexp.MustCompile(`(?i)err|loss|resid|gap`)

// tolerance judges a program by its own values, where geotune measures no point.
// It applies to a y that falls towards zero and, unless that is an error, also to the gradient's norm.
type tolerance struct {
	tol float64

	name          string  // of y
	namedError    bool    // its name says that it falls to zero
	unbounded     bool    // it has been negative, or is meant to rise
	positive      bool    // y has been
	firstGradient float64 // the first positive norm
}

// met takes in a sample, whose y has that name, and reports whether it has converged.
func (t *tolerance) met(e entry, name string) bool {
	if t.tol == 0 {
		return false
	}
	if t.firstGradient == 0 && e.Gradient > 0 && !math.IsInf(e.Gradient, 0) {
		t.firstGradient = e.Gradient
	}
	if name != t.name {
		t.name = name
		t.namedError = errorName.MatchString(name)
		t.unbounded = series.DirectionOf(name) == series.Higher
	}
	if e.hasY && !math.IsInf(e.Error, 0) {
		t.positive = t.positive || e.Error > 0
		// Rounding may take an error that was positive a little below zero.
		t.unbounded = t.unbounded || e.Error < -t.tol || e.Error < 0 && !t.positive
	}
	if !t.namedError || t.unbounded {
		relative := e.Gradient / t.firstGradient
		nearZero := e.hasY && !t.unbounded && e.Error > 0 && e.Error <= t.tol
		return nearZero || relative >= 0 && relative*relative <= t.tol
	}
	// A value that begins at zero may be on its way down.
	return e.hasY && t.positive && math.Abs(e.Error) <= t.tol
}

// warning says so if there is nothing to which the tolerance applies.
func (t *tolerance) warning() string {
	if !t.unbounded || t.firstGradient > 0 {
		return ""
	}
	return "The tolerance does not apply, as its " + t.name + " does not fall to zero: " +
		"log gradient_norm too, or an error that does."
}
