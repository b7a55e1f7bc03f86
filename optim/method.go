package optim

// Method is one run of an optimizer. It belongs to one goroutine at a time.
// To write one, embed [Base] and [Register] a [Spec].
type Method interface {
	// Step takes one inner step or one full gradient. It always reads samples.
	Step()
	// Set changes a parameter from the next step on.
	Set(name string, value float64) error
	// Point returns the current iterate, valid until the next Step.
	Point() []float64
	// Progress returns the counters.
	Progress() Progress
	// InverseHessianRange returns the extreme eigenvalues of the inverse Hessian
	// estimate, the paper's γ and Γ, or NaN if the method holds none.
	InverseHessianRange() (low, high float64)
	// Clone returns a run in the same state, with the same mini-batches to come.
	Clone() Method
	// Close gives back scratch memory. A later Step takes it again.
	Close()
}

// Progress is what a run has done so far.
type Progress struct {
	Steps  int64
	Passes float64 // samples read, over N
	// Evaluations counts the term gradients that the algorithm calls for,
	// whether computed or remembered.
	Evaluations int64
	StepLength  float64 // of the latest move

	FullGradients       int64
	Objective, Gradient float64 // value and norm at the latest full gradient, or NaN

	Pairs         int   // correction pairs in memory
	Kept, Skipped int64 // pairs so far
	Guarded       int64 // quasi-Newton steps that the safeguard shortened
	QuasiNewton   int64 // all quasi-Newton steps

	// Gap is the relative gap below the leading Ritz value, for lanczos, else NaN.
	// It is an upper bound, and GapDoubt is the second Ritz pair's relative residual.
	Gap, GapDoubt float64
}
