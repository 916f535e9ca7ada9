package synthetic

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/trial"
	"github.com/netpp/netpp/model"
)

const study = `
name: small
seed: 5
replicates: 3
grid: {n: [10, 14], K: 2, rho: 0.5, T: 30, dT: [1, 2]}
truth: {preset: ladder-hawkes}
estimators: [online]
`

func studyFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "small.yaml")
	if err := os.WriteFile(path, []byte(study), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// witness keeps the windows that a study gives to an estimator.
type witness struct {
	estimators.Online
	windows *[]events.Window
}

func (w witness) Update(window events.Window) error {
	window.Pairs, window.Times = slices.Clone(window.Pairs), slices.Clone(window.Times)
	*w.windows = append(*w.windows, window)
	return w.Online.Update(window)
}

func TestAStudysReplicateHasTheEventsThatItsRunSees(t *testing.T) {
	path := studyFile(t)
	loaded, err := configs.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	var (
		network *events.Network
		windows []events.Window
	)
	err = loaded.Add("witness", func(p estimators.Problem) (estimators.Online, error) {
		network = p.Network
		inner, err := estimators.NewOnline(p, estimators.OnlineSettings{Schedule: events.Schedule{End: 30, Length: 2}})
		return witness{inner, &windows}, err
	})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := trial.Prepare(t.Context(), loaded, "")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := plan.Run(t.Context(), []int{3}, 2, []int{1}); err != nil {
		t.Fatal(err)
	}
	var want bytes.Buffer
	if err := events.Write(&want, network, slices.Values(windows)); err != nil || want.Len() < 1000 {
		t.Fatalf("the run saw %d bytes of events, with error %v", want.Len(), err)
	}
	for _, s := range []Settings{{Cell: new(3), Replicate: 2}, {Nodes: 14, Replicate: 2}, {Nodes: 14, Replicate: 1}} {
		var got bytes.Buffer
		s.Study = path
		if err := WriteEvents(t.Context(), &got, s); err != nil {
			t.Fatal(err)
		}
		if same := bytes.Equal(got.Bytes(), want.Bytes()); same != (s.Replicate == 2) {
			t.Errorf("%+v gives the events of replicate 2: %v", s, same)
		}
	}
}

func TestTheDefaultIsThePapersDefault(t *testing.T) {
	got, err := Settings{}.simulation()
	if err != nil {
		t.Fatal(err)
	}
	want, err := Settings{Study: "regret", End: 200}.simulation()
	if err != nil {
		t.Fatal(err)
	}
	if got.Nodes != want.Nodes || got.Rho != want.Rho || got.Truth.Spec != want.Truth.Spec ||
		!slices.Equal(got.Truth.Baseline, want.Truth.Baseline) || !slices.Equal(got.Truth.Proportions, want.Truth.Proportions) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestWrongSettingsAreRefused(t *testing.T) {
	path := studyFile(t)
	for want, s := range map[string]Settings{
		"--cell 2  n=14":         {Study: path},
		"no such cell":           {Study: path, Nodes: 11},
		"a study sets":           {Study: path, Seed: new(uint64(1))},
		"nothing to simulate":    {Study: "link-prediction"},
		"needs a study":          {Cell: new(0)},
		"rho must be in":         {Rho: 2},
		"rho must be 1":          {Rho: 0.5, Model: model.DCHawkes},
		"at least K = 4, got 3":  {Nodes: 3, K: 4},
		"got -1":                 {K: -1, Preset: "ladder-poisson"},
		"ladder-poisson":         {Preset: "ladder"},
		"is hawkes, got poisson": {Preset: "ladder-hawkes", Model: model.Poisson},
	} {
		err := WriteEvents(t.Context(), io.Discard, s)
		if _, ok := errors.AsType[*events.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error with %q", err, want)
		}
	}
}

func TestAnInterruptLeavesNoPartialFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	dir := t.TempDir()
	err := WriteFolder(ctx, dir, Settings{})
	if left, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || len(left) > 0 {
		t.Errorf("got %v, and %v was left", err, left)
	}
}
