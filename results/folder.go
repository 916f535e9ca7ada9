package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/atomicfile"
	"github.com/netpp/netpp/results/internal/table"
)

// FormatVersion is carried by the manifest and by each table. Files of a later
// version are refused. Adding a column does not change it.
const FormatVersion = table.Version

const (
	manifestFile = "manifest.json"
	studyFile    = "study.yaml"
)

// ReadManifest reads the manifest of a results folder. Its errors are
// *events.InputError, and match fs.ErrNotExist only if there is no manifest,
// so that a damaged folder is never taken for a new one.
func ReadManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestFile)
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, table.Missing(dir, "not a results folder: it has no "+manifestFile)
	}
	if err != nil {
		return nil, &events.InputError{Cause: err.Error()}
	}
	var manifest Manifest
	err = json.Unmarshal(content, &manifest)
	// A later format may give a field another type. Its version is still decoded.
	if err != nil && manifest.FormatVersion <= FormatVersion {
		return nil, &events.InputError{File: path, Cause: fmt.Sprintf("the manifest is damaged (%v)", err)}
	}
	if err := table.CheckVersion(path, manifest.FormatVersion); err != nil {
		return nil, err
	}
	return &manifest, nil
}

// WriteManifest sets m.FormatVersion and writes manifest.json and study.yaml,
// making dir if need be.
func WriteManifest(dir string, m *Manifest) error {
	m.FormatVersion = FormatVersion
	path := filepath.Join(dir, manifestFile)
	content, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return atomicfile.Failure(path, err)
	}
	// The manifest goes last, as it is what marks a results folder.
	if err := atomicfile.WriteBytes(filepath.Join(dir, studyFile), []byte(m.Study)); err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, append(content, '\n'))
}

// WriteFile replaces path with what fill writes, making its folder if need be.
// After an error or a crash, the file holds the old content or the new.
func WriteFile(path string, fill func(io.Writer) error) error {
	return atomicfile.Write(path, fill)
}
