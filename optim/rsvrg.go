package optim

var rsvrgSpec = Spec{
	Name: "rsvrg", Title: "rSVRG",
	Help:     "Riemannian stochastic variance-reduced gradient (Zhang, Reddi and Sra 2016).",
	Params:   []Param{stepParam, batchParam},
	Rate:     "step",
	defaults: stepAndBatch,
	build:    func(c core) Method { return &rsvrg{core: c} },
}

type rsvrg struct {
	core
	epoch
}

func (m *rsvrg) Step() {
	m.begin()
	size := m.batchSize()
	if !m.next(size, m.samples) {
		m.reanchor(true)
		return
	}
	m.sample(size, m.x, m.anchor)
	m.descend(m.params["step"], m.reduced(m.anchor, m.gradient))
}

func (m *rsvrg) Clone() Method {
	clone := *m
	clone.detach()
	return &clone
}
