package harness

import (
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/klauspost/cpuid/v2"

	"github.com/netpp/netpp/results"
)

const (
	modulePath  = "github.com/netpp/netpp"
	unversioned = "(devel)"
)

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
	return unversioned
}

// exactVersion tells builds apart. Where the version does not name the code,
// it adds a checksum of the executable.
var exactVersion = sync.OnceValue(func() string {
	version := Version()
	if version != unversioned && !strings.HasSuffix(version, "+dirty") {
		return version
	}
	path, _ := os.Executable() // if it is unknown, Open fails
	file, err := os.Open(path)
	if err != nil {
		return version
	}
	defer file.Close() //nolint:errcheck // only read from
	sum := crc32.NewIEEE()
	if _, err := io.Copy(sum, file); err != nil {
		return version
	}
	return fmt.Sprintf("%s build %08x", version, sum.Sum32())
})

func thisBuild() results.Build {
	return results.Build{
		Version:  exactVersion(),
		Go:       runtime.Version(),
		Platform: runtime.GOOS + "/" + runtime.GOARCH,
		CPU:      cpuid.CPU.BrandName,
		Level:    architectureLevel(),
	}
}

// architectureLevel returns the build's GOAMD64, GOARM64 or the like.
func architectureLevel() (level string) {
	// One variable serves both byte orders: GOPPC64 for ppc64le, GOMIPS for mipsle.
	key := "GO" + strings.ToUpper(strings.TrimSuffix(runtime.GOARCH, "le"))
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == key {
				level = setting.Value
			}
		}
	}
	// At any level, math.Exp on amd64 fuses operations if the processor can.
	if runtime.GOARCH == "amd64" && !cpuid.CPU.Supports(cpuid.AVX, cpuid.FMA3) {
		level += " without FMA"
	}
	return level
}

// warnOfOtherBuilds says how the builds that computed a folder's rows differ from this one.
func warnOfOtherBuilds(log io.Writer, dir string, builds []results.Build) {
	this := thisBuild()
	if other := slices.IndexFunc(builds, func(b results.Build) bool { return b.Version != this.Version }); other >= 0 {
		fmt.Fprintf(log, "warning: %s has rows from netpp %s, and this is %s; they are kept, so use a new folder to compute them afresh\n",
			dir, builds[other].Version, this.Version)
	}
	warnIfMixed(log, dir, append(slices.Clip(builds), this))
}

// warnOfMixedBuilds is for shards that started together, and so did not see each other's builds.
func warnOfMixedBuilds(log io.Writer, dir string) {
	if manifest, err := results.ReadManifest(dir); err == nil {
		warnIfMixed(log, dir, manifest.Builds)
	}
}

func warnIfMixed(log io.Writer, dir string, builds []results.Build) {
	if mixed := results.MixedArchitectures(builds); mixed != "" {
		fmt.Fprintf(log, "warning: %s: %s\n", dir, mixed)
	}
}
