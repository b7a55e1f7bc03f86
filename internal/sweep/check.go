package sweep

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/geotune/geotune/internal/experiment"
)

func (s Setup) check() error {
	trials := 0.0
	for _, m := range s.Methods {
		if err := s.checkMethod(m); err != nil {
			return err
		}
		count := float64(s.Seeds)
		for _, axis := range s.axesOf(m) {
			count *= float64(len(axis.Values))
		}
		trials += count
	}
	for _, axis := range s.Grid {
		if !slices.ContainsFunc(s.Methods, func(m Method) bool { _, err := m.spec().Param(axis.Name); return err == nil }) {
			return fmt.Errorf("no run has the parameter %s: leave it out, or add a --method that has it", axis.Name)
		}
	}
	switch {
	case trials > MaxTrials:
		return fmt.Errorf("the grid and the seeds make %.0f trials, and the limit is %d: use fewer values, then search again around the winner", trials, MaxTrials)
	case trials < 1 || len(s.Grid) == 0 || s.Passes < 0 || s.Passes == 0 && s.Programs() == nil || s.Tol < 0:
		return errors.New("its methods, grid, seeds, passes or tol are missing or wrong")
	case s.Shard.Index < 1 || s.Shard.Index > s.Shard.Count || s.Shard.Count > MaxTrials || s.Halving && s.Shard != Whole:
		return fmt.Errorf("there can be no shard %v", s.Shard)
	}
	return nil
}

func (s Setup) checkMethod(m Method) error {
	spec, err := m.lookup()
	if err != nil {
		return err
	}
	errs, axes := []error{}, s.axesOf(m)
	for _, p := range spec.Params {
		if _, fixed := m.Params[p.Name]; fixed == slices.ContainsFunc(axes, func(a Axis) bool { return a.Name == p.Name }) {
			return fmt.Errorf("%s needs %s either fixed or on the grid", m.Name, p.Name)
		}
	}
	for name, value := range m.Params {
		errs = append(errs, spec.Check(name, value))
	}
	for _, c := range m.Changes {
		errs = append(errs, spec.Check(c.Name, c.To))
	}
	for i, axis := range axes {
		if len(axis.Values) == 0 || !slices.IsSorted(axis.Values) || slices.ContainsFunc(axes[:i], func(a Axis) bool { return a.Name == axis.Name }) {
			return fmt.Errorf("the values of %s are missing, out of order or given twice", axis.Name)
		}
		for _, value := range axis.Values {
			errs = append(errs, spec.Check(axis.Name, value))
		}
	}
	return errors.Join(errs...)
}

// difference names the first thing, besides the shard, in which two setups
// differ. It is empty if they are the same sweep.
func (s Setup) difference(other Setup) string {
	sameMethod := func(a, b Method) bool {
		return a.Name == b.Name && a.Origin == b.Origin &&
			maps.Equal(a.Params, b.Params) && slices.Equal(a.Changes, b.Changes)
	}
	sameAxis := func(a, b Axis) bool { return a.Name == b.Name && slices.Equal(a.Values, b.Values) }
	switch {
	case s.Data.Source.Seed != other.Data.Source.Seed || s.Seeds != other.Seeds:
		return "seeds"
	case dataIdentity(s.Data) != dataIdentity(other.Data):
		return "data"
	case !slices.EqualFunc(s.Grid, other.Grid, sameAxis):
		return "grid"
	case !slices.EqualFunc(s.Methods, other.Methods, sameMethod):
		return "methods or fixed parameters"
	case s.Passes != other.Passes:
		return "--passes"
	case s.Tol != other.Tol:
		return "--tol"
	case s.Halving != other.Halving:
		return "--halving"
	case s.Shard.Count != other.Shard.Count:
		return "number of shards"
	}
	return ""
}

// dataIdentity leaves out the paths of files, which differ between machines.
func dataIdentity(data experiment.Info) string {
	identity := fmt.Sprintln(data.Problem, data.Samples, data.Dim, data.Digest)
	if source := data.Source; source.Preset != "" {
		source.Dim, source.Samples = 0, 0
		identity += fmt.Sprint(source.Reseeded(0).Args())
	}
	return identity
}
