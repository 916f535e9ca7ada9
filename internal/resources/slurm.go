package resources

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// slurmNumber reads the number that starts one of the variables that Slurm sets
// in a job, or gives 0. Not every cluster enforces its grants through a cgroup.
func slurmNumber(variable string) int64 {
	var number int32
	_, _ = fmt.Sscanf(os.Getenv(variable), "%d", &number)
	return int64(max(number, 0))
}

// slurmTasks is how many processes share the node's grant: one in a batch
// script, and more under srun, which lists them by node as in "4(x2),3".
func slurmTasks() int64 { return max(slurmNumber("SLURM_STEP_TASKS_PER_NODE"), 1) }

// slurmCPUs prefers the CPUs granted to those asked for, which are fewer under --exclusive.
func slurmCPUs() int64 {
	if granted := slurmNumber("SLURM_CPUS_ON_NODE"); granted > 0 {
		return max(granted/slurmTasks(), 1)
	}
	return slurmNumber("SLURM_CPUS_PER_TASK")
}

// slurmMemory returns the bytes granted. Slurm sets one of its two variables,
// and leaves the other as it was in the shell or job that submitted this one.
// If both are set, the controller says which is ours, or else the smaller holds.
func slurmMemory() int64 {
	perNode := slurmNumber("SLURM_MEM_PER_NODE") << 20 / slurmTasks()
	perCPU := slurmNumber("SLURM_MEM_PER_CPU") * slurmCPUs() << 20
	switch {
	case perNode == 0 || perCPU == 0:
		return cmp.Or(perNode, perCPU)
	case strings.Contains(describeJob(), " MinMemoryCPU="):
		return perCPU
	case strings.Contains(describeJob(), " MinMemoryNode="):
		return perNode
	}
	return min(perNode, perCPU)
}

// describeJob returns what the controller knows of this job, or "".
var describeJob = sync.OnceValue(func() string {
	id := os.Getenv("SLURM_JOB_ID")
	if id == "" {
		return ""
	}
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	out, _ := exec.CommandContext(ctx, "scontrol", "show", "job", id).Output()
	return string(out)
})
