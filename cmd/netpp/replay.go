package main

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/netpp/netpp/harness"
	"github.com/netpp/netpp/harness/synthetic"
	"github.com/netpp/netpp/results"
)

func replayCommand() *cobra.Command {
	var (
		settings        harness.Settings
		cell, replicate int
		out             string
		sets            []string
	)
	command := &cobra.Command{
		Use:   "replay STUDY",
		Short: "Run one replicate of a study alone, and write out its events",
		Long: `Run one replicate of one cell, exactly as the whole study does, and print each
estimator's row as a line of JSON. No results folder is read or changed.`,
		Example: `  netpp replay quickstart --cell 2 --replicate 3
  netpp replay netpp-results/sparsity/study.yaml --cell 0 --replicate 31 --out suspect`,
		Args:              takes(studyArgument),
		ValidArgsFunction: completeStudy,
		RunE: func(command *cobra.Command, args []string) error {
			study, err := loadStudy(args[0], sets, false, 0)
			if err != nil {
				return err
			}
			// The events come first, as they are most wanted when an estimator hangs.
			if out != "" {
				if err := synthetic.WriteFolder(command.Context(), out, synthetic.Settings{Study: args[0], Loaded: study, Cell: &cell, Replicate: replicate, Force: settings.Force, Replay: true}); err != nil {
					return err
				}
			}
			rows, err := harness.Replay(command.Context(), study, cell, replicate, settings)
			for _, row := range rows {
				if err := json.NewEncoder(command.OutOrStdout()).Encode(row); err != nil {
					return err
				}
				if row.Status != results.StatusOK {
					err = errors.Join(err, fmt.Errorf("%s failed: %s", row.Estimator, row.Error))
				}
			}
			return err
		},
	}
	command.Flags().IntVar(&cell, "cell", 0, "the cell, from 0, as in 'netpp status' and 'netpp run --dry-run'")
	command.Flags().IntVar(&replicate, "replicate", 0, "the replicate, from 0")
	command.Flags().StringVar(&out, "out", "", "write the simulated events and their truth in `DIR`")
	addStudyFlags(command, &settings, &sets)
	addForceFlag(command, &settings.Force)
	addDataFlag(command, &settings.Data)
	return command
}
