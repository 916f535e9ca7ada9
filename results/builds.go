package results

import (
	"slices"
	"strings"
)

// MixedArchitectures returns a warning if the builds round numbers differently,
// and otherwise "". The compiler fuses multiplication and addition on some
// architectures and levels, and a fit can amplify that last-bit difference.
func MixedArchitectures(builds []Build) string {
	var found []string
	for _, build := range builds {
		name := strings.TrimSpace(build.architecture() + " " + build.Level)
		// A build whose level was not recorded may have had any of its architecture's.
		mayBeKnown := build.Level == "" && slices.ContainsFunc(builds, func(other Build) bool {
			return other.Level != "" && other.architecture() == build.architecture()
		})
		if !mayBeKnown && !slices.Contains(found, name) {
			found = append(found, name)
		}
	}
	if len(found) < 2 {
		return ""
	}
	return "The builds of this folder are for different architectures or levels (" + strings.Join(found, "; ") +
		"), which round differently. Every row is valid, but only the same kind of build reproduces it exactly."
}

func (b Build) architecture() string {
	_, architecture, _ := strings.Cut(b.Platform, "/")
	return architecture
}
