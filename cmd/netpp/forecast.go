package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/netpp/netpp/harness/forecast"
	"github.com/netpp/netpp/internal/usage"
)

func forecastCommand() *cobra.Command {
	var (
		settings forecast.Settings
		by       string
	)
	command := &cobra.Command{
		Use:   "forecast DIR --horizon H",
		Short: "Forecast each pair's events from the folder of a fit",
		Long: `Forecast goes on from the end of the fit that fit --out or stream --out wrote in DIR. It prints the
expected number of events in the next H units of time, as CSV of sender,receiver,expected, largest
first. Pairs that have never met are among them.`,
		Example: `  netpp fit messages.csv --time-unit day --out fitted
  netpp forecast fitted --horizon 14 --top 20
  netpp forecast fitted --horizon 14 --by community`,
		Args: takes("the folder of a fit"),
		RunE: func(command *cobra.Command, args []string) error {
			if !command.Flags().Changed("horizon") {
				return usage.Errorf("forecast needs --horizon, the length of time to forecast, in the unit of the fit")
			}
			if err := aboveZero(command, "horizon", "top"); err != nil {
				return err
			}
			if by != "pair" && by != "community" {
				return usage.Errorf("--by must be pair or community, got %q", by)
			}
			settings.ByCommunity, settings.Note = by == "community", noteTo(command)
			return forecast.Write(command.Context(), command.OutOrStdout(), args[0], settings)
		},
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.Float64Var(&settings.Horizon, "horizon", 0, "the length of time after the fit's end, in the unit of the fit")
	flags.IntVar(&settings.Top, "top", 0, fmt.Sprintf("print only the `N` largest forecasts (default %d)", forecast.DefaultTop))
	flags.StringVar(&by, "by", "pair", "pair, or community to sum over each pair of communities")
	completeFlag(command, "by", "pair", "community")
	return command
}
