package optim

// NewDraws returns the mini-batches of a run with this seed, for the tests outside the package.
func NewDraws(p Problem, seed uint64) func() int {
	b := newBase(Spec{}, p, nil, Options{Seed: seed})
	return b.draw
}
