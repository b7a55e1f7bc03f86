package parent

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/sysmem"
)

// Factor declares one manifold of a product, by the shape of its points.
type Factor struct {
	Name  string `json:"name"`
	Shape []int  `json:"shape"`
}

func (f Factor) String() string {
	var sizes []string
	for _, size := range f.Shape {
		sizes = append(sizes, strconv.Itoa(size))
	}
	if f.Name == "SPD" && len(sizes) > 0 {
		sizes = sizes[:1]
	}
	return f.Name + "(" + strings.Join(sizes, ", ") + ")"
}

// factor converts between a manifold's own coordinates and the parent's row-major arrays.
type factor interface {
	manifold() geometry.Manifold
	// point sets x from an array, or says why that is not on the manifold.
	point(x, array []float64) error
	// random sets x from standard normal values, which it may overwrite.
	random(x, normals []float64)
	// array is the inverse of point. It returns false if rounding has taken the array off the manifold.
	array(dst, x []float64) bool
	// gradient sets dst to the Riemannian gradient. It may overwrite the Euclidean one.
	gradient(dst, x, euclidean []float64)
}

// slack is how far a start may be off its manifold. It admits single precision.
const slack = 1e-5

func newFactor(f Factor) (factor, error) {
	size := 1.0
	for _, length := range f.Shape {
		size *= float64(max(length, 0))
	}
	if size == 0 {
		return nil, fmt.Errorf("%s is empty: every size must be at least 1", f)
	}
	const vectors = 20 // that a run holds at least
	if err := sysmem.Check(f.String(), 8*vectors*size); err != nil {
		return nil, err
	}
	switch f.Name {
	case "Euclidean":
		return flat{geometry.NewEuclidean(int(size))}, nil
	case "Sphere":
		return columns{m: geometry.NewSphere(int(size)), n: int(size), p: 1}, nil
	case "Oblique", "Stiefel", "Grassmann", "SPD":
		if len(f.Shape) != 2 {
			return nil, fmt.Errorf("a point of %s is a matrix, so its shape needs two sizes", f.Name)
		}
		return newMatrixFactor(f, f.Shape[0], f.Shape[1])
	}
	return nil, fmt.Errorf("the manifold %q is not supported: "+
		"there are Euclidean, Sphere, Oblique, Stiefel, Grassmann and SPD", f.Name)
}

func newMatrixFactor(f Factor, n, p int) (factor, error) {
	switch {
	case f.Name == "Oblique":
		return columns{m: geometry.NewOblique(n, p), n: n, p: p}, nil
	case f.Name == "SPD" && n != p:
		return nil, fmt.Errorf("a point of SPD is square, and not %d×%d", n, p)
	case f.Name == "SPD":
		return &definite{SPD: geometry.NewSPD(n), n: n, dense: linalg.NewDense(n), work: make([]float64, n*n)}, nil
	case p > n:
		return nil, fmt.Errorf("%s asks for %d orthonormal columns of length %d: swap the sizes", f, p, n)
	case f.Name == "Stiefel":
		return columns{m: geometry.NewStiefel(n, p), n: n, p: p, orthogonal: true}, nil
	}
	return columns{m: geometry.NewGrassmann(n, p), n: n, p: p, orthogonal: true}, nil
}

// flat is Euclidean space, where nothing needs converting.
type flat struct{ m geometry.Manifold }

func (f flat) manifold() geometry.Manifold        { return f.m }
func (flat) random(x, normals []float64)          { copy(x, normals) }
func (flat) gradient(dst, _, euclidean []float64) { copy(dst, euclidean) }

func (flat) point(x, array []float64) error {
	copy(x, array)
	return nil
}

func (flat) array(dst, x []float64) bool {
	copy(dst, x)
	return true
}

// columns is a manifold of n×p matrices with unit columns, which geotune holds one after another.
type columns struct {
	m          geometry.Manifold
	n, p       int
	orthogonal bool
}

func (c columns) manifold() geometry.Manifold { return c.m }

func (c columns) column(x []float64, j int) []float64 { return x[j*c.n:][:c.n] }

func (c columns) point(x, array []float64) error {
	linalg.Transpose(x, array, c.n, c.p)
	for j := range c.p {
		norm := geometry.Norm(c.column(x, j))
		switch {
		case math.Abs(norm-1) > slack && c.p == 1:
			return fmt.Errorf("its norm is %.6g: divide it by that", norm)
		case math.Abs(norm-1) > slack && !c.orthogonal:
			return fmt.Errorf("column %d has norm %.6g: divide each column by its norm", j, norm)
		case math.Abs(norm-1) > slack:
			return fmt.Errorf("column %d has norm %.6g: make the columns orthonormal, by a QR decomposition", j, norm)
		}
		for i := 0; c.orthogonal && i < j; i++ {
			if product := geometry.Inner(c.column(x, i), c.column(x, j)); math.Abs(product) > slack {
				return fmt.Errorf("columns %d and %d have inner product %.3g: "+
					"make the columns orthonormal, by a QR decomposition", i, j, product)
			}
		}
	}
	c.normalise(x)
	return nil
}

func (c columns) random(x, normals []float64) {
	copy(x, normals)
	c.normalise(x)
	c.normalise(x) // one round of Gram–Schmidt loses digits on a square matrix
}

func (c columns) normalise(x []float64) {
	for j := range c.p {
		v := c.column(x, j)
		for i := 0; c.orthogonal && i < j; i++ {
			linalg.Axpy(-geometry.Inner(c.column(x, i), v), c.column(x, i), v)
		}
		linalg.Scale(1/geometry.Norm(v), v)
	}
}

func (c columns) array(dst, x []float64) bool {
	linalg.Transpose(dst, x, c.p, c.n)
	return true
}

func (c columns) gradient(dst, x, euclidean []float64) {
	linalg.Transpose(dst, euclidean, c.n, c.p)
	c.m.Project(x, dst)
}

// definite is SPD matrices, which geotune holds as factors F with W = FFᵀ.
type definite struct {
	*geometry.SPD
	n     int
	dense *linalg.Dense
	work  []float64
}

func (d *definite) manifold() geometry.Manifold { return d.SPD }

func (d *definite) point(x, array []float64) error {
	symmetric := slices.Clone(array)
	d.Project(nil, symmetric)
	linalg.ScaleTo(d.work, -1, symmetric)
	linalg.Axpy(1, array, d.work)
	if geometry.Norm(d.work) > slack*geometry.Norm(array) {
		return errors.New("it is not symmetric: average it with its transpose")
	}
	root, err := d.Point(symmetric)
	if err != nil {
		return errors.New("it is not positive definite: add a multiple of the identity")
	}
	copy(x, root)
	return nil
}

// random stays near the identity, since nothing is known of the problem's scale.
func (d *definite) random(x, normals []float64) {
	clear(x)
	linalg.AddIdentity(x, d.n, 1)
	d.Project(x, normals)
	linalg.Scale(0.5/float64(d.n), normals)
	d.Exp(x, x, normals)
}

func (d *definite) array(dst, x []float64) bool {
	const leastPivot = 1e-14 // relative to its diagonal entry: below it, another Cholesky routine may fail
	d.Matrix(dst, x)
	copy(d.work, dst)
	if !linalg.Cholesky(d.work, d.n) {
		return false
	}
	for at := 0; at < len(dst); at += d.n + 1 {
		if !(d.work[at]*d.work[at] > max(leastPivot*dst[at], 1e-150)) {
			return false
		}
	}
	return true
}

func (d *definite) gradient(dst, x, euclidean []float64) {
	d.Project(x, euclidean)
	d.dense.Congruence(dst, x, euclidean, true)
}
