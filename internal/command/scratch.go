package command

import (
	"cmp"
	"crypto/rand"
	"os"
	"path/filepath"
)

// scratch is the private folder of one job.
type scratch struct {
	root string
	// files is the program's last argument, and temporary its TMPDIR.
	files, temporary string
	guard            *guard
}

func newScratch() (*scratch, error) {
	root, err := filepath.Abs(filepath.Join(os.TempDir(), "netpp-"+rand.Text()))
	if err != nil {
		return nil, err
	}
	s := &scratch{root: root, files: filepath.Join(root, "files"), temporary: filepath.Join(root, "tmp")}
	// The guard starts first, so the folder is never without one.
	if s.guard, err = startGuard(root); err != nil {
		return nil, err
	}
	if err := cmp.Or(os.Mkdir(root, 0o700), os.Mkdir(s.files, 0o700), os.Mkdir(s.temporary, 0o700)); err != nil {
		s.remove()
		return nil, err
	}
	return s, nil
}

func (s *scratch) remove() {
	_ = os.RemoveAll(s.root) // the guard tries harder
	s.guard.stop()
}
