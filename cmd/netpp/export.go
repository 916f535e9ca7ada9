package main

import (
	"github.com/spf13/cobra"

	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/report"
)

func exportCommand() *cobra.Command {
	var format string
	command := &cobra.Command{
		Use:   "export DIR TABLE",
		Short: "Print the runs, traces or summary of a results folder",
		Example: `  netpp export netpp-results/quickstart summary
  netpp export netpp-results/quickstart runs --format arrow > runs.arrows`,
		Args: takes("DIR", "TABLE (runs, traces or summary)"),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return nil, cobra.ShellCompDirectiveFilterDirs
			}
			return []string{"runs", "traces", "summary"}, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(command *cobra.Command, args []string) error {
			return results.Export(command.OutOrStdout(), args[0], args[1], format)
		},
	}
	command.Flags().StringVar(&format, "format", "csv", "csv, json or arrow (an IPC stream)")
	completeFlag(command, "format", "csv", "json", "arrow")
	return command
}

func reportCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "report DIR",
		Short:             "Redraw the figures and report.html of a results folder from its tables",
		Example:           "  netpp report netpp-results/quickstart",
		Args:              takes("DIR"),
		ValidArgsFunction: completeFolder,
		RunE: func(command *cobra.Command, args []string) error {
			return printResults(command, args[0], report.Write(args[0]))
		},
	}
}
