package parent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"

	"github.com/geotune/geotune/geometry"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// smallPoint is the size up to which a manifold's arithmetic has no use for a second core.
const smallPoint = 64 * 64

// Settings are those of a call to minimize.
type Settings struct {
	Method string       `json:"method"` // empty to have one chosen
	Params optim.Params `json:"params"`
	Tol    float64      `json:"tol"`    // the gradient's norm, relative to that at the start
	Passes float64      `json:"passes"` // zero is endless
	Seed   uint64       `json:"seed"`
}

// result goes with a point, in frames of the kinds "progress" and "result".
type result struct {
	Kind    string       `json:"kind"`
	Method  string       `json:"method"`
	Params  optim.Params `json:"params"`
	Status  optim.Status `json:"status"`
	Message string       `json:"message"`
	Passes  float64      `json:"passes"`
	// Value is null where it is not known, and so is Gradient, which is relative to the start's.
	Value    trace.Number `json:"value"`
	Gradient trace.Number `json:"gradient"`
}

func (o *Objective) send(d *domain, r result, x []float64) error {
	arrays := make([]float64, len(x))
	d.arrays(arrays, x)
	return Send(o.link, r, appendFloats(nil, arrays))
}

// Minimize solves the objective. It sends each best point so far, so that an
// interrupted parent needs nothing more, and then the result.
func (o *Objective) Minimize(ctx context.Context, s Settings) error {
	if s.Method == "" && len(s.Params) > 0 {
		return errors.New("params belong to a method: name one too, such as method=\"rsv-lbfgs\"")
	}
	if s.Method != "" {
		if _, err := optim.Lookup(s.Method); err != nil {
			return err
		}
	}
	p, err := o.problem(ctx, s.Seed)
	if err != nil {
		return err
	}
	p.reuseFirst = true
	if p.domain.Size() <= smallPoint {
		// The run and the parent take turns. A second thread would only be woken, in vain, for each reply.
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	}
	if s.Method == "" {
		s.Method, s.Params = chooseMethod(p)
	}
	spec, _ := optim.Lookup(s.Method) // it was found above, or is built in
	if s.Params, err = spec.Complete(p, s.Params); err != nil {
		return err
	}
	method, err := optim.New(s.Method, p, s.Params, optim.Options{Seed: s.Seed, Stop: ctx.Done()})
	if err != nil {
		return err
	}
	defer method.Close()
	solver := optim.NewSolver(method, s.Tol, cmp.Or(s.Passes, math.Inf(1)))
	best := optim.Solution{
		Point: p.first.x, Objective: p.first.value, Gradient: geometry.Norm(p.first.gradient), Status: optim.Running,
	}
	for best.Status == optim.Running && ctx.Err() == nil {
		if err := o.send(p.domain, p.report("progress", s, best), best.Point); err != nil {
			return err
		}
		solver.Next()
		if next := solver.Best(); next.Status != optim.Failed {
			best = next
		} else { // no point that it evaluated was finite
			best.Status = optim.Diverged
		}
	}
	return cmp.Or(ctx.Err(), o.send(p.domain, p.report("result", s, best), best.Point))
}

func (p *problem) report(kind string, s Settings, best optim.Solution) result {
	relative := best.Gradient / cmp.Or(p.GradientUnit(0), 1)
	r := result{
		Kind: kind, Method: s.Method, Params: s.Params, Status: best.Status, Passes: best.Passes,
		Value: trace.Number(best.Objective), Gradient: trace.Number(relative),
	}
	reached := fmt.Sprintf("the gradient's norm is %.1e of that at the start", relative)
	switch {
	case p.GradientUnit(0) == 0:
		r.Message = "the gradient is zero at the start, which may be a saddle or a maximum: try another x0"
	case best.Status == optim.Converged && relative > s.Tol:
		r.Message = "converged to rounding: " + reached
	case best.Status == optim.Converged:
		r.Message = "converged: " + reached
	case best.Status == optim.Budget:
		r.Message = "out of passes: " + reached + "; raise passes"
	case best.Status == optim.Stalled:
		r.Message = "stalled: " + reached + "; try another method, or raise tol if the function is not smooth " +
			"or works in single precision"
	case best.Status == optim.Diverged:
		r.Message = "diverged, and x is the best point before that: lower the step, or try method=\"rlbfgs\""
	}
	return r
}

// SendRun gives the parent a run's point as its result.
func (o *Objective) SendRun(r trace.Record) error {
	message := fmt.Sprintf("%s after %.4g passes, with error %.1e", r.Status, r.Now.Passes, r.Now.Error)
	if r.BlownUp() {
		message += ": x is the best point before that"
	}
	unknown := trace.Number(math.NaN())
	return o.send(o.newDomain(), result{
		Kind: "result", Method: r.Method, Params: r.Params, Status: r.Status, Message: message,
		Passes: r.Now.Passes, Value: unknown, Gradient: unknown,
	}, r.Point)
}
