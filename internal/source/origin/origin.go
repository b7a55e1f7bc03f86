// Package origin says where a run's numbers come from, and what can be done
// with such a run. Only sources and saved files look at an origin's fields.
// Everyone else asks a run's [Abilities].
package origin

// Origin is a method in this process if it is zero. Its JSON is part of saved files.
type Origin struct {
	// Program, if not empty, is the command that computes the run.
	Program string `json:"program,omitempty"`
	// Log, if not empty, is the path of a log or run folder to watch.
	Log string `json:"log,omitempty"`
	// Part names the run, in a log that holds several.
	Part string `json:"part,omitempty"`
}

// Abilities is what a run's source declares that it can do.
type Abilities struct {
	// Steer: its parameters can be changed while it runs.
	Steer bool
	// Fork: it can be computed again, from its start or from a point in its
	// past. Restarts, replays and more seeds need this too.
	Fork bool
	// Rewind: it can be forked at its last good point.
	Rewind bool
	// Sweep: it can be run on a grid of parameters.
	Sweep bool
	// Clone: its state can be copied, so twins and undo are cheap. A run that
	// can fork but not clone repeats its whole past in a new process.
	Clone bool
	// CountPasses: its x axis is passes over the data, and it counts gradients.
	CountPasses bool
	// EndByItself: it needs no budget, and may level off without having stalled.
	EndByItself bool
	// ReportValues: it supplies its own samples. Its trace may begin anywhere,
	// its values may be negative, and NaN is a gap and not a blow-up.
	ReportValues bool
	// Outlive: it goes on, unharmed, when geotune stops looking.
	Outlive bool
	// KeepRecord: its record stays in a file of its own, so it needs no autosave.
	KeepRecord bool
}

// Abilities returns what a run of this origin can do at most. A live source may declare less.
func (o Origin) Abilities() Abilities {
	switch {
	case o.Log != "":
		return Abilities{Steer: true, EndByItself: true, ReportValues: true, Outlive: true, KeepRecord: o.Log != "-"}
	case o.Program != "":
		return Abilities{
			Steer: true, Fork: true, Rewind: true, Sweep: true,
			CountPasses: true, EndByItself: true, ReportValues: true,
		}
	}
	return Abilities{Steer: true, Fork: true, Rewind: true, Sweep: true, Clone: true, CountPasses: true}
}

// Process reports whether the run is a process that geotune starts, and ends when it lets go of the run.
func (a Abilities) Process() bool { return a.Fork && !a.Clone }

// Inputs lists the files that the run is read from, which no output may replace.
func (o Origin) Inputs() []string {
	if o.Log == "" {
		return nil
	}
	return []string{o.Log}
}
