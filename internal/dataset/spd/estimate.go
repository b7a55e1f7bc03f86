package spd

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
)

// Rule is a way to choose the amount of shrinkage from the signals.
type Rule int

// The rules are scikit-learn's, and like it divide by the number of times. Plain divides by one less, as numpy.cov does.
const (
	Plain      Rule = iota
	OAS             // Chen, Wiesel, Eldar and Hero (2010), equation 23 without its terms in 2/p
	LedoitWolf      // Ledoit and Wolf (2004)
)

// Trial is the signals of several channels. It is for one goroutine, which may fill it again and again.
type Trial struct {
	// Real and Imag have a signal for each channel. Imag is nil if the signals are real.
	Real, Imag [][]float64
	// Covariance is row-major, and is set by Estimate.
	Covariance []complex128
}

// NewTrial returns a trial of zeros.
func NewTrial(channels, times int, isComplex bool) *Trial {
	t := &Trial{Covariance: make([]complex128, channels*channels)}
	for range channels {
		if t.Real = append(t.Real, make([]float64, times)); isComplex {
			t.Imag = append(t.Imag, make([]float64, times))
		}
	}
	return t
}

// Estimate centres the signals and finds their covariance. It returns the shrinkage that the rule chooses,
// which it does not apply. Towards the diagonal, the rule sees the signals scaled to unit variance.
func (t *Trial) Estimate(ctx context.Context, rule Rule, toDiagonal bool) (Shrinkage, error) {
	n, times := len(t.Real), float64(len(t.Real[0]))
	for _, part := range [][][]float64{t.Real, t.Imag} {
		for _, signal := range part {
			// Subtracting one of its values first makes a constant signal exactly zero.
			floats.AddConst(-signal[0], signal)
			floats.AddConst(-floats.Sum(signal)/times, signal)
		}
	}
	divisor := times
	if rule == Plain {
		divisor--
	}
	for i, x := range t.Real {
		if err := ctx.Err(); err != nil {
			return Shrinkage{}, err
		}
		for j, y := range t.Real[:i+1] {
			re, im := floats.Dot(x, y), 0.0
			if t.Imag != nil {
				re, im = re+floats.Dot(t.Imag[i], t.Imag[j]), floats.Dot(t.Imag[i], y)-floats.Dot(t.Imag[j], x)
			}
			c := complex(re/divisor, im/divisor)
			t.Covariance[j*n+i], t.Covariance[i*n+j] = cmplx.Conj(c), c
		}
	}
	if rule == Plain || n == 1 {
		return Shrinkage{}, nil
	}
	return Shrinkage{t.amount(rule, t.scales(toDiagonal)), toDiagonal}, nil
}

// scales returns factors that bring each variance to 1, or else their mean. Neither rule depends on a common
// factor, but their fourth powers would underflow without it.
func (t *Trial) scales(each bool) []float64 {
	n := len(t.Real)
	scales := make([]float64, n)
	for i := range n {
		scales[i] = real(t.Covariance[i*n+i])
	}
	mean := floats.Sum(scales) / float64(n)
	for i, variance := range scales {
		if !each {
			variance = mean
		}
		if variance > 0 {
			scales[i] = 1 / math.Sqrt(variance)
		}
	}
	return scales
}

// amount applies a rule to the scaled signals, whose covariance is S.
func (t *Trial) amount(rule Rule, scales []float64) float64 {
	n, times := len(t.Real), float64(len(t.Real[0]))
	var trace, squares float64 // tr S and tr S²
	for k, c := range t.Covariance {
		re, im := real(c)*scales[k/n]*scales[k%n], imag(c)*scales[k/n]*scales[k%n]
		if squares += re*re + im*im; k%(n+1) == 0 {
			trace += re
		}
	}
	distance := squares - trace*trace/float64(n) // from S to the target, squared
	if !(distance > 0) {
		return 1
	}
	if rule == OAS {
		return min((squares+trace*trace)/((times+1)*distance), 1)
	}
	power := make([]float64, len(t.Real[0]))
	for _, part := range [][][]float64{t.Real, t.Imag} {
		for i, signal := range part {
			for k, v := range signal {
				power[k] += (v * scales[i]) * (v * scales[i])
			}
		}
	}
	noise := (floats.Dot(power, power)/times - squares) / times // the expected error in S, squared
	return min(max(noise/distance, 0), 1)
}
