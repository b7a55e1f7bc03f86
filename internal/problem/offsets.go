package problem

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/remedy"
)

// This file warns of answers that are poor for want of centring or an intercept.

// scores is some rows' products with a vector, and their shares of those rows' weight.
type scores struct {
	rows           []int
	values, shares []float64
}

// scoreRows takes enough rows to judge an answer, at a small part of its cost.
func (d *Data) scoreRows(vector []float64) (s scores) {
	const most = 4000
	offset := 0.0
	if d.Means != nil {
		offset = linalg.Dot(d.Means, vector)
	}
	random := rand.New(rand.NewPCG(1, 1)) // a fixed stride could keep step with the rows
	stride := (d.Samples + most - 1) / most
	for from := 0; from < d.Samples; from += stride {
		i := from + random.IntN(min(stride, d.Samples-from))
		share := 1.0
		if d.Weights != nil {
			share = d.Weights[i]
		}
		s.rows = append(s.rows, i)
		s.values = append(s.values, d.product(i, vector)-offset)
		s.shares = append(s.shares, share)
	}
	floats.Scale(1/floats.Sum(s.shares), s.shares)
	return s
}

func (d *Data) product(row int, vector []float64) float64 {
	if d.Sparse == nil {
		return linalg.Dot(d.Values[row*d.Dim:][:d.Dim], vector)
	}
	columns, values := d.Sparse.Row(row)
	return linalg.SparseDot(columns, values, vector)
}

// uncentred warns if the rows score nearly alike on the leading component, which then only points at their mean.
func uncentred(d *Data, a Answer) []remedy.Note {
	const mostly = 0.75
	if d.read.Center || d.read.Covariance || d.Dim < 2 || d.Samples < 3 {
		return nil
	}
	leading := make([]float64, d.Dim)
	for j := range leading {
		leading[j] = a.Values[j*len(a.Values)/d.Dim]
	}
	s := d.scoreRows(leading)
	mean, variance := stat.PopMeanVariance(s.values, s.shares)
	if share := mean * mean / (mean*mean + variance); share >= mostly {
		return []remedy.Note{remedy.Warningf("the leading component is little more than the columns' means, "+
			"which make up %.0f%% of its eigenvalue; %s finds how the rows differ",
			math.Floor(100*share), remedy.Flags("--center"))}
	}
	return nil
}

// lacksIntercept warns if one would clearly lower the loss, even with the weights only rescaled.
func lacksIntercept(d *Data, a Answer) []remedy.Note {
	// The second is four standard deviations, by the likelihood-ratio test.
	const leastShare, leastDeviance = 0.02, 16
	if d.Settings.Intercept {
		return nil
	}
	s := d.scoreRows(a.Values)
	without := s.refit(d.signs, false)
	gain := without - s.refit(d.signs, true)
	count := 1 / floats.Dot(s.shares, s.shares)
	if gain >= leastShare*without && 2*count*gain >= leastDeviance {
		return []remedy.Note{remedy.Warningf("the model has no intercept, so the weights must make up for one, "+
			"and may mislead; %s would lower the loss by about %.0f%% or more",
			remedy.Flags("--intercept"), 100*gain/without)}
	}
	return nil
}

// refit returns the least logistic loss of the scores times a slope, with or without an intercept.
func (s scores) refit(signs []float64, withIntercept bool) float64 {
	const steps, shortest = 12, 1.0 / 64
	slope, intercept := 1.0, 0.0
	here := s.lossAt(signs, slope, intercept)
	for length, step := 1.0, 0; step < steps && length >= shortest; step++ {
		slopeStep := here.bySlope / here.bySlopes
		interceptStep := 0.0
		if withIntercept {
			determinant := here.bySlopes*here.byIntercepts - here.byBoth*here.byBoth
			slopeStep = (here.byIntercepts*here.bySlope - here.byBoth*here.byIntercept) / determinant
			interceptStep = (here.bySlopes*here.byIntercept - here.byBoth*here.bySlope) / determinant
		}
		there := s.lossAt(signs, slope-length*slopeStep, intercept-length*interceptStep)
		if math.Abs(there.value-here.value) < 1e-4*here.value {
			break
		}
		if !(there.value < here.value) {
			length /= 4
			continue
		}
		slope -= length * slopeStep
		intercept -= length * interceptStep
		here = there
		length = 1
	}
	return here.value
}

// loss is a value with its first and second derivatives.
type loss struct {
	value                          float64
	bySlope, byIntercept           float64
	bySlopes, byBoth, byIntercepts float64
}

func (s scores) lossAt(signs []float64, slope, intercept float64) loss {
	l := loss{bySlopes: 1e-12} // for scores that are all equal
	for k, score := range s.values {
		sign := signs[s.rows[k]]
		margin := sign * (slope*score + intercept)
		small := math.Exp(-math.Abs(margin))
		wrong := small / (1 + small) // the probability of the other class
		if margin < 0 {
			wrong = 1 - wrong
		}
		first := -s.shares[k] * sign * wrong
		second := s.shares[k] * wrong * (1 - wrong)
		l.value += s.shares[k] * (math.Log1p(small) + max(-margin, 0))
		l.bySlope += first * score
		l.byIntercept += first
		l.bySlopes += second * score * score
		l.byBoth += second * score
		l.byIntercepts += second
	}
	return l
}
