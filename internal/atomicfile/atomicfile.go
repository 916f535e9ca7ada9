// Package atomicfile replaces files so that a reader, or a run after a crash,
// finds the old content or the new and never a part.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/natefinch/atomic"
)

// File is the next content of a path, held in a temporary file beside it.
type File struct {
	*bufio.Writer
	path      string
	temporary *os.File
}

// Create starts a replacement for path, making its folder if need be. The
// caller must defer Discard.
func Create(path string) (*File, error) {
	dir := filepath.Dir(path)
	if err := MakeFolder(dir); err != nil {
		return nil, Failure(path, err)
	}
	// os.CreateTemp would hide the file from the group, whatever the umask.
	name := filepath.Join(dir, ".netpp-"+rand.Text()+".tmp")
	temporary, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, Failure(path, err)
	}
	return &File{Writer: bufio.NewWriterSize(temporary, 1<<16), path: path, temporary: temporary}, nil
}

// Commit puts the files in place. All are on disk before the first is moved,
// so a full disk does not leave old files beside new ones.
func Commit(files ...*File) error {
	for _, file := range files {
		if err := file.finish(); err != nil {
			return Failure(file.path, err)
		}
	}
	for _, file := range files {
		if err := atomic.ReplaceFile(file.temporary.Name(), file.path); err != nil {
			return Failure(file.path, err)
		}
		SyncFolder(filepath.Dir(file.path))
	}
	return nil
}

// Sync commits a file to disk, unless its file system has no way to.
func Sync(file *os.File) error {
	const notSupported = syscall.Errno(524) // Linux's internal ENOTSUPP, which some file systems let out
	err := syncFile(file)
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) || errors.Is(err, notSupported) {
		return nil
	}
	return err
}

// SyncFolder commits a folder's list of files to disk. Until then a power cut
// can undo a rename. Windows and some network file systems cannot sync a
// folder, so a failure is ignored.
func SyncFolder(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_ = syncFile(folder)
		_ = folder.Close()
	}
}

// syncFile is a variable so that a test can see what is synced, and when.
var syncFile = (*os.File).Sync

// MakeFolder is os.MkdirAll, and commits each new folder to disk.
func MakeFolder(dir string) error {
	var parents []string
	for path := filepath.Clean(dir); path != filepath.Dir(path); path = filepath.Dir(path) {
		if _, err := os.Stat(path); err == nil {
			break
		}
		parents = append(parents, filepath.Dir(path))
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for _, parent := range parents {
		SyncFolder(parent)
	}
	return nil
}

func (f *File) finish() error {
	if err := f.Flush(); err != nil {
		return err
	}
	if err := Sync(f.temporary); err != nil {
		return err
	}
	return f.temporary.Close()
}

// Discard removes the temporary file. After Commit there is none, and it does nothing.
func (f *File) Discard() {
	_ = f.temporary.Close()
	_ = os.Remove(f.temporary.Name())
}

// Write replaces path with what fill writes.
func Write(path string, fill func(io.Writer) error) error {
	file, err := Create(path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := fill(file); err != nil {
		if failed := file.Flush(); failed != nil {
			return Failure(path, failed)
		}
		return err
	}
	return Commit(file)
}

// WriteBytes replaces path with content.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Failure words a failed write by the path that the user knows, in place of
// the temporary file's.
func Failure(path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkError.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
