package parent

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
)

// spreadBatch returns a small batch from across the samples. It leaves some out, if there are several.
func spreadBatch(samples int) []int {
	const most = 100
	batch := make([]int, min(most, (samples+1)/2))
	for i := range batch {
		batch[i] = i * (samples / len(batch))
	}
	return batch
}

// checker looks at an objective on one small batch, near its start.
type checker struct {
	oracle *oracle
	batch  []int
	evaluation
}

// checkGradient says what looks wrong with an objective, given its value and gradient on all the samples.
func checkGradient(o *oracle, whole evaluation) error {
	c := checker{oracle: o, batch: spreadBatch(o.problem.Samples())}
	c.evaluation = c.at(whole.x, c.batch)
	err := c.checkMean(whole)
	if err == nil {
		err = c.checkSlopes()
	}
	if err != nil {
		return fmt.Errorf("%w. To skip this check, give the Objective check=False", err)
	}
	return nil
}

func (c *checker) at(x []float64, batch []int) evaluation {
	e := evaluation{x: x, gradient: make([]float64, len(x))}
	e.value = c.oracle.evaluate(e.gradient, x, batch)
	return e
}

// agreement reports whether another value and gradient are the checker's, to a relative tolerance.
func (c *checker) agreement(other evaluation, tolerance float64) (value, gradient bool) {
	norm := geometry.Norm(c.gradient)
	// Either may be zero by cancellation, and the other then gives the size of its rounding.
	rounding := 1e-3 * tolerance * (math.Abs(c.value) + norm)
	value = math.Abs(other.value-c.value) <= tolerance*math.Abs(c.value)+rounding
	gradient = floats.Distance(other.gradient, c.gradient, 2) <= tolerance*norm+rounding
	return value, gradient
}

// checkMean tests that the function is a mean over the samples that it is given.
func (c *checker) checkMean(whole evaluation) error {
	const tolerance = 1e-3
	if !finite(c.value) || !finite(geometry.Norm(c.gradient)) {
		return errors.New("the function is finite on all the samples, but not on a batch of them")
	}
	if value, gradient := c.agreement(c.at(c.x, c.batch), tolerance); !value || !gradient {
		return errors.New("the function gave two answers for one point and batch: it must not be random")
	}
	if c.oracle.problem.Samples() > 1 && whole.value == c.value && slices.Equal(whole.gradient, c.gradient) {
		return errors.New("the function gives the same for a batch as for all the samples, so it seems to ignore " +
			"its batch: index the data with it, as in X[batch], or declare samples=1")
	}
	value, gradient := c.agreement(c.at(c.x, slices.Repeat(c.batch, 2)), tolerance)
	if value && gradient {
		return nil
	}
	what := "the value and the gradient change"
	if value {
		what = "the gradient changes"
	} else if gradient {
		what = "the value changes"
	}
	return fmt.Errorf("%s when each sample of a batch is given twice, as a sum would in place of a mean: "+
		"divide by the number of samples in the batch", what)
}

// checkSlopes compares the gradient with central differences, in each factor
// along the gradient itself and then in a random direction.
func (c *checker) checkSlopes() error {
	const mostFactors = 12
	d := c.oracle.domain
	rng := rand.New(rand.NewPCG(1, 1))
	count := min(len(d.parts), mostFactors)
	for k := range count {
		i := k * (len(d.parts) - 1) / max(count-1, 1)
		p := d.parts[i]
		own := p.of(c.gradient)
		for attempt, direction := range [][]float64{own, normals(rng, len(own))} {
			v := make([]float64, len(c.x))
			copy(p.of(v), direction)
			d.Project(c.x, v)
			if geometry.Norm(v) == 0 {
				continue
			}
			linalg.Scale(1/geometry.Norm(v), v)
			claimed := geometry.Inner(c.gradient, v)
			if slope, agrees := c.slope(v, claimed, geometry.Norm(own)); !agrees {
				return fmt.Errorf("on %s, the gradient gives a slope of %.4g where the value has %.4g: %s",
					d.describe(i), claimed, slope, diagnose(claimed/slope, attempt == 0))
			}
		}
	}
	return nil
}

// slope returns the central difference along a unit tangent that is nearest to
// the claim. It tries several spacings, since no one suits every scale.
func (c *checker) slope(v []float64, claimed, norm float64) (nearest float64, agrees bool) {
	const tolerance = 2e-3
	spacings := []float64{1e-4, 1e-6, 1e-2, 1e-8}
	rounding := 1e-14 * math.Abs(c.value)
	if float64(float32(c.value)) == c.value { // the function may work in single precision
		spacings = []float64{1e-2, 1e-3, 1e-1, 1e-4, 1e-6}
		rounding = 1e-7 * math.Abs(c.value)
	}
	along := func(t float64) float64 {
		step := make([]float64, len(v))
		linalg.ScaleTo(step, t, v)
		y := slices.Clone(c.x)
		c.oracle.domain.Exp(y, c.x, step)
		return c.at(y, c.batch).value
	}
	nearest = math.Inf(1)
	for i, h := range spacings {
		slope := (along(h) - along(-h)) / (2 * h)
		allowed := tolerance * norm
		if i < 2 { // at the others, rounding could excuse anything
			allowed += rounding / h
		}
		if math.Abs(slope-claimed) <= allowed {
			return slope, true
		}
		if i == 0 || !finite(nearest) {
			nearest = slope
		}
	}
	return nearest, false
}

// diagnose explains the ratio of a claimed slope to the true one.
func diagnose(ratio float64, alongGradient bool) string {
	near := func(target float64) bool { return alongGradient && math.Abs(ratio/target-1) < 0.02 }
	switch {
	case near(-1):
		return "its sign looks wrong"
	case near(2):
		return "it looks too large by a factor of two"
	case near(0.5):
		return "it looks too small by a factor of two"
	case near(-2), near(-0.5):
		return "its sign looks wrong, and so does a factor of two"
	}
	return "look for a missing term, factor or transpose, and return the Euclidean gradient"
}
