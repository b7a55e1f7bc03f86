package parent

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/geotune/geotune/geometry"
)

// domain is an objective's manifold, with the conversions between geotune's
// points and the parent's arrays. Both have the same length. It holds scratch space.
type domain struct {
	geometry.Manifold
	parts []part
}

// part is a factor, and its place in a point.
type part struct {
	factor
	name     string
	from, to int
}

func (p part) of(vector []float64) []float64 { return vector[p.from:p.to] }

func newDomain(declared []Factor) (*domain, error) {
	if len(declared) == 0 {
		return nil, errors.New("the objective has no manifold")
	}
	d := new(domain)
	var manifolds []geometry.Manifold
	size := 0
	for _, declaration := range declared {
		f, err := newFactor(declaration)
		if err != nil {
			return nil, err
		}
		d.parts = append(d.parts, part{f, declaration.String(), size, size + f.manifold().Size()})
		manifolds = append(manifolds, f.manifold())
		size += f.manifold().Size()
	}
	d.Manifold = manifolds[0]
	if len(manifolds) > 1 {
		d.Manifold = geometry.NewProduct(manifolds...)
	}
	return d, nil
}

// String names the manifold, as in "Euclidean(3) × SPD(2)^4".
func (d *domain) String() string {
	var names []string
	for i := 0; i < len(d.parts); {
		name := d.parts[i].name
		count := 0
		for ; i < len(d.parts) && d.parts[i].name == name; i++ {
			count++
		}
		if count > 1 {
			name += fmt.Sprint("^", count)
		}
		names = append(names, name)
	}
	return strings.Join(names, " × ")
}

// describe names a factor in a message.
func (d *domain) describe(i int) string {
	if len(d.parts) == 1 {
		return d.parts[0].name
	}
	return fmt.Sprintf("factor %d of the product, %s", i, d.parts[i].name)
}

// point returns the point that the parent's arrays stand for.
func (d *domain) point(arrays []float64) ([]float64, error) {
	x := make([]float64, d.Size())
	for i, p := range d.parts {
		err := errors.New("it has a value that is not finite")
		if finite(geometry.Norm(p.of(arrays))) {
			err = p.point(p.of(x), p.of(arrays))
		}
		if err != nil {
			return nil, fmt.Errorf("x0 is not on %s: %w", d.describe(i), err)
		}
	}
	return x, nil
}

func (d *domain) random(rng *rand.Rand) []float64 {
	x := make([]float64, d.Size())
	for _, p := range d.parts {
		p.random(p.of(x), normals(rng, p.to-p.from))
	}
	return x
}

// arrays sets dst to the parent's form of a point. It returns false for a point
// that has blown up, on which the parent's function might raise an error.
func (d *domain) arrays(dst, x []float64) bool {
	sound := true
	for _, p := range d.parts {
		sound = p.array(p.of(dst), p.of(x)) && sound
	}
	return sound && geometry.Norm(dst) < 1e150
}

// gradient sets dst to the Riemannian gradient at x. It overwrites the Euclidean one.
func (d *domain) gradient(dst, x, euclidean []float64) {
	for _, p := range d.parts {
		p.gradient(p.of(dst), p.of(x), p.of(euclidean))
	}
}

func normals(rng *rand.Rand, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}
