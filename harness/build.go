package harness

import (
	"runtime"
	"runtime/debug"

	"github.com/klauspost/cpuid/v2"

	"github.com/netpp/netpp/results"
)

const modulePath = "github.com/netpp/netpp"

// Version returns the version of netpp in this program, as the Go tool
// recorded it: a tag, a commit's pseudo-version, or "(devel)".
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == modulePath && module.Version != "" {
				return module.Version
			}
		}
	}
	return "(devel)"
}

func thisBuild() results.Build {
	return results.Build{
		Version:  Version(),
		Go:       runtime.Version(),
		Platform: runtime.GOOS + "/" + runtime.GOARCH,
		CPU:      cpuid.CPU.BrandName,
	}
}
