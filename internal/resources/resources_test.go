package resources

import (
	"strings"
	"testing"
)

func TestSlurmGrants(t *testing.T) {
	original := describeJob
	t.Cleanup(func() { describeJob = original })
	// The variables are as Slurm 22.05 sets them.
	for _, c := range []struct {
		name, variables, job string
		cpus, megabytes      int64
	}{
		{"no job", "", "", 0, 0},
		{"--mem=0", "CPUS_ON_NODE=3 MEM_PER_NODE=0", "", 3, 0},
		{"--exclusive -c 2", "CPUS_ON_NODE=4 CPUS_PER_TASK=2 MEM_PER_CPU=500", "", 4, 2000},
		{"srun -n 4", "CPUS_ON_NODE=8 STEP_TASKS_PER_NODE=4(x2),3 MEM_PER_NODE=800", "", 2, 200},
		{"inherited --mem", "CPUS_ON_NODE=2 MEM_PER_CPU=200 MEM_PER_NODE=100", "MinCPUsNode=1 MinMemoryCPU=200M", 2, 400},
		{"inherited --mem-per-cpu", "CPUS_ON_NODE=1 MEM_PER_CPU=30 MEM_PER_NODE=200", "MinCPUsNode=1 MinMemoryNode=200M", 1, 200},
		{"no controller", "CPUS_ON_NODE=1 MEM_PER_CPU=200 MEM_PER_NODE=3000", "", 1, 200},
	} {
		t.Run(c.name, func(t *testing.T) {
			for variable := range strings.FieldsSeq("CPUS_ON_NODE CPUS_PER_TASK MEM_PER_CPU MEM_PER_NODE STEP_TASKS_PER_NODE " + c.variables) {
				name, value, _ := strings.Cut(variable, "=")
				t.Setenv("SLURM_"+name, value)
			}
			describeJob = func() string { return c.job }
			if cpus, bytes := slurmCPUs(), slurmMemory(); cpus != c.cpus || bytes != c.megabytes<<20 {
				t.Errorf("got %d CPUs and %d MiB, want %d and %d", cpus, bytes>>20, c.cpus, c.megabytes)
			}
			if limit := Memory(); c.megabytes == 200 && limit != (Limit{200 << 20, "the Slurm job"}) {
				t.Errorf("the limit is %v", limit)
			}
		})
	}
}

func TestARefusalNeverShowsTwoEqualNumbers(t *testing.T) {
	limit := Limit{4e9, "the container"}
	if err := limit.Check("reading", 4e9); err != nil {
		t.Error(err)
	}
	for bytes, want := range map[int64]string{
		9e9:     "reading needs about 9.0 GB of memory, but the container allows 4.0 GB",
		4e9 + 1: "reading needs about 4,000,000,001 bytes of memory, but the container allows 4,000,000,000 bytes",
	} {
		if err := limit.Check("reading", bytes); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
