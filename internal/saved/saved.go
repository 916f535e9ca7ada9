// Package saved keeps, in the folder of a fit, all that is needed to go on from
// its end: the estimate, the network, the names and the excitation still pending.
// Forecasts and draws start from a [Fit] that [Read] returns.
package saved

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/usage"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
	"gonum.org/v1/gonum/floats"
)

// File is the name of the saved fit in its folder.
const File = "fit.state"

// Fit is an estimate at the end of its events.
type Fit struct {
	Estimate *model.Estimate
	Network  *events.Network
	Names    []string
	// End is the time observed, in the unit of the rates, and Events the number of events in it.
	End    float64
	Events int64
	// Levels are the [model.Levels] at the end.
	Levels [][]float64

	// [Read] sets the rest. Checksum changes whenever the fit does. Notes say what the folder lacks.
	Checksum string
	Notes    []string
	// known is the time up to which Levels and the network's pairs hold the events: End, or 0 if they were not saved.
	known float64
}

// IsFolder reports whether a path is a folder that holds a fit.
func IsFolder(path string) bool {
	_, state := os.Stat(filepath.Join(path, File))
	_, summary := os.Stat(filepath.Join(path, summaryFile))
	return state == nil || summary == nil
}

// Read opens the folder that fit or stream wrote. Its errors are input errors.
func Read(dir string) (*Fit, error) {
	if !IsFolder(dir) {
		return nil, usage.Errorf("%s is not the folder of a fit; make one with: netpp fit FILE --out DIR", dir)
	}
	path := filepath.Join(dir, File)
	f, err := readState(path)
	if errors.Is(err, fs.ErrNotExist) {
		path = dir
		f, err = readTables(dir)
	} else if err == nil {
		err = f.checkSummary(dir)
	}
	if err == nil {
		err = f.check()
	}
	if err != nil {
		return nil, usage.Errorf("%s: %v", path, err)
	}
	return f, nil
}

// check reports parts that do not belong together.
func (f *Fit) check() error {
	e, net := f.Estimate, f.Network
	if branching := f.branching(); branching >= 1 {
		return fmt.Errorf("the fit would explode: an event brings %g more on average, and that must be below 1", branching)
	}
	if err := errors.Join(net.Check(0), e.Check(net.Nodes), e.CheckTerms(net)); err != nil {
		return err
	}
	valid := func(values []float64, count int) bool {
		return len(values) == count && (count == 0 || floats.Min(values) >= 0 && floats.Sum(values) <= math.MaxFloat64)
	}
	whole := net.Nodes >= 2 && valid(e.Membership, net.Nodes*e.K) && valid([]float64{f.End}, 1) && net.Bipartite == (e.SenderK > 0) &&
		(f.Levels == nil || len(f.Levels) == len(e.Rungs()))
	for _, levels := range f.Levels {
		whole = whole && valid(levels, net.Pairs())
	}
	switch {
	case !whole:
		return errors.New("it is damaged: its memberships, its pairs or its span do not suit its model")
	case f.End == 0:
		return errors.New("the fit spans no time, so its rates mean nothing")
	}
	return nil
}

// longest is the most times its own span that a fit is carried forward.
const longest = 10_000

// checkSpan refuses a length of time that cannot be worked through. Name is how the user gave it.
func (f *Fit) checkSpan(name string, length float64) error {
	switch e := f.Estimate; {
	case !(length >= 1e-12*f.End && length <= longest*f.End):
		return usage.Errorf("%s must be from %.3g to %.3g, in the unit of the fit, whose own span is %g; got %g", name, 1e-12*f.End, longest*f.End, f.End, length)
	case e.Steps > 1 && (f.End+length)/e.StepLength > events.MaxWindows:
		return usage.Errorf("the fit and %s together must hold at most %d steps, got %.0f", name, events.MaxWindows, math.Ceil((f.End+length)/e.StepLength))
	}
	return nil
}

// Forecast returns the expected events in the horizon after the end.
func (f *Fit) Forecast(horizon float64) (*model.Forecast, error) {
	if err := f.checkSpan("--horizon", horizon); err != nil {
		return nil, err
	}
	return model.NewForecast(f.Network, f.Estimate, f.Levels, f.known, f.End, f.End+horizon), nil
}

// Simulation returns the settings that draw a stream like the fit's, from time 0
// and without a past. A length of 0 stands for the fit's own span. The caller sets the seed.
func (f *Fit) Simulation(length float64) (simulate.Settings, error) {
	return f.settings(length, func(length float64) simulate.Settings { return simulate.Like(f.Network, f.Estimate, f.known, length) })
}

// Continuation is [Fit.Simulation] for the time after the end.
func (f *Fit) Continuation(length float64) (simulate.Settings, error) {
	if f.known < f.End {
		return simulate.Settings{}, usage.Errorf("the folder lacks the history of its fit, so a draw cannot go on from its end: fit again to save it")
	}
	return f.settings(length, func(length float64) simulate.Settings {
		return simulate.Continue(f.Network, f.Estimate, f.Levels, f.End, f.End+length)
	})
}

// explosive is how many times the observed rate of events a draw may have. A fit that
// is near-critical stays finite, but its rate can grow a thousandfold.
const explosive = 100

func (f *Fit) settings(length float64, over func(length float64) simulate.Settings) (simulate.Settings, error) {
	if length == 0 {
		length = f.End
	}
	if err := f.checkSpan("T", length); err != nil {
		return simulate.Settings{}, err
	}
	s := over(length)
	if err := s.Check(); err != nil {
		return s, usage.Errorf("%v", err)
	}
	// A burst can fill a short draw, so it is allowed what a whole span is.
	if allowed := explosive * float64(max(f.Events, 1)) * max(length/f.End, 1); !(s.Events() <= allowed) {
		return s, usage.Errorf("the fit would explode: an event brings up to %.4g more, so a time of %g would have about %.3g events, "+
			"over %d times as many as at the rate of the data; draw a shorter time", f.branching(), length, s.Events(), explosive)
	}
	return s, nil
}

// Caution says where the draws of a [Fit.Simulation] are much smaller or larger than the data. It is empty otherwise.
func (f *Fit) Caution(s simulate.Settings) string {
	const unlike = 2 // a factor in the rate of events
	atDataRate := float64(f.Events) * s.End / f.End
	if ratio := s.Events() / atDataRate; ratio > 1.0/unlike && ratio < unlike {
		return ""
	}
	return fmt.Sprintf("draws from this fit have %.0f events on average, where the rate of the data gives %.0f. An event brings up to %.3f more, so "+
		"the fit's rate depends much on the past, and a draw starts without one. netpp simulate --continue starts from the fit's own past",
		s.Events(), atDataRate, f.branching())
}

// branching returns the largest number of events that one event brings directly.
func (f *Fit) branching() float64 {
	if e := f.Estimate; len(e.Excitation) > 0 {
		return floats.Max(e.Excitation)
	}
	total := 0.0
	for _, rung := range f.Estimate.Ladder {
		total += rung.Total()
	}
	return total
}
