package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/harness"
	"github.com/netpp/netpp/harness/datasets"
)

func paperCommand() *cobra.Command {
	var settings harness.PaperSettings
	command := &cobra.Command{
		Use:   "paper",
		Short: "Reproduce every figure and table of the paper",
		Long: `Run every study of the paper, each into a folder of its own, and print the path
of the page that shows them all. The same command goes on where it stopped.

One study needs the files of 'netpp data fetch', and is skipped without them.
Unless --memory is given, the studies stay under 2 GB for each worker.`,
		Example: `  netpp paper --quick
  netpp paper --only nodes,communities --replicates 10
  netpp paper --out paper`,
		Args: takes(),
		RunE: func(command *cobra.Command, _ []string) error {
			settings.Log = command.ErrOrStderr()
			page, err := harness.Paper(command.Context(), settings)
			if page != "" {
				fmt.Fprintln(command.OutOrStdout(), page)
			}
			return err
		},
	}
	addSweepFlags(command, &settings.Settings, &settings.Replicates, "paper, or paper-quick")
	command.Flags().StringSliceVar(&settings.Only, "only", nil, "run only these `STUDIES` of 'netpp list', with commas between them, and open the page with them")
	command.Flags().BoolVar(&settings.Quick, "quick", false, "draw everything from a reduced run")
	cobra.CheckErr(command.RegisterFlagCompletionFunc("only", completePaperStudy))
	return command
}

// completePaperStudy offers the paper's studies, after any that are already listed.
func completePaperStudy(_ *cobra.Command, _ []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	listed := typed[:strings.LastIndexByte(typed, ',')+1]
	for _, builtin := range configs.Builtins() {
		if builtin.Paper && strings.HasPrefix(listed+builtin.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(listed+builtin.Name, builtin.Title))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func dataCommand() *cobra.Command {
	var (
		dir      string
		settings datasets.Settings
	)
	fetch := &cobra.Command{
		Use:   "fetch",
		Short: "Download the paper's three data sets, and print their folder",
		Long: `Download the paper's three data sets (6 MB), check them against their SHA-256,
and print their folder. No other command touches the network.`,
		Example: `  netpp data fetch
  netpp data fetch --data /scratch/netpp-data`,
		Args: takes(),
		RunE: func(command *cobra.Command, _ []string) error {
			dir, settings.Log = datasets.Dir(dir), command.ErrOrStderr()
			if err := datasets.Fetch(command.Context(), dir, settings); err != nil {
				return err
			}
			fmt.Fprintln(command.OutOrStdout(), dir)
			return nil
		},
	}
	addDataFlag(fetch, &dir)
	fetch.Flags().StringVar(&settings.Mirror, "mirror", datasets.Source, "`URL` of the folder that holds the files")
	fetch.Flags().DurationVar(&settings.Timeout, "timeout", 30*time.Second, "how long the server may send nothing")
	command := &cobra.Command{
		Use:     "data",
		Short:   "Get the paper's data sets",
		Example: "  netpp data fetch",
		Args:    cobra.NoArgs,
		// Without RunE, cobra would answer a mistyped sub-command with help and success.
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(fetch)
	return command
}
