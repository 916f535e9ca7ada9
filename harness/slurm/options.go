package slurm

import (
	"regexp"
	"strings"

	"github.com/netpp/netpp/internal/usage"
)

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
