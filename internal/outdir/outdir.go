// Package outdir writes a command's output folder, and never replaces or
// deletes a file that the same command did not write.
//
// A command calls [Folder.Claim] before its work, and [Folder.Write] and
// [Folder.Remove] after it. The folder keeps a record of the checksum of each
// file written, so a file that has been edited since counts as the user's.
package outdir

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/netpp/netpp/internal/atomicfile"
	"github.com/netpp/netpp/internal/usage"
)

// Command names the writer of a file. The names are stored in the record.
type Command string

// The commands that write folders.
const (
	Fit      Command = "fit"
	Stream   Command = "stream"
	Simulate Command = "simulate"
	Replay   Command = "replay"
	// Study stands for run, submit, collect, report and paper, which share their folders.
	Study Command = "run"
)

// Folder is an output folder as one command sees it. The names of its files
// are relative to Dir, with forward slashes. It is safe for concurrent use.
type Folder struct {
	Dir     string
	Command Command
}

func (f Folder) path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

// Check returns an input error if any of the named files exists and is not the
// command's own. It writes nothing.
func (f Folder) Check(names ...string) error {
	others, err := f.others(names)
	if err != nil || len(others) == 0 {
		return err
	}
	const shown = 5
	var list []string
	for _, file := range others[:min(shown, len(others))] {
		list = append(list, file.name)
	}
	if len(others) > shown {
		list = append(list, fmt.Sprintf("and %d more", len(others)-shown))
	}
	return usage.Errorf("%s holds files that this command would replace, and that it did not write or that have changed since: %s\n"+
		"Move them, choose another folder with --out, or give --force to replace them", f.Dir, strings.Join(list, ", "))
}

// Claim checks the files that the command may write, and makes the folder.
// With force, the files that Check would refuse are recorded as the command's
// own, so later writes, by any process, may replace them.
func (f Folder) Claim(force bool, names ...string) error {
	if !force {
		if err := f.Check(names...); err != nil {
			return err
		}
	}
	if err := atomicfile.MakeFolder(f.Dir); err != nil {
		return usage.Errorf("cannot make the output folder: %v", err)
	}
	if !force {
		return nil
	}
	others, err := f.others(names)
	if err != nil || len(others) == 0 {
		return err
	}
	return addToRecord(f.Dir, others...)
}

// Write replaces the named file, atomically, with what fill writes.
func (f Folder) Write(name string, fill func(io.Writer) error) error {
	if err := f.Check(name); err != nil {
		return err
	}
	return atomicfile.Write(f.path(name), func(w io.Writer) error {
		sum := sha256.New()
		if err := fill(io.MultiWriter(w, sum)); err != nil {
			return err
		}
		// The record comes before the rename, so no crash leaves a file unrecorded.
		return addToRecord(f.Dir, entry{f.Command, [sha256.Size]byte(sum.Sum(nil)), name})
	})
}

// Remove deletes the named file if it is the command's own.
func (f Folder) Remove(name string) error {
	if f.Check(name) != nil {
		return nil //nolint:nilerr // another's file stays, and that is no fault
	}
	if err := os.Remove(f.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return atomicfile.Failure(f.path(name), err)
	}
	return nil
}

// others returns the named files that exist and are not the command's own.
func (f Folder) others(names []string) (others []entry, err error) {
	if info, err := os.Stat(f.Dir); err == nil && !info.IsDir() {
		return nil, usage.Errorf("%s: not a folder", f.Dir)
	}
	record, err := readRecord(f.Dir)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if f.Command == Study && isStudyState(f.Dir, name) {
			continue
		}
		switch file, err := f.describe(name); {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return nil, usage.Errorf("%v", atomicfile.Failure(f.path(name), err))
		case !strings.Contains(record, file.line()):
			others = append(others, file)
		}
	}
	return others, nil
}
