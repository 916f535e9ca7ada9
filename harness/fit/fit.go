// Package fit fits one event file, as the command "netpp fit" does.
//
// [File] reads the events, runs a method, and adds what a user needs to judge
// the answer: cautions, standard errors, time-rescaled residuals and, if asked,
// the likelihood of a held-out period.
// Communities are numbered from 0 in every output.
package fit

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/harness/internal/checks"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/internal/assess"
	"github.com/netpp/netpp/internal/caution"
	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/model"
)

// periods is the number of stretches in which observed and fitted counts are compared.
const periods = 100

// Result is a fitted file.
type Result struct {
	fit       *fitted.Fit
	receiving []bool
}

// Names returns the nodes' names, in the order of the estimate.
func (r *Result) Names() []string { return r.fit.Names }

// Receiving says, by node, which are the receivers of a two-sided network. Otherwise it is nil.
func (r *Result) Receiving() []bool { return r.receiving }

// Estimate returns the fitted model.
func (r *Result) Estimate() *model.Estimate { return r.fit.Estimate }

// WriteJSON prints the result as one object, the content of fit.json.
func (r *Result) WriteJSON(w io.Writer) error { return fitted.WriteJSON(w, r.fit) }

// WriteSummary prints the result for a person to read.
func (r *Result) WriteSummary(w io.Writer) error { return r.fit.WriteSummary(w) }

// File fits the event file at path, or standard input for "-". Wrong settings
// and bad files give an *events.InputError.
func File(ctx context.Context, path string, s Settings) (*Result, error) {
	p, err := newPlan(s)
	if err != nil {
		return nil, err
	}
	out, files := outdir.Folder{Dir: p.Out, Command: outdir.Fit}, fitted.Files(outdir.Fit)
	if p.Out != "" && !p.Force {
		if err := out.Check(files...); err != nil {
			return nil, err
		}
	}
	in, err := p.read(ctx, path)
	if err != nil {
		return nil, err
	}
	notes := &fitted.Notes{Tell: p.Note}
	notes.Add(in.Notes...)
	notes.Add(p.notes()...)
	if err := p.adapt(in.name, in.training.Log); err != nil {
		return nil, err
	}
	if p.Out != "" {
		if err := out.Claim(p.Force, files...); err != nil {
			return nil, err
		}
	}
	f, trained, err := p.fit(ctx, in)
	if err != nil {
		return nil, fmt.Errorf("fitting %s: %w", in.name, err)
	}
	notes.Close(f, p.cautions(in, f))
	if p.info.Fits {
		p.assess(ctx, in, f, trained)
	}
	if p.Out != "" {
		_, task := progress.Start(ctx, "writing the report", 0)
		defer task.End()
		if err := f.Write(out); err != nil {
			return nil, err
		}
	}
	return &Result{f, in.Network.Receiving}, nil
}

// fit runs the method. It returns the description of the whole file, and the estimate on the training network.
func (p *plan) fit(ctx context.Context, in *input) (*fitted.Fit, *model.Estimate, error) {
	ctx, task := progress.Start(ctx, "fitting", 0)
	defer task.End()
	began := time.Now()
	result, err := method.Fit(ctx, p.method, p.problem(in.training.Log), in.training.Log)
	if err != nil {
		return nil, nil, err
	}
	seconds := time.Since(began).Seconds()
	f := fitted.New(in.training.Extend(result.Estimate), in.Network, in.Names, in.Clock, in.End)
	f.File, f.Method, f.Seed, f.Events, f.Log = in.name, p.Method, p.Seed, int64(len(in.Times)), &in.Log
	f.FitSeconds, f.Stop, f.Iterations, f.Candidates = seconds, fitted.Optional(result.Stop), fitted.Optional(result.Iterations), result.Candidates
	if p.usesWindow() {
		f.Window = &p.Window
	}
	if in.known != nil {
		f.Compare(in.known)
	}
	return f, result.Estimate, nil
}

// cautions says where the data break the fit.
func (p *plan) cautions(in *input, f *fitted.Fit) []caution.Caution {
	c := caution.Fit{
		Estimate: f.Estimate, Network: in.Network, Clock: in.Clock, Lines: map[float64]int{in.Times[0]: in.FirstLine, in.Times[len(in.Times)-1]: in.LastLine},
		PairsSeen: p.Read.Pairs == "" && !p.allPairs(),
	}
	if p.info.Fits || method.Misplaced(p.Method, binKey) == nil { // the others take no account of time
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
func (p *plan) notes() (notes []string) {
	if !p.allPairs() && p.TestFrom != "" {
		if p.Read.Pairs == "" {
			notes = append(notes, fmt.Sprintf("as in the paper, %s takes its set of pairs from the whole file, test period included, "+
				"so pairs that first meet after the cut shape the fit; give --pairs to fix the set in advance", p.Spec.Kind))
		}
		notes = append(notes, fmt.Sprintf("the held-out log-likelihood of %s is over its set of pairs only, "+
			"so it does not compare with that of dc-hawkes, which is over all pairs", p.Spec.Kind))
	}
	if p.Window != 0 && !p.usesWindow() {
		notes = append(notes, p.Method+" reads all events at once, so --window has no effect")
	}
	if p.info.Fits && !p.info.Maximizes {
		notes = append(notes, "this method does not reach a maximum of the likelihood, so its estimates have no standard errors")
	}
	return notes
}

// assess adds what the likelihood says about the estimate.
func (p *plan) assess(ctx context.Context, in *input, f *fitted.Fit, e *model.Estimate) {
	ctx, task := progress.Start(ctx, "standard errors and residuals", 0)
	defer task.End()
	log := in.training.Log
	fit := assess.New(log, e)
	f.ELBO, f.Residuals = new(model.ELBO(log, e)), fit.Residuals()
	f.Distance = new(assess.Distance(f.Residuals))
	if p.info.Maximizes {
		f.Parameters = assess.Parameters(&e.Params, log.Network.Undirected, fit.StandardErrors())
	}
	if p.Out != "" {
		f.Activity, f.Levels = fit.Activity(periods), model.Levels(&in.Log, &f.Estimate.Params)
		progress.Note(ctx, "drawing from the fit")
		f.Checks = checks.Against(ctx, log, e, p.Seed)
	}
	if in.split != nil {
		f.TrainEvents, f.TestEvents = new(len(log.Times)), new(len(in.Times)-len(log.Times))
		f.Heldout = new(in.split.Heldout(f.Estimate))
	}
}
