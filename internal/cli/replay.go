package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/internal/program"
	"github.com/geotune/geotune/internal/remedy"
	"github.com/geotune/geotune/internal/session"
	"github.com/geotune/geotune/internal/study"
)

func replayCommand() *cobra.Command {
	var out output
	var threads int
	var commands []string
	cmd := &cobra.Command{
		Use:   "replay FILE",
		Short: "Recompute a saved session, and say if it differs",
		Long: `Replay recomputes every run of a saved session, with its forks and changes. On
the same kernel path and revision the numbers match bit for bit. If they do not,
or the data changed, it says so and exits with 1.`,
		Example: "  geotune run --preset eig-quick --save tuned.json\n  geotune replay tuned.json",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := out.check(); err != nil {
				return err
			}
			saved, err := loadSaved(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			if err := out.spareSaved(args[0], sourcesOf(saved)...); err != nil {
				return err
			}
			if err := adoptCommands(saved, commands); err != nil {
				return err
			}
			noteNotRun(cmd, study.Programs(saved), commands)
			var panels []study.Snapshot
			var differences []string
			for _, was := range saved {
				was.Config.Threads = threads
				is, found, err := replayPanel(cmd, was)
				if err != nil {
					return err
				}
				if len(found) > 0 && is.Kernel != was.Kernel {
					found = append(found, fmt.Sprintf("it was saved on the %s kernels and replayed on %s, which round differently",
						was.Kernel, is.Kernel))
				}
				panels, differences = append(panels, is), append(differences, found...)
			}
			if err = out.write(cmd, panels); len(differences) > 0 {
				return errors.Join(err, errors.New("the replay differs:\n"+strings.Join(differences, "\n")))
			}
			note(cmd, replayVerdict(cmd.Context(), saved))
			return err
		},
	}
	out.addJSONFlag(cmd)
	out.addFlags(cmd)
	addThreadsFlag(cmd, &threads)
	addProgramFlag(cmd, &commands, "run this saved command again, which is otherwise left as it was saved; repeatable")
	return cmd
}

// replayVerdict claims a match only for what was computed again.
func replayVerdict(ctx context.Context, saved []study.Snapshot) string {
	var replayed, left bool
	for _, s := range saved {
		for _, r := range s.Runs {
			permitted := program.Check(ctx, r.Recipe()) == nil
			replayed, left = replayed || permitted, left || !permitted
		}
	}
	switch {
	case !replayed:
		return "nothing was computed again"
	case left:
		return "the runs that were computed again match the saved ones exactly"
	}
	return "the replay matches the saved session exactly"
}

func replayPanel(cmd *cobra.Command, saved study.Snapshot) (study.Snapshot, []string, error) {
	bar := newProgressBar(cmd)
	defer bar.clear()
	exp, err := session.Reload(cmd.Context(), saved, saved.Config.Threads, bar.show)
	if err != nil {
		return saved, nil, err
	}
	bar.clear()
	note(cmd, remedy.Strings(exp.Notes)...)
	replayed, differences, err := session.Replay(cmd.Context(), exp, saved, bar.show)
	return replayed, differences, errors.Join(err, exp.Close())
}
