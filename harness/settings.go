package harness

import (
	"cmp"
	"io"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/netpp/netpp/harness/datasets"
	"github.com/netpp/netpp/internal/resources"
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
	// the container, Slurm and ulimit allow. It is also the Go runtime's memory limit
	// while a study runs.
	Memory int64
	// Shards, unless 0, splits the study into that many parts, of which only
	// Shard (from 0) is run. The tables are then left to [Collect].
	Shard, Shards int
	// RetryFailed runs again the runs that the folder holds as failed.
	RetryFailed bool
	// Force lets the study replace files in Out that netpp did not write.
	Force bool
	// AllowCommands lets the study run the programs that its estimators name.
	AllowCommands bool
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
	s.Workers = cmp.Or(s.Workers, resources.CPUs())
	if s.Memory == 0 {
		s.Memory = resources.Memory().Bytes
	}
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
