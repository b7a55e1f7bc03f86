package screen

import (
	"fmt"
	"slices"

	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/tui/internal/view"
)

// These are refusals for [binding.unless]. Each is empty if the command can be offered.

// selectedCannot refuses a command that the selected run lacks the ability for.
func (w *workspace) selectedCannot(what string, can func(trace.Abilities) bool) func() string {
	return func() string {
		if len(w.Panels) == 0 || can(w.Selected().Can) {
			return ""
		}
		const format = "Run %d cannot be %s, as geotune does not start it. Give its command with --program."
		return fmt.Sprintf(format, w.Run, what)
	}
}

// noneCan refuses a command on all the panel's runs, if none has the ability for it.
func (w *workspace) noneCan(refusal string, can func(trace.Abilities) bool) func() string {
	return func() string {
		if len(w.Panels) == 0 || slices.ContainsFunc(w.Snapshot().Runs, func(r trace.Run) bool { return can(r.Can) }) {
			return ""
		}
		return refusal
	}
}

// showsLogs reports whether all the panel's runs are logs.
func (w *workspace) showsLogs() bool { return len(w.Panels) > 0 && view.OnlyLogs(w.Snapshot()) }

// notForLogs refuses a command that means nothing for logs.
func (w *workspace) notForLogs(refusal string) func() string {
	return func() string {
		if !w.showsLogs() {
			return ""
		}
		return refusal
	}
}

func canFork(can trace.Abilities) bool   { return can.Fork }
func canRewind(can trace.Abilities) bool { return can.Rewind }
func canSweep(can trace.Abilities) bool  { return can.Sweep }
