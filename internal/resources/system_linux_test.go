package resources

import (
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func TestTheAddressSpaceLimitCountsWhatIsReserved(t *testing.T) {
	const room = 256 << 20
	var original unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_AS, &original); err != nil {
		t.Fatal(err)
	}
	lowered := unix.Rlimit{Cur: uint64(readSizes("/proc/self/status")["VmSize"] + room), Max: original.Max}
	if err := unix.Setrlimit(unix.RLIMIT_AS, &lowered); err != nil {
		t.Fatal(err)
	}
	limit := Memory()
	if err := unix.Setrlimit(unix.RLIMIT_AS, &original); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(limit.Source, "ulimit -v") || limit.Bytes < room/2 || limit.Bytes > room+heapArena {
		t.Errorf("with %d bytes of addresses left, the limit is %v", room, limit)
	}
}
