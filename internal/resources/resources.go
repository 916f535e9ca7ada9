// Package resources says how much memory and how many CPUs this process may use.
package resources

import (
	"cmp"
	"fmt"
	"math"
	"runtime"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"
)

// Limit is an amount of memory that the process may hold in all.
type Limit struct {
	Bytes int64
	// Source names what sets the limit, such as "the container".
	Source string
}

// Memory returns the least of the limits set by the machine's free memory, the
// cgroup, the Slurm job and ulimit. It reads a few files, so keep its result.
func Memory() Limit {
	least := Limit{math.MaxInt64, "the machine"}
	cgroup, _ := memlimit.FromCgroup() // 0 if there is none
	installed, _ := memlimit.FromSystem()
	for _, limit := range append(systemLimits(),
		Limit{int64(installed), "the machine"}, Limit{int64(cgroup), "the container"}, Limit{slurmMemory(), "the Slurm job"}) {
		if limit.Bytes > 0 && limit.Bytes < least.Bytes {
			least = limit
		}
	}
	return least
}

// Check returns an error if the work, such as "reading 9,000,000 events",
// needs more bytes than the limit.
func (l Limit) Check(work string, bytes int64) error {
	if bytes <= l.Bytes {
		return nil
	}
	need, have := humanize.Bytes(uint64(bytes)), humanize.Bytes(uint64(l.Bytes))
	if need == have {
		need, have = humanize.Comma(bytes)+" bytes", humanize.Comma(l.Bytes)+" bytes"
	}
	return fmt.Errorf("%s needs about %s of memory, but %s allows %s", work, need, l.Source, have)
}

// CPUs returns how many CPUs the machine, the cgroup and the Slurm job allow.
func CPUs() int {
	return int(min(int64(runtime.GOMAXPROCS(0)), cmp.Or(slurmCPUs(), math.MaxInt32)))
}
