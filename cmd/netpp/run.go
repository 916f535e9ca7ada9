package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"text/tabwriter"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/netpp/netpp/harness"
	"github.com/netpp/netpp/harness/slurm"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/results/report"
)

func runCommand() *cobra.Command {
	var (
		settings               harness.Settings
		replicates             int
		sets                   []string
		dryRun, quick, requeue bool
	)
	command := &cobra.Command{
		Use:   "run STUDY",
		Short: "Run a study: a YAML file, or one of 'netpp list'",
		Long: `Run a study, and write its tables, figures and report.html into a folder.

Finished runs are saved as they come. The same command goes on where it stopped,
and after more replicates, grid values or estimators it computes only what is new.`,
		Example: `  netpp run quickstart
  netpp run study.yaml --out sparsity --replicates 200
  netpp run study.yaml --dry-run
  netpp run study.yaml --set 'grid.n=[100,200]' --set estimators.online.alpha=0.7
  netpp run study.yaml --out sparsity --shard 0/4`,
		Args:              takes(studyArgument),
		ValidArgsFunction: completeStudy,
		RunE: func(command *cobra.Command, args []string) error {
			study, err := loadStudy(args[0], sets, quick, replicates)
			if err != nil {
				return err
			}
			ctx := command.Context()
			settings.Log = command.ErrOrStderr()
			if dryRun {
				load, err := harness.DryRun(ctx, study, settings)
				if err != nil {
					return err
				}
				return printWorkload(command.OutOrStdout(), load)
			}
			run := func(ctx context.Context) (*harness.Outcome, error) { return harness.Run(ctx, study, settings) }
			var outcome *harness.Outcome
			if requeue {
				outcome, err = slurm.Task(ctx, settings.Log, run)
			} else {
				outcome, err = run(ctx)
			}
			switch {
			case outcome == nil:
			case settings.Shards == 0:
				return printResults(command, outcome.Dir, err)
			case outcome.Left == 0:
				fmt.Fprintf(settings.Log, "Shard %d/%d is finished. When all are, 'netpp collect' writes the tables of %s.\n", settings.Shard, settings.Shards, outcome.Dir)
			}
			return err
		},
	}
	addSweepFlags(command, &settings, &replicates, "NAME")
	addStudyFlags(command, &settings, &sets)
	command.Flags().BoolVar(&dryRun, "dry-run", false, "check the study, and print its cells, events, time and memory")
	command.Flags().BoolVar(&quick, "quick", false, "run the study's reduced version")
	command.Flags().Var(shardFlag(&settings), "shard", "run only part I (from 0) of N, for 'netpp collect' to merge")
	command.Flags().BoolVar(&requeue, "requeue", false, "in a Slurm job, save and requeue on SIGUSR1")
	return command
}

// printResults prints the summary of a study that ended with err, and passes err on.
func printResults(command *cobra.Command, dir string, err error) error {
	if err != nil && !errors.Is(err, harness.ErrFailedRuns) {
		return err
	}
	if err := report.WriteSummary(command.OutOrStdout(), dir); err != nil {
		return err
	}
	fmt.Fprintln(command.ErrOrStderr(), "Report:", filepath.Join(dir, "report.html"))
	return err
}

func printWorkload(w io.Writer, load *harness.Workload) error {
	size := func(bytes int64) string { return humanize.Bytes(uint64(bytes)) }
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "cell\tsettings\truns\tevents\ttime\tmemory")
	for number, cell := range load.Cells {
		fmt.Fprintf(table, "%d\t%s\t%d\t%s\t%v\t%s\n", number, cell.ID, cell.Runs, humanize.Commaf(math.Round(cell.Events)), roughly(cell.Seconds), size(cell.Bytes))
	}
	fmt.Fprintf(table, "\nEvents, time and memory are estimates for one replicate.\n%d of %d runs to do in %s: about %v on one core, in at least %s.\n",
		load.Left, load.Total(), load.Settings.Out, roughly(load.Seconds), size(load.Bytes))
	if err := table.Flush(); err != nil {
		return err
	}
	if load.Left > 0 && load.Bytes > load.Settings.Memory {
		return usage.Errorf("the study needs about %s of memory, and only %s is allowed here", size(load.Bytes), size(load.Settings.Memory))
	}
	return nil
}

// roughly keeps about two figures of a time.
func roughly(seconds float64) time.Duration {
	duration := time.Duration(min(seconds*1e9, 9e18))
	for _, unit := range []time.Duration{time.Minute, time.Second, 100 * time.Millisecond, time.Millisecond} {
		if duration >= 10*unit {
			return duration.Round(unit)
		}
	}
	return duration.Round(10 * time.Microsecond)
}
