package fitted

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/natefinch/atomic"
)

// WriteFile replaces path with what fill writes, whole or not at all. Unlike
// atomic.WriteFile, it gives a new file the usual permissions.
func WriteFile(path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path+"."+rand.Text()[:8]+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		buffered := bufio.NewWriterSize(file, 1<<16)
		if err = fill(buffered); err == nil {
			err = errors.Join(buffered.Flush(), file.Sync())
		}
		if err = errors.Join(err, file.Close()); err == nil {
			err = atomic.ReplaceFile(file.Name(), path)
		}
		_ = os.Remove(file.Name()) // it is there only after a failure
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}
