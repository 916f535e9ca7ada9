package harness

import (
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"runtime"
	"runtime/debug"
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
	path, err := os.Executable()
	if err != nil {
		return version
	}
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
	}
}
