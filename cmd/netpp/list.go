package main

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/internal/usage"
)

func listCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list [STUDY]",
		Short: "List the built-in studies, or print one to copy and change",
		Example: `  netpp list
  netpp list quickstart > study.yaml`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeStudy,
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 1 {
				for _, builtin := range configs.Builtins() {
					if builtin.Name == args[0] {
						_, err := fmt.Fprint(command.OutOrStdout(), builtin.YAML)
						return err
					}
				}
				return usage.Errorf("there is no built-in study %q; 'netpp list' names them", args[0])
			}
			table := tabwriter.NewWriter(command.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, builtin := range configs.Builtins() {
				kind, note := "", ""
				if builtin.Paper {
					kind = "paper"
				}
				if builtin.NeedsData {
					note = " (needs data files: 'netpp data fetch' gets the paper's)"
				}
				fmt.Fprintf(table, "%s\t%s\t%s%s\n", builtin.Name, kind, builtin.Title, note)
			}
			return table.Flush()
		},
	}
}

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print the JSON Schema of studies, for completion in an editor",
		Example: "  netpp schema > study.schema.json",
		Args:    takes(),
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := fmt.Fprint(command.OutOrStdout(), configs.Schema())
			return err
		},
	}
}
