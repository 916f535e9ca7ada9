package slurm

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/netpp/netpp/internal/usage"
)

// job is a batch job of one shell command.
type job struct {
	options []string
	command string
}

const shebang = "#!/bin/sh\n"

var (
	jobID     = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`) // as sbatch --parsable prints it
	plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	notInName = regexp.MustCompile(`[^\w.-]+`)
)

// submit returns the job's id. The options go as arguments, which nothing
// parses again, and which outrank the user's SBATCH_ variables.
func (j job) submit(ctx context.Context, log io.Writer) (string, error) {
	out, warnings, err := call(ctx, shebang+j.command+"\n", "sbatch", append([]string{"--parsable"}, j.options...)...)
	if err != nil {
		return "", err
	}
	fmt.Fprint(log, warnings)
	match := jobID.FindStringSubmatch(out)
	if match == nil {
		return "", fmt.Errorf("sbatch printed no job id, but %q: see with squeue whether it queued the job", out)
	}
	return match[1], nil
}

// script writes the options as directives, which sbatch splits into words by
// quotes and backslashes of its own.
func (j job) script() (string, error) {
	var text strings.Builder
	text.WriteString(strings.TrimSpace(shebang))
	for _, option := range j.options {
		if strings.ContainsAny(option, "\r\n") {
			return "", usage.Errorf("a batch script cannot hold the line break in %q", option)
		}
		if strings.HasPrefix(option, "-") {
			text.WriteString("\n#SBATCH")
		}
		if !plainWord.MatchString(option) {
			option = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(option) + `"`
		}
		text.WriteString(" " + option)
	}
	return text.String() + "\n# When every task has ended, 'netpp collect' on the folder writes its tables.\n" + j.command + "\n", nil
}

// quote makes any text one word of a shell command.
func quote(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func jobName(study string) string {
	name := "netpp-" + notInName.ReplaceAllString(study, "-")
	return name[:min(len(name), 64)]
}

// output is the option that sends a job's log to a file of the results folder.
func output(dir, pattern string) string {
	dir = logs(dir)
	// Slurm expands nothing in a path with a backslash, so the tasks then share a log.
	if strings.Contains(dir, `\`) {
		return "--output=" + strings.ReplaceAll(dir, `\`, `\\`) + "/" + strings.TrimSuffix(pattern, "-%a") + ".log"
	}
	return "--output=" + strings.ReplaceAll(dir, "%", "%%") + "/" + pattern + ".log"
}

// shortFlags splits a word such as -HQa1 into the letters that take no value,
// the letter that takes one, and its value.
var shortFlags = regexp.MustCompile(`^-([HOQsvWhV]*)([a-zA-Z]?)(.*)`)

// usableOptions refuses the options of sbatch that would break a submission,
// and drops --quiet, which hides the job's id. Like sbatch, it takes long
// options by any prefix, and short ones run together.
func usableOptions(options []string) (usable []string, err error) {
	if len(options) > 0 && !strings.HasPrefix(options[0], "-") {
		return nil, usage.Errorf("%q is not an option of sbatch, which would take it for the script", options[0])
	}
	for _, option := range options {
		name, _, _ := strings.Cut(option, "=")
		letters := ""
		if parts := shortFlags.FindStringSubmatch(option); parts != nil {
			letters = parts[1] + parts[2]
		}
		is := func(long, short string) bool {
			return len(name) > len("--") && strings.HasPrefix(long, name) || strings.ContainsAny(letters, short)
		}
		switch {
		case is("--array", "a"):
			return nil, usage.Errorf("netpp makes the array itself: in place of sbatch's %s, give --shards and --max-running before the --", name)
		case is("--wait", "W"):
			return nil, usage.Errorf("give --wait before the --, so that it covers both jobs")
		case is("--wrap", ""), is("--test-only", ""), is("--help", "h"), is("--usage", ""), is("--version", "V"):
			return nil, usage.Errorf("sbatch's %s cannot be used here; --print gives the script to submit by hand", name)
		case is("--quiet", "Q"):
			if others := strings.ReplaceAll(letters, "Q", ""); others != "" {
				usable = append(usable, "-"+others+option[1+len(letters):])
			}
		default:
			usable = append(usable, option)
		}
	}
	return usable, nil
}
