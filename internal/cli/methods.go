package cli

import (
	"fmt"
	"slices"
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

// ReservesFlag reports whether a new parameter with this name would clash with
// a flag that is not a parameter.
func ReservesFlag(name string) bool {
	if _, err := anyParam(name); err == nil {
		return false
	}
	root := rootCommand()
	root.InitDefaultHelpFlag()
	root.InitDefaultVersionFlag()
	return slices.ContainsFunc(append(root.Commands(), root), func(cmd *cobra.Command) bool {
		flags := cmd.Flags()
		takesParams := flags.Lookup("set") != nil
		return takesParams && (flags.Lookup(name) != nil || len(name) == 1 && flags.ShorthandLookup(name) != nil)
	})
}
