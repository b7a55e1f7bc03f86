package cli

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/geotune/geotune/optim"
)

func methodsCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "methods",
		Short:   "List the methods and their parameters",
		Example: "  geotune methods",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, spec := range optim.Specs() {
				fmt.Fprintf(table, "%s\t%s\n", spec.Name, spec.Help)
				for _, p := range spec.Params {
					fmt.Fprintf(table, "  %s\t  %s\n", p.Name, p.Help)
				}
			}
			return table.Flush()
		},
	}
}
