// Command method is geotune with one more method: SVRG with momentum. Try
//
//	go run ./examples/method --preset eig-quick --method heavy-ball --method rsvrg
package main

import (
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/command"
)

type heavyBall struct {
	optim.Base
	velocity []float64 // a tangent at X
}

func (m *heavyBall) Step() {
	m.Begin()
	if !m.InEpoch(m.BatchSize()) {
		m.FullGradient(true)
		return
	}
	momentum := m.Params["momentum"]
	for i, nu := range m.ReducedGradient(m.BatchSize()) {
		m.velocity[i] = momentum*m.velocity[i] - (1-momentum)*nu
	}
	m.Move(m.Params["step"], m.velocity, m.velocity) // and transport it to the new X
}

func (m *heavyBall) Clone() optim.Method {
	clone := *m
	clone.Detach(&clone.velocity)
	return &clone
}

func main() {
	momentum := optim.Param{Name: "momentum", Help: "Share of the velocity that a step keeps.", Max: 0.999, Default: 0.5}
	command.Main(optim.Spec{
		Name: "heavy-ball", Title: "Heavy ball", Help: "SVRG with momentum.",
		Params: []optim.Param{optim.StepParam(), momentum, optim.BatchParam()},
		Rate:   "step", Defaults: optim.SVRGDefaults,
		New: func(b optim.Base) optim.Method { return &heavyBall{b, b.Vector()} },
	})
}
