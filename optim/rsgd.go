package optim

var rsgdSpec = Spec{
	Name: "rsgd", Title: "rSGD",
	Help: "Riemannian stochastic gradient descent with a decaying step (Bonnabel 2013).",
	Params: []Param{
		StepParam(),
		{
			Name: "decay", Label: "decay", Kind: Real, Max: 1e150,
			Help: "How fast the step shrinks: it is step / (1 + decay × passes).",
		},
		BatchParam(),
	},
	Rate: "step",
	Defaults: func(p Problem) Params {
		params := SVRGDefaults(p)
		params["decay"] = 1
		return params
	},
	Sublinear: true,
	Hint: func(t Trouble) string {
		if t.BlewUp {
			return ""
		}
		return "Without variance reduction the error falls only like 1/passes: try rSVRG."
	},
	New: func(b Base) Method { return &rsgd{b} },
}

type rsgd struct{ Base }

func (m *rsgd) Step() {
	m.Begin()
	rate := m.Params["step"] / (1 + m.Params["decay"]*m.progress.Passes)
	m.Move(-rate, m.BatchGradients(m.BatchSize(), m.X)[0])
}

func (m *rsgd) Clone() Method {
	clone := *m
	clone.Detach()
	return &clone
}
