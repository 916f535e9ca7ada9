package harness

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/results"
	"github.com/netpp/netpp/results/report"
)

const manifestFile = "manifest.json"

// folder is the path of a results folder. What the harness keeps for itself is
// in its journal/: the segments, the locks, and the two files named here.
type folder string

const (
	layoutFile = "layout.json"
	// collectedFile is there only while the tables show the journal as it is.
	collectedFile = "collected"
)

func (f folder) journal() string        { return filepath.Join(string(f), "journal") }
func (f folder) own(name string) string { return filepath.Join(f.journal(), name) }

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// unwritable words a failure to write in the folder.
func (f folder) unwritable(err error) error {
	return fmt.Errorf("cannot write in %s: %w\nWhat was saved is kept, and the same command goes on from there", f, err)
}

func (f folder) readLayout() (*layout, error) {
	path := f.own(layoutFile)
	content, err := os.ReadFile(path)
	var l layout
	if err != nil || json.Unmarshal(content, &l) != nil || !l.valid() {
		return nil, &events.InputError{File: path, Cause: "missing or damaged: running the study in this folder again restores it"}
	}
	l.nameSeries()
	return &l, nil
}

// merge returns the manifest that the folder would have with this study in it,
// and the one it has, if any. It refuses a study that does not belong there.
func (f folder) merge(manifest results.Manifest) (merged, stored *results.Manifest, err error) {
	manifest.FormatVersion = results.FormatVersion
	stored, err = results.ReadManifest(string(f))
	if errors.Is(err, fs.ErrNotExist) {
		return &manifest, nil, f.checkUnused()
	}
	if err != nil {
		return nil, nil, err
	}
	if stored.Name != manifest.Name {
		return nil, nil, usage.Errorf("%s holds the study %q, not %q: choose another folder with --out", f, stored.Name, manifest.Name)
	}
	if changes := configs.Changes(stored.Settings, manifest.Settings); len(changes) > 0 {
		return nil, nil, usage.Errorf("%s was run with other settings, so its rows cannot be mixed with new ones:\n  %s\n"+
			"Choose another folder with --out, undo the change, or delete the folder. "+
			"A changed estimator can also go beside the old one, under a new label", f, strings.Join(changes, "\n  "))
	}
	// What has left the study keeps its rows in the journal, and so its settings here.
	settings := map[string]string{}
	maps.Copy(settings, stored.Settings)
	maps.Copy(settings, manifest.Settings)
	manifest.Settings, manifest.Builds = settings, stored.Builds
	for _, old := range stored.Inputs {
		if !slices.ContainsFunc(manifest.Inputs, func(in results.Input) bool { return in.Dataset == old.Dataset }) {
			manifest.Inputs = append(slices.Clip(manifest.Inputs), old)
		}
	}
	return &manifest, stored, nil
}

func (f folder) files() outdir.Folder { return outdir.Folder{Dir: string(f), Command: outdir.Study} }

// filesOf names what a study may write, its journal aside.
func filesOf(manifest results.Manifest) []string {
	return append([]string{manifestFile, "study.yaml", "runs.parquet", "traces.parquet", "summary.parquet"}, report.Files(&manifest)...)
}

// preview is merge before the folder is claimed. Unless forced, it refuses to
// replace files that netpp did not write.
func (f folder) preview(manifest results.Manifest, force bool) (*results.Manifest, error) {
	if force && f.files().Check(manifestFile) != nil {
		return &manifest, f.files().Check()
	}
	if err := f.files().Check(filesOf(manifest)...); err != nil && !force {
		return nil, err
	}
	merged, _, err := f.merge(manifest)
	return merged, err
}

// claimFiles takes over, if forced, the files that netpp did not write. Otherwise it refuses them.
func (f folder) claimFiles(manifest results.Manifest, force bool) error {
	if !force {
		return f.files().Check(filesOf(manifest)...) // the lock makes the folder
	}
	if f.files().Check(manifestFile) != nil {
		if err := os.Remove(filepath.Join(string(f), manifestFile)); err != nil {
			return f.unwritable(err)
		}
	}
	return f.files().Claim(force, filesOf(manifest)...)
}

// checkUnused guards the rows of a folder that has no manifest.
func (f folder) checkUnused() error {
	// The layout comes after the manifest, which another shard may have just written.
	if exists(f.own(layoutFile)) {
		if _, err := results.ReadManifest(string(f)); err != nil {
			return usage.Errorf("%s has lost its manifest.json, so the settings of its rows are unknown: restore it, or choose another folder with --out", f)
		}
	}
	return nil
}

// admit makes a study the folder's current one. The build is recorded if it is
// going to compute rows.
func (f folder) admit(ctx context.Context, manifest results.Manifest, l *layout, computes bool) error {
	release, err := f.lockManifest(ctx)
	if err != nil {
		return err
	}
	defer release()
	merged, stored, err := f.merge(manifest)
	if err != nil {
		return err
	}
	if build := thisBuild(); computes && !slices.Contains(merged.Builds, build) {
		merged.Builds = append(slices.Clip(merged.Builds), build)
	}
	// A thousand shards that start together should not each write the same files.
	content := encoded(l)
	old, _ := os.ReadFile(f.own(layoutFile))
	sameLayout := bytes.Equal(old, content)
	sameManifest := bytes.Equal(encoded(merged), encoded(stored)) && exists(filepath.Join(string(f), "study.yaml"))
	if computes || !sameLayout || !sameManifest {
		if err := os.Remove(f.own(collectedFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return f.unwritable(err)
		}
	}
	if !sameManifest {
		if err := results.WriteManifest(string(f), merged); err != nil {
			return err
		}
	}
	if sameLayout {
		return nil
	}
	return results.WriteFile(f.own(layoutFile), func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// encoded is the JSON of a value whose numbers are all finite.
func encoded(value any) []byte {
	content, err := json.Marshal(value)
	if err != nil {
		panic(err) // configs and trial let no other number through
	}
	return content
}
