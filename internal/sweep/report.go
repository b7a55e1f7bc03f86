package sweep

import (
	"fmt"
	"strings"

	"github.com/geotune/geotune/internal/savefile"
	"github.com/geotune/geotune/internal/study"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Report is a sweep's result, and what --json prints. It holds no times, so
// that the same sweep always gives the same report.
type Report struct {
	Format   string  `json:"format"`
	Data     string  `json:"data"`
	Finished bool    `json:"finished"`
	Halving  bool    `json:"halving"`
	Shard    Shard   `json:"shard"`
	Grid     []Axis  `json:"grid"`
	Tol      float64 `json:"tol"`
	Work     float64 `json:"work"` // passes, over all trials
	// Winner is nil if every setting blew up, or none has been run.
	Winner      *Winner `json:"winner"`
	Leaderboard []Entry `json:"leaderboard"`
}

// Entry is one setting's result over its seeds.
type Entry struct {
	Rank   int          `json:"rank"`
	Method string       `json:"method"`
	Params optim.Params `json:"params"`
	Status optim.Status `json:"status"` // the worst among the seeds
	Passes float64      `json:"passes"` // the mean
	Error  trace.Number `json:"error"`  // the geometric mean
	Trials []Outcome    `json:"trials"`
}

// Outcome is one setting's result on one seed.
type Outcome struct {
	Seed    uint64       `json:"seed"`
	Status  optim.Status `json:"status"`
	Passes  float64      `json:"passes"`
	Error   trace.Number `json:"error"`
	Message string       `json:"message,omitempty"`
}

// Winner is the best setting.
type Winner struct {
	Entry
	Command string `json:"command"` // it repeats the first of the trials
	// Edges has "lowest" or "highest" for each parameter that could be better beyond the grid.
	Edges map[string]string `json:"edges"`
}

// Report ranks the settings.
func (s *Sweep) Report() Report {
	r := Report{
		Format: savefile.SweepReport, Data: s.Data.Title, Finished: s.Finished(), Halving: s.Halving, Shard: s.Shard,
		Grid: s.Grid, Tol: s.Tol, Work: s.Work(), Leaderboard: []Entry{},
	}
	for i, one := range s.ranking() {
		entry := Entry{
			Rank: i + 1, Method: one.family.Name, Params: one.recipe().Params,
			Status: one.status, Passes: one.passes, Error: trace.Number(one.error),
		}
		for _, t := range one.trials {
			entry.Trials = append(entry.Trials, Outcome{t.Seed, t.Status, t.Passes, t.Error, t.Message})
		}
		if r.Leaderboard = append(r.Leaderboard, entry); i == 0 && !one.blownUp() {
			r.Winner = &Winner{entry, s.command(one), s.edges(one)}
		}
	}
	return r
}

func (s *Sweep) command(one standing) string {
	recipe := one.recipe()
	return study.Command(s.Data.Source, s.Tol, trace.Run{Record: trace.Record{
		Seed:     s.Data.Source.Seed,
		Declared: new(one.family.spec()), Origin: recipe.Origin, Can: one.family.Abilities(),
		Method: recipe.Method, Initial: recipe.Params, Scheduled: recipe.Changes, Budget: s.Passes,
	}})
}

func (s *Sweep) edges(one standing) map[string]string {
	edges := map[string]string{}
	for i, axis := range one.family.axes {
		p, at := one.family.param(i), one.family.position(one.setting, i)
		if p.CountsSamples {
			p.Max = float64(s.Data.Samples)
		}
		switch last := len(axis.Values) - 1; {
		case last == 0, p.Kind == optim.Switch: // a switch has no order
		case at == 0 && axis.Values[at] > p.Min:
			edges[p.Name] = "lowest"
		case at == last && axis.Values[at] < p.Max:
			edges[p.Name] = "highest"
		}
	}
	return edges
}

// label is a setting as tables show it, such as "rSV-LBFGS η2=0.1 M=2".
func (s standing) label() string {
	return s.describe(s.family.title, func(p optim.Param) string { return p.Label })
}

// flags is a setting in the names that a user types.
func (s standing) flags() string {
	return s.describe(s.family.Name, func(p optim.Param) string { return p.Name })
}

func (s standing) describe(method string, name func(optim.Param) string) string {
	words := []string{method}
	for i, axis := range s.family.axes {
		p := s.family.param(i)
		words = append(words, name(p)+"="+p.Format(axis.Values[s.family.position(s.setting, i)]))
	}
	return strings.Join(words, " ")
}

// summary is one line on what was searched, and at what cost.
func (s *Sweep) summary() string {
	first := s.Data.Source.Seed
	parts := []string{fmt.Sprintf("%d settings", len(s.Trials)/s.Seeds), fmt.Sprint("seed ", first)}
	if len(s.Trials) == s.Seeds {
		parts[0] = "1 setting"
	}
	if s.Seeds > 1 {
		parts[1] = fmt.Sprintf("seeds %d to %d", first, first+uint64(s.Seeds-1))
	}
	parts = append(parts, fmt.Sprintf("tolerance %g", s.Tol))
	if s.Halving {
		parts = append(parts, "halving")
	}
	if s.Shard != Whole {
		parts = append(parts, "shard "+s.Shard.String())
	}
	parts = append(parts, fmt.Sprintf("%.0f passes in all", s.Work()))
	if !s.Finished() {
		parts = append(parts, "unfinished")
	}
	return strings.Join(parts, " · ")
}
