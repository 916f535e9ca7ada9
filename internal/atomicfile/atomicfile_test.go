package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestFoldersAreSyncedAfterTheRename(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "new")
	path := filepath.Join(dir, "table.csv")
	var before, after []string
	syncFile = func(file *os.File) error {
		if _, err := os.Stat(path); err == nil {
			after = append(after, file.Name())
		} else {
			before = append(before, file.Name())
		}
		return file.Sync()
	}
	t.Cleanup(func() { syncFile = (*os.File).Sync })
	if err := WriteBytes(path, []byte("x")); err != nil {
		t.Fatal(err)
	}
	if len(before) != 2 || before[0] != root || filepath.Dir(before[1]) != dir || !slices.Equal(after, []string{dir}) {
		t.Errorf("synced %q before the rename and %q after; want the parent and the content, then the folder", before, after)
	}
}

func TestAFailedWriteLeavesTheOldFileAlone(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "table.csv")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	failure := errors.New("out of rows")
	err := Write(path, func(w io.Writer) error {
		_, _ = io.WriteString(w, "new")
		return failure
	})
	content, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(dir)
	if !errors.Is(err, failure) || string(content) != "old" || len(entries) != 1 {
		t.Errorf("got %v, the content %q and %d files", err, content, len(entries))
	}
}
