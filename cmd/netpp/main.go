// Netpp finds communities in event streams, and runs the experiments that
// compare methods for doing so. Run "netpp --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness"
	"github.com/netpp/netpp/internal/progress"
)

// The exit statuses.
const (
	exitOK       = 0
	exitFailure  = 1
	exitBadInput = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks a command to save and stop. The second ends it.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// commands makes the sub-commands. Each reads and writes only through its
// cobra.Command, and stops when that command's context ends.
func commands() []*cobra.Command {
	return []*cobra.Command{
		runCommand(),
		listCommand(),
		schemaCommand(),
		exportCommand(),
		reportCommand(),
		paperCommand(),
		dataCommand(),
		submitCommand(),
		collectCommand(),
		statusCommand(),
		replayCommand(),
		fitCommand(),
		streamCommand(),
		forecastCommand(),
		simulateCommand(),
	}
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	ctx, stderr, stop := progress.Show(ctx, stderr)
	defer stop()
	stdout = progress.Beside(ctx, stdout)
	root := &cobra.Command{
		Use:   "netpp",
		Short: "Find communities in event streams, and compare methods for doing so",
		Example: `  netpp run quickstart
  netpp fit messages.csv -k auto
  netpp paper --quick`,
		Version:       harness.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(commands()...)
	root.SetFlagErrorFunc(suggestCase)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	started := false
	beforeRun(root, func() { started = true })

	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitOK
	}
	// The context ends only on a signal, and "context canceled" means nothing to a user.
	fmt.Fprintln(stderr, "netpp:", strings.ReplaceAll(err.Error(), context.Canceled.Error(), "interrupted before it finished"))
	if !started {
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", command.CommandPath())
		return exitBadInput
	}
	if _, bad := errors.AsType[*events.InputError](err); bad {
		return exitBadInput
	}
	return exitFailure
}

// suggestCase answers a letter in the wrong case, since studies say K where flags say -k.
func suggestCase(command *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && len(unknown.GetSpecifiedName()) == 1 {
		for _, letter := range []string{strings.ToLower(unknown.GetSpecifiedName()), strings.ToUpper(unknown.GetSpecifiedName())} {
			if len(letter) == 1 && command.Flags().ShorthandLookup(letter) != nil {
				return fmt.Errorf("%w: did you mean -%s?", err, letter)
			}
		}
	}
	return err
}

// beforeRun has hook called when a command's own work begins. Cobra's errors
// have no type, but all that come before that moment are wrong calls.
func beforeRun(command *cobra.Command, hook func()) {
	if run := command.RunE; run != nil {
		command.RunE = func(command *cobra.Command, args []string) error {
			hook()
			return run(command, args)
		}
	}
	for _, child := range command.Commands() {
		beforeRun(child, hook)
	}
}

// takes accepts exactly the named arguments, and names the one that is missing.
func takes(names ...string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s needs %s", command.Name(), names[len(args)])
		case len(args) > len(names):
			return fmt.Errorf("%s does not expect the argument %q", command.Name(), args[len(names)])
		}
		return nil
	}
}

// completeFlag offers a flag's values to shell completion.
func completeFlag(command *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}
