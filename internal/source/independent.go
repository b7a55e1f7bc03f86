package source

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Independent is a source that computes in another process, whether or not it
// is being advanced. None of its methods but Advance takes long.
type Independent interface {
	Source
	// Allow says how far it may go.
	Allow(Limit)
}

// Limit says how far an independent source may go. The zero value makes it wait now.
type Limit = program.Limit

// NoLimit lets an independent source go as fast as it can.
var NoLimit = program.NoLimit

// CheckPermitted returns an error if a recipe has a command or log that the user has not asked for.
func CheckPermitted(ctx context.Context, recipe trace.Recipe) error {
	return program.Check(ctx, recipe)
}

// Permit lets a command run. Call it only for one that the user gave or agreed to.
func Permit(ctx context.Context, command string) error { return program.Permit(ctx, command) }

// Unstarted returns the picture of a recipe whose command has not been run.
func Unstarted(recipe trace.Recipe, seed uint64) trace.Run { return program.Unstarted(recipe, seed) }

// newOne starts a run on one seed.
func newOne(ctx context.Context, exp *experiment.Experiment, recipe trace.Recipe, seed uint64, config trace.Config) (Source, error) {
	if recipe.Origin.Program == "" {
		return newTrial(ctx, exp, recipe, seed, config)
	}
	s, err := program.Start(ctx, exp, recipe, seed, config)
	if err != nil {
		return nil, err
	}
	return s, nil
}

// programGroup is a program on several seeds, which run side by side.
type programGroup struct{ *group }

// byPasses places changes by their passes alone, since seeds may count different steps.
func byPasses(plan []trace.Change) []trace.Change {
	plan = slices.Clone(plan)
	for i := range plan {
		plan[i].Step = 0
	}
	return plan
}

// Allow takes a limit on steps to be counted from the median's.
func (g programGroup) Allow(limit Limit) {
	for i, s := range g.sources {
		own := limit
		if limit.Step > 0 && limit.Step < NoLimit.Step {
			own.Step += g.median.Seeds[i].Now.Step - g.median.Now.Step
		}
		s.(Independent).Allow(own)
	}
}

func (g programGroup) Steer(plan []trace.Change, budget float64) {
	g.group.Steer(byPasses(plan), budget)
	g.plan = plan
}

func (g programGroup) Describe(r *trace.Record) {
	declared := g.median.Declared
	if g.summarize(); len(declared.Params) == 0 { // the plan is known only once a program has started
		g.plan, g.settled = g.median.Seeds[0].Recipe().Changes, 0
		for _, seed := range g.median.Seeds {
			if seed.Declared == g.median.Declared {
				g.plan = seed.Recipe().Changes
			}
		}
	}
	g.settle()
	g.group.Describe(r)
	for _, seed := range slices.Backward(r.Seeds) {
		r.Warning = cmp.Or(seed.Warning, r.Warning)
		if r.Finished() && r.Message == "" && seed.Status != optim.Failed { // it may not have saved its result
			r.Message = seed.Message
		}
	}
	// The median may be sound, and would then hide a crash.
	if at := slices.IndexFunc(r.Seeds, func(seed trace.Run) bool { return seed.Status == optim.Failed }); at >= 0 && r.Status != optim.Failed {
		r.Warning, r.Output = fmt.Sprintf("Its seed %d failed: %s", r.Seeds[at].Seed, r.Seeds[at].Message), r.Seeds[at].Output
	}
	r.Exiting = slices.ContainsFunc(r.Seeds, func(seed trace.Run) bool { return seed.Exiting })
}
