package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/netpp/netpp/harness/synthetic"
	"github.com/netpp/netpp/internal/usage"
)

func simulateCommand() *cobra.Command {
	var (
		settings synthetic.Settings
		out      string
		cell     int
		seed     uint64
		sets     []string
	)
	command := &cobra.Command{
		Use:   "simulate [STUDY | DIR]",
		Short: "Write one simulated event file with its truth",
		Long: `Simulate draws one data set: the paper's default setting, a variant given by flags, exactly
one replicate of STUDY, a YAML file or a built-in study, or events from the fit that fit --out wrote
in DIR. With --out it writes the events and their truth; without, it prints the events.`,
		Example: `  netpp simulate --out sample
  netpp simulate --preset ladder-hawkes -k 3 -n 100 --seed 7 > events.csv
  netpp simulate --bipartite -k 3 --receiver-communities 5 --out two-sided
  netpp simulate nodes -n 500 --replicate 3 --out replicate-3
  netpp simulate fitted --seed 2 > like-mine.csv
  netpp simulate fitted --continue -T 14 > next.csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if err := aboveZero(command, "nodes", "communities", "rho", "end", "receivers", "receiver-communities"); err != nil {
				return err
			}
			switch {
			case len(args) > 0 && synthetic.IsFit(args[0]):
				settings.Fit, settings.Log = args[0], command.ErrOrStderr()
			case len(args) > 0:
				study, err := loadStudy(args[0], sets, false, 0)
				if err != nil {
					return err
				}
				settings.Study, settings.Loaded = args[0], study
			}
			if sets != nil && settings.Study == "" {
				return usage.Errorf("--set changes a study, so it needs one")
			}
			if command.Flags().Changed("cell") {
				settings.Cell = &cell
			}
			if command.Flags().Changed("seed") {
				settings.Seed = &seed
			}
			if out == "" {
				return synthetic.WriteEvents(command.Context(), command.OutOrStdout(), settings)
			}
			if err := synthetic.WriteFolder(command.Context(), out, settings); err != nil {
				return err
			}
			noteTo(command)("wrote events.csv, pairs.csv, labels.csv and parameters.json in " + out)
			return nil
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.IntVarP(&settings.Nodes, "nodes", "n", 0, "the number of nodes (default 200)")
	flags.IntVarP(&settings.K, "communities", "k", 0, "the number of communities (default 2)")
	flags.Float64Var(&settings.Rho, "rho", 0, "the probability that a pair can have events (default 0.15; 1 for dc-hawkes)")
	flags.Float64VarP(&settings.End, "end", "T", 0, "the length of time (default 200, or the span of the fit)")
	flags.BoolVar(&settings.Continue, "continue", false, "go on from the end of the fit in DIR, with its history")
	flags.StringVar(&settings.Preset, "preset", "", strings.Join(synthetic.Presets(), ", "))
	modelFlag(command, &settings.Model, "inhom-poisson")
	flags.BoolVar(&settings.Bipartite, "bipartite", false, "draw a two-sided network, where -k is the senders' communities")
	flags.IntVar(&settings.Receivers, "receivers", 0, "how many of the nodes only receive (default half)")
	flags.IntVar(&settings.ReceiverK, "receiver-communities", 0, "the receivers' communities (default as -k)")
	flags.Uint64Var(&seed, "seed", 1, "the seed of the data")
	flags.IntVar(&cell, "cell", 0, "the study's cell, from 0; -n, -k, --rho and -T also choose one")
	flags.IntVar(&settings.Replicate, "replicate", 0, "the study's replicate, from 0")
	flags.StringVar(&out, "out", "", "write the events and their truth in `DIR`")
	addSetFlag(command, &sets)
	addForceFlag(command, &settings.Force)
	completeFlag(command, "preset", synthetic.Presets()...)
	return command
}
