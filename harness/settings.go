package harness

import (
	"cmp"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"unicode"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/netpp/netpp/harness/datasets"
	"github.com/netpp/netpp/internal/usage"
)

// The limits are far above real use.
const (
	maxWorkers = 4096
	maxShards  = 100_000
)

// Settings say where and how a study is run. No result depends on them, timings
// aside. The zero value is the default.
type Settings struct {
	// Out is the results folder; empty means netpp-results/NAME.
	Out string
	// Data is the folder of data files; empty means $NETPP_DATA, or else the
	// user's cache.
	Data string
	// Workers is how many replicates run at once; 0 means one for each CPU that
	// the machine, the container and Slurm allow.
	Workers int
	// Memory is the bytes that the process may use; 0 means what the machine,
	// the container and Slurm allow. It is also the Go runtime's memory limit
	// while a study runs.
	Memory int64
	// Shards, unless 0, splits the study into that many parts, of which only
	// Shard (from 0) is run. The tables are then left to [Collect].
	Shard, Shards int
	// RetryFailed runs again the runs that the folder holds as failed.
	RetryFailed bool
	// Log receives progress and warnings; nil discards them.
	Log io.Writer
}

// resolve checks the settings and fills in their defaults.
func (s Settings) resolve(name string) (Settings, error) {
	switch {
	case s.Workers < 0 || s.Workers > maxWorkers:
		return s, usage.Errorf("workers must be from 1 to %d, got %d", maxWorkers, s.Workers)
	case s.Memory < 0:
		return s, usage.Errorf("memory must be positive, got %d", s.Memory)
	case s.Shards < 0 || s.Shards > maxShards:
		return s, usage.Errorf("shards must be from 1 to %d, got %d", maxShards, s.Shards)
	case s.Shard < 0 || s.Shard >= max(s.Shards, 1):
		return s, usage.Errorf("there is no shard %d of %d: shards count from 0", s.Shard, s.Shards)
	}
	s.Out = cmp.Or(s.Out, filepath.Join("netpp-results", folderName(name)))
	s.Data = datasets.Dir(s.Data)
	s.Workers = cmp.Or(s.Workers, allowedCPUs())
	s.Memory = cmp.Or(s.Memory, allowedMemory())
	s.Log = cmp.Or(s.Log, io.Discard)
	return s, nil
}

// folderName makes any study's name into one plain file name.
func folderName(name string) string {
	plain := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '.' {
			return r
		}
		return '-'
	}, name)
	return cmp.Or(strings.Trim(plain, "-."), "study")
}

// granted reads a number that Slurm sets in a job, or 0. Not every cluster
// enforces its grants through a cgroup.
func granted(variable string) int64 {
	number, _ := strconv.ParseInt(os.Getenv(variable), 10, 32)
	return max(number, 0)
}

func grantedCPUs() int64 {
	return cmp.Or(granted("SLURM_CPUS_PER_TASK"), granted("SLURM_CPUS_ON_NODE"))
}

func allowedCPUs() int {
	return min(runtime.GOMAXPROCS(0), int(cmp.Or(grantedCPUs(), maxWorkers)))
}

func allowedMemory() int64 {
	megabytes := cmp.Or(granted("SLURM_MEM_PER_NODE"), granted("SLURM_MEM_PER_CPU")*grantedCPUs())
	allowed := uint64(cmp.Or(megabytes<<20, math.MaxInt64))
	for _, provider := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if limit, err := provider(); err == nil && limit > 0 {
			allowed = min(allowed, limit)
		}
	}
	return int64(allowed)
}
