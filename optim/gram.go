package optim

// SubspaceOracle is the oracle of a problem whose solution is the leading
// eigenvectors of C, the second moment of the samples.
type SubspaceOracle interface {
	Oracle
	// Leading sets x to those eigenvectors, and gradient to the gradient there.
	// It returns the objective, or NaN if it failed, and the passes that it took.
	Leading(x, gradient []float64) (objective float64, passes int)
}

var gramSpec = Spec{
	Name: "gram", Title: "Gram matrix",
	Help:     "Forms the d×d matrix C in one pass, and finds its eigenvectors by block Lanczos. Principal components only.",
	Requires: requireOracle[SubspaceOracle]("only finds principal components: try rlbfgs on this problem"),
	Hint:     illConditioned,
	New:      func(b Base) Method { return &gram{b} },
}

// gram is done after one step. Later ones are gradient steps, which remove the
// rounding of the Lanczos iteration.
type gram struct{ Base }

func (m *gram) Step() {
	m.Begin()
	if m.progress.Steps > 1 {
		m.Move(-1/m.problem.Scale().Curvature, m.Gradient)
		m.FullGradient(false)
		return
	}
	objective, passes := m.work.oracle.(SubspaceOracle).Leading(m.X, m.Gradient)
	m.progress.StepLength = m.work.Distance(m.Anchor, m.X)
	copy(m.Anchor, m.X)
	m.recordAnchor(objective)
	m.count(passes*m.samples, 1)
}

func (m *gram) Clone() Method {
	clone := *m
	clone.Detach()
	return &clone
}
