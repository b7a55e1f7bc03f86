package cli

import (
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/optim"
	"github.com/geotune/geotune/presets"
)

func presetsCommand() *cobra.Command {
	var out output
	cmd := &cobra.Command{
		Use:     "presets",
		Short:   "List the experiments",
		Example: "  geotune presets\n  geotune presets --json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if out.json {
				return printJSON(cmd.OutOrStdout(), struct {
					Presets []presets.Preset `json:"presets"`
					Figures []presets.Figure `json:"figures"`
				}{presets.All(), presets.Figures()})
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, p := range presets.All() {
				fmt.Fprintf(table, "%s\t%s\n", p.Name, p.Summary)
				for _, run := range p.Runs {
					spec, err := optim.Lookup(run.Method)
					if err != nil {
						return err
					}
					fmt.Fprintf(table, "\t  %s\n", strings.TrimSpace(run.Method+" "+formatParams(spec, run.Params, run.Ours)))
				}
			}
			for _, f := range presets.Figures() {
				fmt.Fprintf(table, "%s\t%s\n", f.Name, f.Summary)
			}
			fmt.Fprintln(table, "\n* marks a value that is ours: the paper gives none.")
			return table.Flush()
		},
	}
	out.addJSONFlag(cmd)
	return cmd
}

// formatParams writes parameters in their declared order, starring some.
func formatParams(spec optim.Spec, params optim.Params, starred []string) string {
	var parts []string
	for _, p := range spec.Params {
		if value, given := params[p.Name]; given {
			part := p.Name + "=" + p.Format(value)
			if slices.Contains(starred, p.Name) {
				part += "*"
			}
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, " ")
}
