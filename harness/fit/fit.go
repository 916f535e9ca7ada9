// Package fit fits one event file, as the command "netpp fit" does.
//
// [File] reads the events, runs an estimator, and works out what a user needs
// to judge the answer: standard errors from the observed information,
// time-rescaled residuals and, if asked, the likelihood of a held-out period.
// Communities are numbered from 0 in every output.
package fit

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/bad"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/harness/internal/forecast"
	"github.com/netpp/netpp/model"
)

// periods is the number of stretches in which observed and fitted counts are compared.
const periods = 100

// Result is a fitted file.
type Result struct{ fit *fitted.Fit }

// Names returns the nodes' names, in the order of the estimate.
func (r *Result) Names() []string { return r.fit.Names }

// Estimate returns the fitted model.
func (r *Result) Estimate() *model.Estimate { return r.fit.Estimate }

// WriteJSON prints the result as one object, the content of fit.json.
func (r *Result) WriteJSON(w io.Writer) error { return fitted.WriteJSON(w, r.fit) }

// WriteSummary prints the result for a person to read.
func (r *Result) WriteSummary(w io.Writer) error { return r.fit.WriteSummary(w) }

// File fits the event file at path, or standard input for "-". Wrong settings
// and bad files give an [*events.InputError].
func File(ctx context.Context, path string, s Settings) (*Result, error) {
	if err := s.resolve(); err != nil {
		return nil, err
	}
	file, err := s.read(path)
	if err != nil {
		return nil, err
	}
	if path == "-" {
		path = "standard input"
	}
	notes := []string{}
	note := func(texts ...string) {
		notes = append(notes, texts...)
		for _, text := range texts {
			if s.Note != nil {
				s.Note(text)
			}
		}
	}
	note(file.Notes...)
	train := &file.Log
	var split *forecast.Split
	if s.TestFrom != "" {
		if split, err = holdOut(path, file, s.TestFrom); err != nil {
			return nil, err
		}
		train = split.Train
	}
	note(s.cautions()...)
	if err := s.suit(path, train); err != nil {
		return nil, err
	}
	if s.Out != "" {
		if err := fitted.MakeFolder(s.Out); err != nil {
			return nil, err
		}
	}
	began := time.Now()
	result, err := s.estimate(ctx, train)
	if err != nil {
		return nil, fmt.Errorf("fitting %s: %w", path, err)
	}
	seconds := time.Since(began).Seconds()
	if result.Stop == estimators.IterationLimit {
		note(fmt.Sprintf("the fit stopped at its limit of %d iterations, with the ELBO still rising", result.Iterations))
	}
	note(fitted.Cautions(result.Estimate)...)
	f := fitted.New(result.Estimate, file.Network, file.Names, file.Clock, file.End)
	f.File, f.Method, f.Seed, f.Events, f.Notes = path, s.Method, s.Seed, int64(len(file.Times)), notes
	f.FitSeconds, f.Stop, f.Iterations, f.Candidates = seconds, fitted.Optional(result.Stop), fitted.Optional(result.Iterations), result.Candidates
	if s.readsWindows() {
		f.Window = &s.Window
	}
	if !s.onlyClusters() {
		s.assess(f, train)
	}
	if split != nil {
		f.TrainEvents, f.TestEvents = new(len(train.Times)), new(len(file.Times)-len(train.Times))
		f.Heldout = new(split.Heldout(result.Estimate))
	}
	if s.Out != "" {
		if err := f.Write(s.Out); err != nil {
			return nil, err
		}
	}
	return &Result{f}, nil
}

// read reads the file. For dc-hawkes, a list of pairs adds its nodes and forbids nothing.
func (s *Settings) read(path string) (*events.File, error) {
	settings := s.Read
	if !s.allPairs() || settings.Pairs == "" || settings.Pairs == "-" && path == "-" { // ReadFile refuses the last
		return events.ReadFile(path, settings)
	}
	pairs, notes, err := events.ReadPairs(settings.Pairs, settings)
	if err != nil {
		return nil, err
	}
	settings.Pairs = ""
	file, err := events.ReadFile(path, settings)
	if err != nil {
		return nil, err
	}
	known := map[string]bool{}
	for _, name := range file.Names {
		known[name] = true
	}
	for _, pair := range pairs {
		for _, name := range pair {
			if !known[name] {
				known[name], file.Names = true, append(file.Names, name)
			}
		}
	}
	file.Network.Nodes, file.Notes = len(file.Names), slices.Concat(file.Notes, notes, []string{fitted.PairsOnlyName})
	return file, nil
}

// holdOut keeps the events before a time for training.
func holdOut(path string, file *events.File, from string) (*forecast.Split, error) {
	cut, err := file.Clock.Parse(from)
	if err != nil {
		return nil, bad.Input("--test-from: %v", err)
	}
	if times := file.Times; len(times) == 0 || cut <= times[0] || cut > times[len(times)-1] || cut >= file.End {
		return nil, &events.InputError{File: path, Cause: fmt.Sprintf(
			"--test-from %s must leave events and time on both sides; write it as the file writes its times, which run from %s to %s",
			from, file.Clock.Format(0), file.Clock.Format(file.End))}
	}
	split, err := forecast.TestFrom(&file.Log, cut)
	if err != nil {
		return nil, &events.InputError{File: path, Cause: fmt.Sprintf("--test-from %s: %v", from, err)}
	}
	return split, nil
}

// cautions says where the settings do less than they seem to.
func (s *Settings) cautions() (notes []string) {
	if !s.allPairs() && s.TestFrom != "" {
		notes = append(notes, fmt.Sprintf("the held-out log-likelihood of %s is over the listed pairs only "+
			"(by default those seen anywhere in the file), so it does not compare with that of dc-hawkes, which is over all pairs", s.Spec.Kind))
	}
	if s.Window != 0 && !s.readsWindows() {
		notes = append(notes, s.Method+" reads all events at once, so --window has no effect")
	}
	if s.Method == online {
		notes = append(notes, "online does not reach a maximum of the likelihood, so its estimates have no standard errors")
	}
	return notes
}

// estimate runs the method.
func (s *Settings) estimate(ctx context.Context, log *events.Log) (*estimators.Result, error) {
	problem := estimators.Problem{Network: log.Network, Spec: s.Spec, Seed: s.Seed}
	schedule := events.Schedule{End: log.End, Length: s.Window}
	clustering := estimators.SpectralSettings{K: s.Spec.K, Seed: s.Seed}
	var (
		result    estimators.Result
		estimator estimators.Online
		err       error
	)
	switch s.Method {
	case batch:
		return estimators.Batch(ctx, log, s.Spec, estimators.BatchSettings{Seed: s.Seed, Workers: s.Workers})
	case spectral:
		result.Estimate, err = estimators.Spectral(log, clustering)
	case penskyZhang:
		result.Estimate, err = estimators.PenskyZhang(log, s.Window, clustering)
	case online:
		estimator, err = estimators.NewOnline(problem, estimators.OnlineSettings{Schedule: schedule})
	case incremental:
		estimator, err = estimators.NewIncremental(problem, estimators.IncrementalSettings{})
	}
	if err != nil || s.onlyClusters() {
		return &result, err
	}
	for window := range schedule.Windows(log.Source()) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := estimator.Update(window); err != nil {
			return nil, err
		}
	}
	result.Estimate, result.Stop = estimator.Estimate(), estimators.EndOfStream
	if chooser, ok := estimator.(*estimators.Incremental); ok {
		result.Candidates = chooser.Candidates()
	}
	return &result, nil
}

// assess adds what the likelihood says about the estimate.
func (s *Settings) assess(f *fitted.Fit, log *events.Log) {
	e := f.Estimate
	intensity := newIntensity(log, e)
	f.ELBO, f.Residuals = new(model.ELBO(log, e)), intensity.residuals()
	f.Distance = new(distance(f.Residuals))
	if s.Method != online {
		f.Parameters = fitted.Parameters(&e.Params, log.Network.Undirected, *standardErrors(intensity))
	}
	if s.Out != "" {
		f.Activity = intensity.activity(periods)
	}
}
