package main

import (
	"github.com/spf13/cobra"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/harness/live"
	"github.com/netpp/netpp/internal/usage"
)

func streamCommand() *cobra.Command {
	var (
		settings live.RunSettings
		method   string
	)
	command := &cobra.Command{
		Use:   "stream",
		Short: "Follow the communities of events as they arrive on standard input",
		Long: `Stream fits events (sender, receiver, time) as they arrive, and prints a line of JSON
for each window. Nodes and pairs join as they appear. Events of a window that has
closed are dropped and counted. The last line has every node's community, from 0.`,
		Example: `  netpp simulate | netpp stream
  tail -n +1 -f messages.csv | netpp stream --time-unit hour --window 6 --checkpoint messages.checkpoint`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 1 || len(args) == 1 && args[0] != "-" {
				return usage.Errorf("stream reads standard input: netpp stream < %s", args[len(args)-1])
			}
			return nil
		},
		RunE: func(command *cobra.Command, _ []string) error {
			if method != "incremental" {
				return usage.Errorf("a stream has no known end, which only --method incremental can do without; for %s use netpp fit", method)
			}
			if err := aboveZero(command, "steps", "step-length", "window"); err != nil {
				return err
			}
			settings.Note = noteTo(command)
			defer surviveClosedPipes()()
			return live.Run(command.Context(), command.InOrStdin(), command.OutOrStdout(), settings)
		},
	}
	fittingFlags(command, &settings.Stream.Spec, &settings.Read, &settings.Labels)
	flags := command.Flags()
	flags.StringVar(&method, "method", "incremental", "only incremental can follow a stream")
	flags.Float64Var(&settings.Stream.Window, "window", 0, "the window length dT (default: 1 unit of time)")
	flags.StringVar((*string)(&settings.Stream.Switches), "switches", string(estimators.CUSUM), "how to watch for nodes that change community: cusum, gap or off")
	flags.StringVar(&settings.Checkpoint, "checkpoint", "", "save the state in `FILE`, and go on from it if it exists")
	flags.Uint64Var(&settings.Stream.Seed, "seed", 1, "the seed of the random starts")
	flags.StringVar(&settings.Out, "out", "", "at the end, write memberships, parameters and a report in `DIR`")
	addForceFlag(command, &settings.Force)
	flags.Bool("json", false, "accepted as in fit; a stream always prints JSON")
	settings.Stream.MethodSettings = methodFlags(command, "incremental")
	completeFlag(command, "method", "incremental")
	completeFlag(command, "switches", string(estimators.CUSUM), string(estimators.EvidenceGap), "off")
	return command
}
