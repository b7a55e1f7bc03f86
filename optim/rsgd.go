package optim

var rsgdSpec = Spec{
	Name: "rsgd", Title: "rSGD",
	Help: "Riemannian stochastic gradient descent with a decaying step (Bonnabel 2013).",
	Params: []Param{
		stepParam,
		realParam("decay", "decay", "How fast the step shrinks: it is step / (1 + decay × passes)."),
		batchParam,
	},
	Rate: "step",
	defaults: func(p Problem) Params {
		params := stepAndBatch(p)
		params["decay"] = 1
		return params
	},
	build: func(c core) Method { return &rsgd{c} },
}

type rsgd struct{ core }

func (m *rsgd) Step() {
	w := m.begin()
	rate := m.params["step"] / (1 + m.params["decay"]*m.progress.Passes)
	m.sample(m.batchSize(), m.x)
	m.descend(rate, w.grads[0])
}

func (m *rsgd) Clone() Method {
	clone := *m
	clone.detach()
	return &clone
}
