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
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/checks"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/internal/assess"
	"github.com/netpp/netpp/internal/outdir"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/model"
)

// periods is the number of stretches in which observed and fitted counts are compared.
const periods = 100

// Result is a fitted file.
type Result struct {
	fit     *fitted.Fit
	network *events.Network
}

// Names returns the nodes' names, in the order of the estimate.
func (r *Result) Names() []string { return r.fit.Names }

// Receiving says, by node, which are the receivers of a two-sided network. Otherwise it is nil.
func (r *Result) Receiving() []bool { return r.network.Receiving }

// Main returns each node's main community. On a two-sided network each side's count from 0.
func (r *Result) Main() []int { return r.fit.Main() }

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
	began := time.Now()
	result, err := p.fit(ctx, in)
	if err != nil {
		return nil, fmt.Errorf("fitting %s: %w", in.name, err)
	}
	seconds := time.Since(began).Seconds()
	f := p.describe(in, *result)
	f.FitSeconds = seconds
	notes.Add(p.pairNotes()...)
	notes.Close(f, p.cautions(in, f.Estimate, result))
	if p.info.Fits {
		p.assess(ctx, in, f, result.Estimate)
	}
	if p.Out != "" {
		_, task := progress.Start(ctx, "writing the report", 0)
		defer task.End()
		if err := f.Write(out); err != nil {
			return nil, err
		}
	}
	return &Result{f, in.Network}, nil
}

// fit runs the method. If auto chooses a model of listed pairs, and a list was
// given that holds every event, that model is fitted again on the list.
func (p *plan) fit(ctx context.Context, in *input) (*estimators.Result, error) {
	ctx, task := progress.Start(ctx, "fitting", 0)
	defer task.End()
	result, err := method.Fit(ctx, p.method, p.problem(in.training.Log), in.training.Log)
	if err != nil {
		return nil, err
	}
	if chosen := result.Estimate.Kind; p.allPairs() && !chosen.Parts().AllPairs && in.keepToList() {
		if p.Spec.Kind = chosen; !chosen.Cycles() {
			p.Spec.Steps, p.Spec.StepLength = 1, 0
		}
		if err := p.split(in); err != nil {
			return nil, err
		}
		compared := result.Models
		if result, err = method.Fit(ctx, p.method, p.problem(in.training.Log), in.training.Log); err != nil {
			return nil, err
		}
		result.Models = compared
	}
	return result, nil
}

// describe presents a result on the nodes of the whole file.
func (p *plan) describe(in *input, result estimators.Result) *fitted.Fit {
	result.Estimate = in.training.Extend(result.Estimate)
	result.Main = in.training.ExtendLabels(result.Main, result.Estimate)
	f := fitted.New(&result, in.Network, in.Names, in.Clock, in.End)
	f.File, f.Method, f.Seed, f.Events, f.Log = in.name, p.Method, p.Seed, int64(len(in.Times)), &in.Log
	if p.usesWindow() {
		f.Window = &p.Window
	}
	if in.known != nil {
		f.Compare(in.known)
	}
	return f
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
