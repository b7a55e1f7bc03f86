package optim

var rsvrgSpec = Spec{
	Name: "rsvrg", Title: "rSVRG",
	Help:     "Riemannian stochastic variance-reduced gradient (Zhang, Reddi and Sra 2016).",
	Params:   []Param{StepParam(), BatchParam()},
	Rate:     "step",
	Defaults: SVRGDefaults,
	New:      func(b Base) Method { return &rsvrg{Base: b} },
}

type rsvrg struct{ Base }

func (m *rsvrg) Step() {
	m.Begin()
	size := m.BatchSize()
	if !m.InEpoch(size) {
		m.FullGradient(true)
		return
	}
	m.Move(-m.Params["step"], m.ReducedGradient(size))
}

func (m *rsvrg) Clone() Method {
	clone := *m
	clone.Detach()
	return &clone
}
