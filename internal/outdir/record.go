package outdir

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/netpp/netpp/internal/atomicfile"
	"github.com/netpp/netpp/internal/usage"
)

// recordFile has a line for each version of each file that netpp has written
// in the folder: the command, the SHA-256 of the content, and the quoted name.
// Lines are only appended, so processes need no lock, and a line cut short by
// a crash matches no file.
const recordFile = ".netpp.files"

// entry is a line of the record.
type entry struct {
	command Command
	sum     [sha256.Size]byte
	name    string
}

func (e entry) line() string { return fmt.Sprintf("%s %x %q\n", e.command, e.sum, e.name) }

// describe returns the entry that the named file would have if the command had
// written it. A link stands for itself, as replacing it leaves its target alone.
func (f Folder) describe(name string) (entry, error) {
	path, described := f.path(name), entry{command: f.Command, name: name}
	info, err := os.Lstat(path)
	switch {
	case err != nil:
		return described, err
	case info.Mode()&fs.ModeSymlink != 0:
		target, err := os.Readlink(path)
		described.sum = sha256.Sum256([]byte("link to " + target))
		return described, err
	case !info.Mode().IsRegular():
		return described, errors.New("it is not a regular file")
	}
	file, err := os.Open(path)
	if err != nil {
		return described, err
	}
	defer file.Close() //nolint:errcheck // only read from
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	described.sum = [sha256.Size]byte(sum.Sum(nil))
	return described, err
}

// recording keeps this process's readers from seeing a record that is half made.
var recording sync.Mutex

// readRecord returns the folder's record or, if it has none, the one that its files imply.
func readRecord(dir string) (string, error) {
	recording.Lock()
	defer recording.Unlock()
	content, err := os.ReadFile(filepath.Join(dir, recordFile))
	switch {
	case len(content) == 0 && (err == nil || errors.Is(err, fs.ErrNotExist)):
		return inferRecord(dir), nil
	case err != nil:
		return "", usage.Errorf("cannot use the output folder: %v", err)
	}
	return string(content), nil
}

func addToRecord(dir string, entries ...entry) error {
	recording.Lock()
	defer recording.Unlock()
	path := filepath.Join(dir, recordFile)
	stored, _ := os.ReadFile(path) // if it cannot be read, opening it below says why
	var lines string
	if len(stored) == 0 {
		lines = inferRecord(dir)
	}
	for _, e := range entries {
		if !strings.Contains(string(stored), e.line()) {
			lines += e.line()
		}
	}
	if lines == "" {
		return nil
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err == nil {
		_, err = file.WriteString(lines)
		err = cmp.Or(err, atomicfile.Sync(file), file.Close())
	}
	if err != nil {
		return atomicfile.Failure(path, err)
	}
	return nil
}
