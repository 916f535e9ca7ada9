package main

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/netpp/netpp/harness/fit"
)

func fitCommand() *cobra.Command {
	var (
		settings fit.Settings
		asJSON   bool
	)
	command := &cobra.Command{
		Use:   "fit FILE",
		Short: "Find the communities and rates in one event file",
		Long: `Fit reads events (sender, receiver, time) from FILE, or from standard input for -,
and prints the communities and their rates. Communities are numbered from 0.`,
		Example: `  netpp fit messages.csv --time-unit day --out messages-fit
  netpp fit contacts.tsv.gz --undirected --labels classes.csv
  netpp fit ratings.csv --bipartite -k 5 --json
  netpp fit trips.csv --time-unit hour --steps 24 --step-length 1 --test-from 2024-06-01`,
		Args: takes("FILE"),
		RunE: func(command *cobra.Command, args []string) error {
			if err := aboveZero(command, "steps", "step-length", "window", "workers"); err != nil {
				return err
			}
			settings.Read.Stdin, settings.Note = command.InOrStdin(), noteTo(command)
			defer surviveClosedPipes()()
			result, err := fit.File(command.Context(), args[0], settings)
			if errors.Is(err, context.Canceled) {
				return errors.New("interrupted before the fit had finished, so nothing was written")
			} else if err != nil {
				return err
			}
			if settings.Out != "" {
				settings.Note("wrote memberships.csv, parameters.csv, fit.json and report.html in " + settings.Out)
			}
			if asJSON {
				return result.WriteJSON(command.OutOrStdout())
			}
			return result.WriteSummary(command.OutOrStdout())
		},
	}
	fittingFlags(command, &settings.Spec, &settings.Read, &settings.Labels)
	flags := command.Flags()
	flags.StringVar(&settings.Method, "method", "batch", strings.Join(fit.Methods(), ", "))
	flags.Float64Var(&settings.Window, "window", 0, "the window length dT, for methods that read windows (default: about 200 windows)")
	flags.StringVar(&settings.TestFrom, "test-from", "", "fit the events before this `TIME`, and score the rest")
	flags.Uint64Var(&settings.Seed, "seed", 1, "the seed of the random starts")
	flags.IntVar(&settings.Workers, "workers", 0, "the cores that batch or incremental may use (default: all)")
	flags.StringVar(&settings.Out, "out", "", "write memberships, parameters and a report in `DIR`")
	addForceFlag(command, &settings.Force)
	flags.BoolVar(&asJSON, "json", false, "print one JSON object in place of the summary")
	settings.MethodSettings = methodFlags(command, fit.Methods()...)
	completeFlag(command, "method", fit.Methods()...)
	return command
}
