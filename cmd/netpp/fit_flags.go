package main

import (
	"cmp"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
)

// communitiesFlag is the value of -k: a number, or auto, which is 0.
func communitiesFlag(K *int) checked {
	return checked{"N|auto", func(text string) (err error) {
		if *K, err = strconv.Atoi(text); text != "auto" && (err != nil || *K < 1 || *K > model.MaxK) {
			return fmt.Errorf("the number of communities must be auto or from 1 to %d", model.MaxK)
		}
		return nil
	}}
}

// modelFlag adds --model.
func modelFlag(command *cobra.Command, kind *model.Kind, byDefault string) {
	var names []string
	if byDefault == string(model.Auto) {
		names = append(names, byDefault)
	}
	for _, kind := range model.Kinds() {
		names = append(names, string(kind))
	}
	command.Flags().StringVar((*string)(kind), "model", "", strings.Join(names, ", ")+" (default "+byDefault+")")
	completeFlag(command, "model", names...)
}

// fittingFlags adds the flags with which fit and stream describe the model and the input.
func fittingFlags(command *cobra.Command, spec *model.Spec, read *events.ReadSettings, labels *string) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.VarP(communitiesFlag(&spec.K), "communities", "k", "the number of communities (default auto)")
	modelFlag(command, &spec.Kind, string(model.Auto))
	spec.Kind = model.Auto
	flags.IntVar(&spec.Steps, "steps", 1, "the number of steps in the baseline's cycle, counted from the start")
	flags.Float64Var(&spec.StepLength, "step-length", 0, "the length of each step; needed with --steps above 1")
	flags.BoolVar(&read.Undirected, "undirected", false, "take events to have no direction")
	flags.BoolVar(&read.Bipartite, "bipartite", false, "keep senders and receivers apart, as users and items, and find communities on each side")
	flags.BoolVar(&read.SplitReceivers, "split-receivers", false, "read a list of receivers in one cell as one event for each")
	flags.StringVar(labels, "labels", "", "a `FILE` of node,label rows to compare the communities with")
	flags.StringVar(&read.Pairs, "pairs", "", "a `FILE` of sender,receiver rows: the pairs that can have events (default: the pairs seen)")
	flags.StringSliceVar(&read.Columns, "columns", nil, "the `SENDER,RECEIVER,TIME` columns, by name or by position from 1")
	flags.StringVar(&read.Start, "start", "", "the `TIME` at which observation began (default: the first event)")
	flags.StringVar(&read.End, "end", "", "the `TIME` at which observation ended (default: the last event)")
	flags.StringVar(&read.TimeUnit, "time-unit", "", "the `UNIT` of rates and lengths, such as day, for times in seconds or dates")
	flags.StringVar(&read.DateOrder, "date-order", "", "dmy, mdy or ymd, where the dates do not show it")
	flags.StringVar(&read.Encoding, "encoding", "", "the character set, such as windows-1252, where it cannot be told")
	flags.StringVar(&read.Decimal, "decimal", "", "point or comma, where a time such as 1,234 could have either")
	completeFlag(command, "decimal", "point", "comma")
	completeFlag(command, "communities", "auto")
	completeFlag(command, "time-unit", "second", "minute", "hour", "day", "week")
	completeFlag(command, "date-order", "dmy", "mdy", "ymd")
}

// methodFlags adds a flag for each setting of the named methods, and returns the map that will hold those given.
func methodFlags(command *cobra.Command, methods ...string) map[string]string {
	given, flags := map[string]string{}, command.Flags()
	for _, key := range method.Keys() {
		name := strings.ReplaceAll(key.Name, "_", "-")
		if flags.Lookup(name) != nil || !slices.ContainsFunc(key.Methods, func(m string) bool { return slices.Contains(methods, m) }) {
			continue
		}
		flag := flags.VarPF(checked{cmp.Or(strings.Join(key.Choices, "|"), "N"), func(text string) error {
			given[key.Name] = text
			return nil
		}}, name, "", strings.Join(key.Methods, ", ")+": "+key.Doc)
		if flag.DefValue = key.Default; key.Bool {
			flag.NoOptDefVal = "true"
		}
		completeFlag(command, name, key.Choices...)
	}
	return given
}

// aboveZero refuses a 0 in flags for whose settings 0 would mean the default.
func aboveZero(command *cobra.Command, names ...string) error {
	for _, name := range names {
		flag := command.Flags().Lookup(name)
		if value, _ := strconv.ParseFloat(flag.Value.String(), 64); flag.Changed && !(value > 0) {
			return usage.Errorf("--%s must be above 0, got %s", name, flag.Value)
		}
	}
	return nil
}

// noteTo prints notes on a command's standard error.
func noteTo(command *cobra.Command) func(string) {
	return func(text string) { fmt.Fprintln(command.ErrOrStderr(), "note:", text) }
}

// surviveClosedPipes makes a write to a closed pipe an error, where it would
// end the process with its work unsaved. It returns the function that undoes this.
func surviveClosedPipes() func() {
	ignored := make(chan os.Signal, 1)
	signal.Notify(ignored, syscall.SIGPIPE)
	return func() { signal.Stop(ignored) }
}
