package harness

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/harness/internal/trial"
	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/results/report"
)

// paperBytesPerWorker keeps the paper within a laptop's memory by default.
const paperBytesPerWorker = 1900e6

// PaperSettings control [Paper]. The zero value is the default.
type PaperSettings struct {
	// Settings are those of [Run], without shards. Out holds a folder for each
	// study, and is netpp-results/paper or netpp-results/paper-quick if empty.
	Settings
	// Only names the studies to run; empty means all of the paper's. The page opens with them, in this order.
	Only []string
	// Quick runs the reduced version of each study.
	Quick bool
	// Replicates, unless 0, replaces each study's number of replicates.
	Replicates int
}

// Paper runs the paper's studies as [Run] does, and returns the path of the
// index.html that shows them all. A study whose data files are missing is
// skipped, with a warning that says how to get them. If a study ends with a fault,
// such as [ErrFailedRuns], the others go on and the page is returned with the error.
func Paper(ctx context.Context, paper PaperSettings) (page string, err error) {
	name := "paper"
	if paper.Quick {
		name += "-quick"
	}
	settings, err := paper.resolve(name)
	if err != nil {
		return "", err
	}
	if settings.Shards > 0 {
		return "", usage.Errorf("the paper cannot be split into shards, but each of its studies can")
	}
	studies, err := paper.studies()
	if err != nil {
		return "", err
	}
	session := &session{name: "paper", settings: settings}
	if paper.Memory == 0 {
		session.settings.Memory = min(settings.Memory, paperBytesPerWorker*int64(max(settings.Workers, 2)))
	}
	var missing error
	skipped, shared := map[string]string{}, new(sharedRuns)
	// Studies with traces come first, since the others can take rows from them.
	for _, study := range slices.Concat(withTraces(studies, true), withTraces(studies, false)) {
		own := settings
		own.Out = filepath.Join(settings.Out, study.Name())
		switch s, err := newSweep(ctx, study, own); {
		case errors.Is(err, trial.ErrNoData):
			missing, skipped[study.Name()] = err, "A data file was not found: "+fetchAdvice+"."
		case err != nil:
			return "", err
		default:
			shared.join(study, s)
			session.sweeps = append(session.sweeps, s)
		}
	}
	if len(session.sweeps) == 0 {
		return "", missing
	}
	if err := (outdir.Folder{Dir: settings.Out, Command: outdir.Study}).Claim(settings.Force, report.IndexFile); err != nil {
		return "", err
	}
	if err := session.begin(ctx); err != nil {
		return "", err
	}
	if err := session.run(ctx); err != nil {
		return "", err
	}
	for _, study := range slices.Sorted(maps.Keys(skipped)) {
		fmt.Fprintf(settings.Log, "warning: %s was skipped. %s\n", study, skipped[study])
	}
	if err := report.WriteIndex(settings.Out, paperIndex(settings.Out, paper.Only, skipped)); err != nil {
		return "", err
	}
	for _, s := range session.sweeps {
		err = errors.Join(err, s.err())
	}
	return filepath.Join(settings.Out, "index.html"), err
}

func withTraces(studies []*configs.Study, wanted bool) []*configs.Study {
	return slices.DeleteFunc(slices.Clone(studies), func(s *configs.Study) bool { return hasTraces(s) != wanted })
}

func paperNames() (names []string) {
	for _, builtin := range configs.Builtins() {
		if builtin.Paper {
			names = append(names, builtin.Name)
		}
	}
	return names
}

func (p PaperSettings) studies() (studies []*configs.Study, err error) {
	names := paperNames()
	for _, name := range p.Only {
		if !slices.Contains(names, name) {
			return nil, usage.Errorf("the paper has no study %q; it has %s", name, strings.Join(names, ", "))
		}
	}
	for _, name := range names {
		if len(p.Only) > 0 && !slices.Contains(p.Only, name) {
			continue
		}
		study, err := configs.Load(name)
		if err == nil && p.Quick {
			study = study.Quick()
		}
		if err == nil && p.Replicates != 0 {
			err = study.SetReplicates(p.Replicates)
		}
		if err != nil {
			return nil, err
		}
		studies = append(studies, study)
	}
	return studies, nil
}

// paperIndex lists every finished study in dir, whichever call ran it, with those that were asked for first.
func paperIndex(dir string, asked []string, skipped map[string]string) report.Index {
	index := report.Index{Title: "Online Estimation and Community Detection of Network Point Processes for Event Streams"}
	names := slices.Concat(asked, paperNames())
	for at, name := range names {
		switch {
		case slices.Index(names, name) < at:
		case exists(folder(filepath.Join(dir, name)).own(collectedFile)):
			index.Studies = append(index.Studies, name)
		case skipped[name] != "":
			index.Skipped = append(index.Skipped, report.Skipped{Study: name, Reason: skipped[name]})
		default:
			index.Pending = append(index.Pending, name)
		}
	}
	return index
}
