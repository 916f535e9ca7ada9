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
	"time"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/internal/caution"
	"github.com/netpp/netpp/internal/outdir"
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
	out := outdir.Folder{Dir: s.Out, Command: outdir.Fit}
	if s.Out != "" && !s.Force {
		if err := out.Check(fitted.Files()...); err != nil {
			return nil, err
		}
	}
	in, err := s.read(ctx, path)
	if err != nil {
		return nil, err
	}
	notes := fitted.Notes{Tell: s.Note}
	notes.Add(in.Notes...)
	notes.Add(s.notes()...)
	train := in.training.Log
	if err := s.suit(in.name, train); err != nil {
		return nil, err
	}
	if s.Out != "" {
		if err := out.Claim(s.Force, fitted.Files()...); err != nil {
			return nil, err
		}
	}
	began := time.Now()
	result, err := s.estimate(ctx, train)
	if err != nil {
		return nil, fmt.Errorf("fitting %s: %w", in.name, err)
	}
	seconds := time.Since(began).Seconds()
	f := fitted.New(in.training.Extend(result.Estimate), in.Network, in.Names, in.Clock, in.End)
	f.File, f.Method, f.Seed, f.Events = in.name, s.Method, s.Seed, int64(len(in.Times))
	f.FitSeconds, f.Stop, f.Iterations, f.Candidates = seconds, fitted.Optional(result.Stop), fitted.Optional(result.Iterations), result.Candidates
	if s.readsWindows() {
		f.Window = &s.Window
	}
	notes.Close(f, s.cautions(in, f))
	if !s.onlyClusters() {
		s.assess(f, train, result.Estimate)
	}
	if in.split != nil {
		f.TrainEvents, f.TestEvents = new(len(train.Times)), new(len(in.Times)-len(train.Times))
		f.Heldout = new(in.split.Heldout(f.Estimate))
	}
	if s.Out != "" {
		if err := f.Write(out); err != nil {
			return nil, err
		}
	}
	return &Result{f}, nil
}

// cautions says where the data break the fit.
func (s *Settings) cautions(in *input, f *fitted.Fit) []caution.Caution {
	c := caution.Fit{
		Estimate: f.Estimate, Network: in.Network, Clock: in.Clock, Lines: map[float64]int{in.Times[0]: in.FirstLine, in.Times[len(in.Times)-1]: in.LastLine},
		PairsSeen: s.Read.Pairs == "" && !s.allPairs(),
	}
	if s.readsWindows() || !s.onlyClusters() { // the others take no account of time
		c.Fitted.Add(in.training.Log.Window())
	}
	if in.split != nil {
		c.HeldOut.Add(in.split.Test())
	}
	if f.Stop != nil && *f.Stop == estimators.IterationLimit {
		c.IterationLimit = *f.Iterations
	}
	return caution.Find(c)
}

// notes says where the settings do less than they seem to.
func (s *Settings) notes() (notes []string) {
	if !s.allPairs() && s.TestFrom != "" {
		if s.Read.Pairs == "" {
			notes = append(notes, fmt.Sprintf("as in the paper, %s takes its set of pairs from the whole file, test period included, "+
				"so pairs that first meet after the cut shape the fit; give --pairs to fix the set in advance", s.Spec.Kind))
		}
		notes = append(notes, fmt.Sprintf("the held-out log-likelihood of %s is over its set of pairs only, "+
			"so it does not compare with that of dc-hawkes, which is over all pairs", s.Spec.Kind))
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
func (s *Settings) assess(f *fitted.Fit, log *events.Log, e *model.Estimate) {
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
