package main

import (
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/netpp/netpp/harness"
	"github.com/netpp/netpp/harness/slurm"
)

func submitCommand() *cobra.Command {
	var (
		settings          slurm.Settings
		replicates        int
		sets              []string
		wait, printScript bool
	)
	command := &cobra.Command{
		Use:   "submit STUDY [flags] [-- SBATCH OPTIONS]",
		Short: "Run a study on Slurm, as one job array",
		Long: `Send a study to Slurm as one job array, with a job that then writes the tables
and the report, and print the ids of both. What follows -- goes to sbatch.

Each task uses the CPUs and memory that it is granted, and requeues itself at its
time limit. Submitting again sends only the shards that have runs left.`,
		Example: `  netpp submit study.yaml --out sparsity -- --time=2:00:00 --cpus-per-task=8 --mem=16G
  netpp submit nodes --shards 20 --wait
  netpp submit study.yaml --print > job.sh`,
		Args: func(command *cobra.Command, args []string) error {
			if dash := command.ArgsLenAtDash(); dash >= 0 {
				args = args[:dash]
			}
			return takes(studyArgument)(command, args)
		},
		ValidArgsFunction: completeStudy,
		RunE: func(command *cobra.Command, args []string) error {
			study, err := loadStudy(args[0], sets, false, replicates)
			if err != nil {
				return err
			}
			ctx, out := command.Context(), command.OutOrStdout()
			settings.Options, settings.Log = args[1:], command.ErrOrStderr()
			if printScript {
				script, err := slurm.Script(ctx, study, settings)
				fmt.Fprint(out, script)
				return err
			}
			sent, err := slurm.Submit(ctx, study, settings)
			if err != nil {
				return err
			}
			if sent.Array != "" {
				fmt.Fprintln(out, "array job", sent.Array)
			}
			if sent.Collect != "" {
				fmt.Fprintln(out, "collect job", sent.Collect)
			} else {
				fmt.Fprintf(settings.Log, "%s has every run, so nothing was submitted.\n", sent.Dir)
			}
			if !wait {
				return nil
			}
			return printResults(command, sent.Dir, sent.Wait(ctx))
		},
	}
	addSweepFlags(command, &settings.Settings, &replicates, "NAME")
	addStudyFlags(command, &settings.Settings, &sets)
	flags := command.Flags()
	flags.Var(countFlag(&settings.Shards), "shards", "tasks in the array (default: one for each 10 minutes of work, up to 100)")
	flags.Var(countFlag(&settings.MaxRunning), "max-running", "tasks that may run at once (default: any number)")
	flags.BoolVar(&wait, "wait", false, "wait for the jobs, and print the summary")
	flags.BoolVar(&printScript, "print", false, "prepare the folder, and print the array's script in place of sending it")
	command.MarkFlagsMutuallyExclusive("wait", "print")
	return command
}

func collectCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "collect DIR",
		Short:             "Merge the shards of a results folder into its tables and report",
		Example:           "  netpp collect netpp-results/sparsity",
		Args:              takes("DIR"),
		ValidArgsFunction: completeFolder,
		RunE: func(command *cobra.Command, args []string) error {
			err := harness.Collect(command.Context(), harness.Settings{Out: args[0], Log: command.ErrOrStderr()})
			return printResults(command, args[0], err)
		},
	}
}

func statusCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "status DIR",
		Short: "Say what is done, failed and left in a results folder",
		Example: `  netpp status netpp-results/sparsity
  netpp status netpp-results/sparsity --json`,
		Args:              takes("DIR"),
		ValidArgsFunction: completeFolder,
		RunE: func(command *cobra.Command, args []string) error {
			status, err := harness.Inspect(args[0])
			if err != nil {
				return err
			}
			if asJSON {
				return json.NewEncoder(command.OutOrStdout()).Encode(status)
			}
			return printStatus(command.OutOrStdout(), status)
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return command
}

func printStatus(w io.Writer, status *harness.Status) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "%s: %d runs, %d done, %d failed, %d left\n", status.Study, status.Total(), status.Done, status.Failed, status.Left)
	header := "\nshard\tdone\tfailed\tleft\tstate\n"
	for number, shard := range status.Shards {
		state := "finished"
		switch {
		case shard.Running:
			state = "running"
		case shard.Left > 0:
			state = "not running"
		case shard.Failed == 0:
			continue
		}
		fmt.Fprintf(table, "%s%d/%d\t%d\t%d\t%d\t%s\n", header, number, len(status.Shards), shard.Done, shard.Failed, shard.Left, state)
		header = ""
	}
	fmt.Fprintln(table)
	for _, failure := range status.Failures {
		fmt.Fprintln(table, "failed:", failure)
	}
	switch {
	case status.Running:
		fmt.Fprintln(table, "The study is running.")
	case !status.Collected:
		fmt.Fprintln(table, status.Err())
	case status.Failed > 0:
		fmt.Fprintln(table, "'netpp replay' runs one replicate alone, and --retry-failed runs the failed ones again.")
	default:
		fmt.Fprintln(table, "The tables and the report are up to date.")
	}
	return table.Flush()
}
