package program

import (
	"maps"
	"slices"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// startingValues are those that a recipe asks for before the first sample.
func startingValues(recipe trace.Recipe) optim.Params {
	values := optim.Params{}
	maps.Copy(values, recipe.Params)
	for _, c := range recipe.Changes {
		if c.Passes == 0 && c.Step == 0 {
			values[c.Name] = c.To
		}
	}
	return values
}

// configure has a program take a recipe's values as it declares its parameters.
func (s *Source) configure(recipe trace.Recipe) {
	r := s.record
	r.onStart = func() {
		if s.checkRecipe(recipe, !r.open); !r.run.Finished() {
			s.sendRecipe(recipe)
		}
	}
	r.onDeclare = func(defaults optim.Params) { // it finds these values in its first order
		s.checkRecipe(recipe, false)
		for name := range defaults {
			if value, given := recipe.Params[name]; given {
				defaults[name] = value
			}
		}
	}
	r.onFirstSample = func() {
		if !r.started { // it has no parameters to declare
			r.onStart()
		}
		s.checkRecipe(recipe, true)
	}
}

// checkRecipe fails a run for a value out of range and, if all is declared, for an unknown name.
func (s *Source) checkRecipe(recipe trace.Recipe, allDeclared bool) {
	spec := s.record.run.Declared
	check := func(name string, value float64) {
		_, unknown := spec.Param(name)
		if unknown != nil && (!allDeclared || recipe.Declared != nil || slices.Contains(recipe.Optional, name)) {
			return
		}
		if err := spec.Check(name, value); err != nil {
			s.record.fail(err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(recipe.Params)) {
		check(name, recipe.Params[name])
	}
	for _, c := range s.schedule {
		check(c.Name, c.To)
	}
}

func (s *Source) sendRecipe(recipe trace.Recipe) {
	run := &s.record.run
	run.Initial = maps.Clone(run.Initial)
	for name, was := range run.Initial {
		if value, given := recipe.Params[name]; given && value != was {
			run.Initial[name] = value
			s.setSoon(name, value)
		}
	}
	run.Params = run.Initial
	// These follow in a line of their own, so that a change at pass 0 comes after the values above.
	if s.unsent.Set != nil {
		if err := send(s.folder, order{Set: s.unsent.Set}); err != nil {
			s.record.fail(err)
		}
		s.unsent.Set = nil
	}
	s.setSchedule(slices.DeleteFunc(slices.Clone(s.schedule), func(c trace.Change) bool {
		_, declared := run.Initial[c.Name]
		return !declared && !s.record.open
	}))
}
