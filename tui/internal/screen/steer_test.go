package screen

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/tui/internal/view"
)

func errorsOf(r trace.Run) (errors []float64) {
	for _, s := range r.Trace {
		errors = append(errors, s.Error)
	}
	return errors
}

func TestEveryParameterCanBeNudgedAndIsMarked(t *testing.T) {
	d := drive(t, small("karcher-quick", crawl))
	d.keys("............")
	d.settle()
	before := d.run(1)
	for range before.Spec().Params {
		d.keys("right down")
	}
	after := d.run(1)
	for _, p := range after.Spec().Params {
		d.expect(after.Params[p.Name] != before.Params[p.Name], "%s to change", p.Name)
	}
	for _, c := range after.Changes {
		d.expect(c.Step == before.Now.Step, "%+v to be at step %d", c, before.Now.Step)
	}
	d.expect(strings.Contains(d.frame, "▲"), "a mark on the axis")
}

func TestABadValueKeepsThePromptOpen(t *testing.T) {
	d := drive(t, small("karcher-quick", crawl))
	d.keys("enter -1 enter")
	d.expect(d.prompt() != nil && d.prompt().Help.Tone == view.Failure && len(d.run(1).Changes) == 0, "a refusal")
	d.keys("home delete 0.0 end 5 enter")
	d.expect(d.prompt() == nil && d.run(1).Params["eta2"] == 0.015, "η2 = 0.015")
}

func TestStepMovesEveryRunByOne(t *testing.T) {
	d := drive(t, small("karcher-quick", crawl))
	d.keys("space")
	d.settle()
	before := d.Snapshot()
	d.keys("...")
	d.settle()
	for _, r := range before.Runs {
		d.expect(d.run(r.ID).Now.Step == r.Now.Step+3, "run %d three steps on", r.ID)
	}
}

func TestSpeedKeys(t *testing.T) {
	d := drive(t, small("karcher-quick", 0.03))
	d.keys("space")
	for _, step := range []struct {
		keys string
		want float64
	}{{"+++", 0.2}, {"-", 0.1}, {"m", 0}, {"m", 0.1}, {"++++++++++++", 0}, {"-", 50}, {"--------------", 0.02}} {
		d.keys(step.keys)
		d.expect(d.Snapshot().Config.Speed == step.want, "speed %g after %s", step.want, step.keys)
	}
}

func TestUnchangedForksMatchTheirParent(t *testing.T) {
	d := drive(t, small("karcher-quick", crawl))
	d.keys(strings.Repeat(".", 15))
	d.settle()
	d.keys("f m space")
	d.settle()
	d.keys("1 [ {{{{ f")
	d.expect(d.Selected().Held && d.Selected().ForkedAt > 0, "a held fork from the past")
	d.keys("space")
	d.settle()
	for _, id := range []int{3, 4} {
		d.expect(d.run(id).Parent == 1 && slices.Equal(errorsOf(d.run(id)), errorsOf(d.run(1))), "run %d to match run 1", id)
	}
}

func TestNudgingAFinishedRunMakesOneFork(t *testing.T) {
	d := drive(t, small("karcher-quick", 0))
	d.settle()
	parent := d.run(1)
	d.keys("left left left")
	d.settle()
	fork := d.run(3)
	d.expect(len(d.Snapshot().Runs) == 3 && len(fork.Changes) == 1 && fork.Finished(), "one fork, run to its end")
	d.expect(fork.Params["eta2"] < parent.Params["eta2"] && d.run(1).Now.Step == parent.Now.Step, "only the fork to change")
}

func TestADivergedRunOffersAForkFromItsBest(t *testing.T) {
	req := small("karcher-quick", 0)
	req.Plan.Changes = []trace.Change{{Passes: 3.5, Name: "safeguard"}, {Passes: 3.5, Name: "eta2", To: 100}}
	d := drive(t, req)
	d.settle()
	d.expect(d.run(1).Status == optim.Diverged && d.run(2).Status == optim.Converged, "run 1 alone to diverge")
	d.see("Press b to fork from its best point")
	d.keys("left") // too little, and the news of that replaces the notice
	d.see("run 3 tries")
	d.settle()
	d.expect(d.run(3).Status == optim.Diverged && strings.Contains(d.frame, "It blew up"), "the hint")
	d.keys("1 b")
	d.expect(d.Selected().Held && d.Selected().Now.Error == d.run(1).LastGood().Error, "a fork held at the least error")
	d.keys("space")
	d.settle()
	d.expect(d.Selected().Status == optim.Converged, "the fork to converge")
}

func TestTuningRescuesASlowRun(t *testing.T) {
	req := small("karcher-quick", 0)
	req.Plan.Params["eta2"], req.Plan.Passes = 0.01, new(6.0)
	d := drive(t, req)
	d.settle()
	d.keys("t")
	d.see("wins")
	d.keys("f")
	d.see("A race is on")
	d.keys("esc")
	d.expect(len(d.Snapshot().Runs) == 2 && d.Run == 1, "the race to leave nothing")

	d.keys("t")
	d.see("Press enter to take it")
	cost := d.Snapshot().Race.Cost
	d.see(fmt.Sprintf("cost %.0f passes", cost))
	d.keys("enter")
	winner := d.Selected()
	d.expect(len(d.Snapshot().Runs) == 3 && winner.Params["eta2"] > 0.01 && winner.TuningCost == cost, "a winner with a longer step")
	d.keys("c")
	d.see("+ tuning")
}

func TestAddHideRaiseRenameDeleteRestart(t *testing.T) {
	d := drive(t, small("eig-quick", crawl))
	count := len(d.Snapshot().Runs)
	d.keys("space a end enter")
	added := d.Selected()
	d.expect(added.ID == count+1 && added.Method == d.work.live().Methods()[len(d.work.live().Methods())-1].Name,
		"the last method")
	d.keys("2 v ^ n mine enter")
	top := d.Snapshot().Runs[count]
	d.expect(top.ID == 2 && top.Hidden && top.Name == "mine" && top.Style == 1, "run 2 on top, hidden and named")
	d.keys("1 D u")
	d.run(1)
	d.keys("D")
	d.expect(len(d.Snapshot().Runs) == count && d.Run != 1 && d.run(added.ID).Style == added.Style, "run 1 gone, and styles kept")
	d.keys("...")
	d.settle()
	d.keys("R")
	d.settle()
	d.expect(d.run(2).Now.Step == 0 && d.run(2).Name == "mine", "a restart")
}
