package fit

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/nodeindex"
	"github.com/netpp/netpp/internal/forecast"
	"github.com/netpp/netpp/internal/labels"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/internal/usage"
)

// input is a file that has been read, and the part of it that is to be fitted.
type input struct {
	*events.File
	name     string          // in messages
	known    *labels.Known   // nil without a file of labels
	listed   [][2]int32      // the pairs of --pairs, for a model of all pairs
	unlisted int             // how many pairs with events are not among them
	split    *forecast.Split // nil without a test period
	training *forecast.Training
}

// read reads the file, and leaves that under way if the context ends first.
func (p *plan) read(ctx context.Context, path string) (*input, error) {
	in, done := &input{name: path}, make(chan error, 1)
	if path == "-" {
		in.name = "standard input"
	}
	var (
		labelled *labels.File
		err      error
	)
	if p.Labels != "" {
		if labelled, err = labels.Read(p.Labels); err != nil {
			return nil, err
		}
	}
	ctx, task := progress.Start(ctx, "reading "+filepath.Base(in.name), 0)
	defer task.End()
	go func() { done <- in.read(path, p.Read, p.allPairs()) }()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		if err != nil {
			return nil, err
		}
	}
	if labelled != nil {
		in.known = labelled.Match(in.Names, in.Network)
		if err := in.known.Check(); err != nil {
			return nil, err
		}
		in.Notes = append(in.Notes, in.known.Notes()...)
	}
	return in, p.split(in)
}

// split sets the events to be fitted, which depend on the model.
func (p *plan) split(in *input) error {
	if p.TestFrom == "" {
		in.training = &forecast.Training{Log: &in.Log}
		return nil
	}
	if err := in.holdOut(p.TestFrom); err != nil {
		return err
	}
	var known []int
	for _, pair := range in.listed {
		known = append(known, int(pair[0]), int(pair[1]))
	}
	in.training = in.split.Training(p.Spec.Kind, known...)
	return nil
}

// read reads the events. Where all pairs can meet, a list of pairs adds its nodes and forbids nothing.
func (in *input) read(path string, settings events.ReadSettings, allPairs bool) (err error) {
	if !allPairs || settings.Pairs == "" || settings.Pairs == "-" && path == "-" { // ReadFile refuses the last
		in.File, err = events.ReadFile(path, settings)
		return err
	}
	pairs, notes, err := events.ReadPairs(settings.Pairs, settings)
	if err != nil {
		return err
	}
	settings.Pairs = ""
	if in.File, err = events.ReadFile(path, settings); err != nil {
		return err
	}
	index := nodeindex.New(in.Names, in.Network)
	in.unlisted = in.Network.Pairs()
	for _, pair := range pairs {
		if index.Has(pair[0], pair[1]) {
			in.unlisted--
		}
		sender, receiver := index.Ends(pair[0], pair[1])
		in.listed = append(in.listed, [2]int32{sender, receiver})
	}
	in.Names, in.Notes = index.Names, append(in.Notes, notes...)
	return nil
}

// keepToList makes the listed pairs the network, unless there are none or some event is on another pair.
func (in *input) keepToList() bool {
	if len(in.listed) == 0 || in.unlisted > 0 {
		return false
	}
	index := nodeindex.New(in.Names, in.Network)
	for _, pair := range in.listed {
		index.Pair(pair[0], pair[1])
	}
	return true
}

// holdOut keeps the events before a time for training.
func (in *input) holdOut(from string) error {
	cut, err := in.Clock.Parse(from)
	if err != nil {
		return usage.Errorf("--test-from: %v", err)
	}
	if times := in.Times; len(times) == 0 || cut <= times[0] || cut > times[len(times)-1] || cut >= in.End {
		return &events.InputError{File: in.name, Cause: fmt.Sprintf(
			"--test-from %s must leave events and time on both sides; write it as the file writes its times, which run from %s to %s",
			from, in.Clock.Format(0), in.Clock.Format(in.End))}
	}
	if in.split, err = forecast.TestFrom(&in.Log, cut); err != nil {
		return &events.InputError{File: in.name, Cause: fmt.Sprintf("--test-from %s: %v", from, err)}
	}
	return nil
}
