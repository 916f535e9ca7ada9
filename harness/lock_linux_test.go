package harness

import (
	"io/fs"
	"syscall"
	"testing"
)

func TestAnyFailureOfTheLockCallMeansNoLocks(t *testing.T) {
	for _, code := range []syscall.Errno{524, syscall.ENOLCK, syscall.ENOSYS, syscall.EOPNOTSUPP, syscall.EINVAL} {
		if !lockingFailed(code) {
			t.Errorf("flock's %v is fatal", code)
		}
	}
	if lockingFailed(&fs.PathError{Op: "open", Err: syscall.EACCES}) {
		t.Error("an unwritable folder is taken for one without locks")
	}
}
