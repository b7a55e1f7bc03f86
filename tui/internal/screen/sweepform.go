package screen

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/sweep"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/view"
	"github.com/geotune/geotune/tui/internal/widget"
)

// askGrid offers a grid around the selected run's parameters.
func (v *sweepView) askGrid() {
	r := v.work.Selected()
	spec := r.Spec()
	if refusal := v.cannotStart(); refusal != "" {
		v.ui.say(view.Caution, "%s", refusal)
		return
	}
	if len(spec.Params) == 0 {
		v.ui.say(view.Caution, "%s has no parameters to sweep. Select another run with tab.", spec.Title)
		return
	}
	request := sweep.Request{Halving: true, Shard: sweep.Whole}
	axes := map[string]sweep.Axis{}
	form := &widget.Form{Title: fmt.Sprintf("sweep around run %d, %s", r.ID, spec.Title), Verb: "start"}
	suggested := sweep.SuggestGrid(spec, r.Params, v.work.Snapshot().Info.Samples)
	for i, p := range spec.Params {
		if p.Name == spec.Rate {
			form.At = i
		}
		help := "One value, a list such as 1,2,5, or a log range such as 0.01..1:7. " + p.Help
		form.Fields = append(form.Fields, widget.Text(p.Label, suggested[p.Name], help, func(text string) (err error) {
			axes[p.Name], err = sweep.ParseAxis(p.Name+"="+text, spec.Param)
			return err
		}))
	}
	const (
		seedsHelp   = "Each setting is tried on this many seeds, and ranked by its mean passes."
		halvingHelp = "Stop the worse half of the settings, again and again. Without it, each runs to its end."
	)
	form.Fields = append(form.Fields,
		widget.Text("seeds", strconv.Itoa(v.work.seeds()), seedsHelp, func(text string) (err error) {
			request.Seeds, err = parseCount(text, 1, trace.MaxSeeds)
			return err
		}),
		widget.Switch("halving", &request.Halving, halvingHelp))
	form.Accept = func() error {
		plan := session.Plan{Params: optim.Params{}}
		if r.Can.Process() {
			plan.Programs = []string{r.Origin.Program}
			request.Programs = []sweep.Method{sweep.ProgramMethod(r)}
		} else {
			plan.Methods = []trace.Recipe{{Method: r.Method}}
		}
		request.Grid = nil
		for _, p := range spec.Params {
			if axis := axes[p.Name]; len(axis.Values) > 1 {
				request.Grid = append(request.Grid, axis)
			} else {
				plan.Params[p.Name] = axis.Values[0]
			}
		}
		return v.start(request, plan)
	}
	v.ui.openForm(form)
}

func (v *sweepView) start(request sweep.Request, plan session.Plan) error {
	if len(request.Grid) == 0 {
		return errors.New("give some parameter more than one value")
	}
	config := v.work.Snapshot().Config
	exp := v.work.stage.exp
	plan.Passes = new(cmp.Or(config.Passes, exp.Passes))
	plan.Tol = &config.Tol
	setup, err := request.Setup(exp, plan)
	if err != nil {
		return err
	}
	if v.work.sweeper != nil {
		v.editor.history.remember("the new sweep", v.sweepAsItIs())
	}
	v.work.setSweeper(newSweeper(sweep.New(setup), v.work.Panel, ""))
	v.ui.views.show(sweepName)
	v.compute()
	return nil
}

func (v *sweepView) sweepAsItIs() revert {
	old := v.work.sweeper
	return func() revert {
		inverse := v.sweepAsItIs()
		v.work.setSweeper(old)
		v.ui.views.show(sweepName)
		return inverse
	}
}
