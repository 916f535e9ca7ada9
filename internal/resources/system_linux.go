package resources

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"

	"golang.org/x/sys/unix"
)

// heapArena is the step by which Go's heap takes address space.
const heapArena = 64 << 20

// systemLimits returns the limits that only Linux reports.
func systemLimits() (limits []Limit) {
	process, machine := readSizes("/proc/self/status"), readSizes("/proc/meminfo")
	if free := machine["MemAvailable"]; free > 0 {
		limits = append(limits, Limit{free + machine["SwapFree"] + process["RssAnon"], "the machine's free memory"})
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	for _, ulimit := range []struct {
		resource     int
		used, source string
	}{
		{unix.RLIMIT_AS, "VmSize", "the address-space limit (ulimit -v)"},
		{unix.RLIMIT_DATA, "VmData", "the data limit (ulimit -d)"},
	} {
		var limit unix.Rlimit
		if unix.Getrlimit(ulimit.resource, &limit) != nil || limit.Cur > math.MaxInt64 {
			continue
		}
		// The runtime reserves over a gigabyte of addresses that never hold data.
		reserved := process[ulimit.used] - int64(stats.HeapSys)
		limits = append(limits, Limit{max(int64(limit.Cur)-reserved, heapArena), ulimit.source})
	}
	return limits
}

// readSizes reads the lines "Name: 123 kB" of a file of /proc, as bytes.
func readSizes(path string) map[string]int64 {
	content, _ := os.ReadFile(path) // without /proc, every size is 0
	sizes := map[string]int64{}
	for line := range strings.Lines(string(content)) {
		name, size, _ := strings.Cut(line, ":")
		var kilobytes int64
		if _, err := fmt.Sscanf(size, "%d kB", &kilobytes); err == nil {
			sizes[name] = kilobytes << 10
		}
	}
	return sizes
}
