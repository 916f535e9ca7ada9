package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/harness"
)

// checked is a flag that parse reads, and whose default its help describes.
type checked struct {
	kind  string
	parse func(string) error
}

func (c checked) String() string        { return "" }
func (c checked) Type() string          { return c.kind }
func (c checked) Set(text string) error { return c.parse(text) }

// countFlag refuses 0, which the settings would take for the default.
func countFlag(target *int) checked {
	return checked{"N", func(text string) (err error) {
		if *target, err = strconv.Atoi(text); err != nil || *target < 1 {
			return errors.New("want a whole number from 1")
		}
		return nil
	}}
}

func memoryFlag(target *int64) checked {
	return checked{"SIZE", func(text string) error {
		bytes, err := humanize.ParseBytes(text)
		if err != nil || bytes < 1e6 || bytes > math.MaxInt64 {
			return errors.New("want a size with its unit, such as 500MB or 8GiB")
		}
		*target = int64(bytes)
		return nil
	}}
}

func shardFlag(settings *harness.Settings) checked {
	return checked{"I/N", func(text string) error {
		shard, shards, _ := strings.Cut(text, "/")
		var err error
		if settings.Shard, err = strconv.Atoi(shard); err != nil || countFlag(&settings.Shards).Set(shards) != nil {
			return errors.New("want I/N with I from 0 to N-1, such as 0/4")
		}
		return nil
	}}
}

func addDataFlag(command *cobra.Command, dir *string) {
	command.Flags().StringVar(dir, "data", "", "`DIR` of the data files (default $NETPP_DATA, or else the user's cache)")
	cobra.CheckErr(command.MarkFlagDirname("data"))
}

func addForceFlag(command *cobra.Command, force *bool) {
	command.Flags().BoolVar(force, "force", false, "replace files in --out that this command did not write")
}

// addSweepFlags adds the flags of every command that runs studies.
func addSweepFlags(command *cobra.Command, settings *harness.Settings, replicates *int, name string) {
	flags := command.Flags()
	flags.StringVar(&settings.Out, "out", "", fmt.Sprintf("`DIR` of the results (default netpp-results/%s)", name))
	flags.Var(countFlag(replicates), "replicates", "replicates of every cell (default: the study's)")
	flags.Var(countFlag(&settings.Workers), "workers", "replicates to run at once (default: one for each CPU)")
	flags.Var(memoryFlag(&settings.Memory), "memory", "memory to stay within, such as 8GB (default: what the machine or job allows)")
	flags.BoolVar(&settings.RetryFailed, "retry-failed", false, "run again the runs that failed")
	addForceFlag(command, &settings.Force)
	addDataFlag(command, &settings.Data)
	cobra.CheckErr(command.MarkFlagDirname("out"))
}

const studyArgument = "STUDY (a YAML file, or a name from 'netpp list')"

func addSetFlag(command *cobra.Command, sets *[]string) {
	command.Flags().StringArrayVar(sets, "set", nil, "change the study by `PATH=VALUE`, such as 'grid.n=[100,200]'; may be repeated")
}

// addStudyFlags adds the flags of the commands that run the estimators of a user's study.
func addStudyFlags(command *cobra.Command, settings *harness.Settings, sets *[]string) {
	addSetFlag(command, sets)
	command.Flags().BoolVar(&settings.AllowCommands, "allow-commands", false, "let the study run the programs that its estimators name")
}

func loadStudy(name string, sets []string, quick bool, replicates int) (*configs.Study, error) {
	study, err := configs.LoadWith(name, sets)
	if err == nil && quick {
		study = study.Quick()
	}
	if err == nil && replicates > 0 {
		err = study.SetReplicates(replicates)
	}
	return study, err
}

// completeStudy offers the built-in studies, or files where none matches.
func completeStudy(_ *cobra.Command, args []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	for _, builtin := range configs.Builtins() {
		if len(args) == 0 && strings.HasPrefix(builtin.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(builtin.Name, builtin.Title))
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

var completeFolder = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
