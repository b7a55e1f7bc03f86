package objective

import (
	"slices"

	"github.com/geotune/geotune/optim"
)

// Reference returns the solution that errors are measured against.
func (e *Eigen) Reference(options optim.Options) ([]float64, error) {
	s, err := e.spectrum(options)
	if err != nil {
		return nil, err
	}
	return slices.Clone(s.vectors[0]), nil
}

// Reference returns the solution that errors are measured against.
func (p *PCA) Reference(options optim.Options) ([]float64, error) {
	s, err := p.leading(options)
	if err != nil {
		return nil, err
	}
	return slices.Clone(s.vectors[:p.rank*p.dim]), nil
}

// Reference returns the solution that errors are measured against.
func (l *Logistic) Reference(options optim.Options) ([]float64, error) {
	best, err := l.solution.get(options, l.findSolution)
	return slices.Clone(best.weights), err
}
