package live

import (
	"encoding/json"
	"errors"
	"math"
	"time"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/fitted"
	"github.com/netpp/netpp/internal/caution"
	"github.com/netpp/netpp/model"
)

// thinAfter is the number of lines after which windows with hardly any events are pointed out.
const thinAfter = 1000

// line is what [Run] prints for a window. Its times are spelled as the input's are.
type line struct {
	Window              int64          `json:"window"`
	Start               any            `json:"start"`
	End                 any            `json:"end"`
	Events              int            `json:"events"`
	Late                int            `json:"late"`
	Nodes               int            `json:"nodes"`
	Pairs               int            `json:"pairs"`
	Model               model.Kind     `json:"model"`
	K                   int            `json:"K"`
	Proportions         []float64      `json:"proportions"`
	ReceiverK           int            `json:"receiver_K,omitzero"`
	ReceiverProportions []float64      `json:"receiver_proportions,omitzero"`
	Rates               [][]float64    `json:"rates"`
	Changed             map[string]int `json:"changed"`
	ReceiversChanged    map[string]int `json:"receiver_changed,omitzero"`
	ARI                 *float64       `json:"ari,omitzero"`
	Switches            []switchLine   `json:"switches"`
	Last                bool           `json:"last"`
	*ending
}

type switchLine struct {
	Node     string `json:"node"`
	Time     any    `json:"time"`
	From     int    `json:"from"`
	To       int    `json:"to"`
	Receiver bool   `json:"receiver,omitzero"`
}

// ending is what the last line adds.
type ending struct {
	TotalEvents int64 `json:"total_events"`
	TotalLate   int64 `json:"total_late"`
	fitted.Values
	Models   []estimators.ModelScore `json:"models"`
	Cautions []caution.Caution       `json:"cautions"`
	*fitted.Agreement
	fitted.Communities
	*fitted.ReceiverCommunities
}

func (s *session) print(u Update) error {
	e, at, net := s.stream.Estimate(), &s.stream.at, s.stream.index.Network
	v := fitted.ValuesOf(&e.Params, net.Undirected)
	l := line{
		Window: u.Window, Start: fitted.Time(s.clock, u.Start), End: fitted.Time(s.clock, u.End), Events: u.Events, Late: u.Late,
		Nodes: net.Nodes, Pairs: net.Pairs(), Model: e.Kind, K: v.K, Proportions: v.Proportions, ReceiverK: v.ReceiverK, ReceiverProportions: v.ReceiverProportions,
		Rates:   fitted.Rates(&e.Params),
		Changed: u.Changed, ReceiversChanged: u.ReceiversChanged, Switches: []switchLine{}, Last: u.Last,
	}
	for _, change := range u.Switches {
		l.Switches = append(l.Switches, switchLine{change.Node, fitted.Time(s.clock, change.Time), change.From, change.To, change.Receiver})
	}
	if s.labels != nil && (s.known == nil || len(s.known.Of) < net.Nodes) {
		s.known = s.labels.Match(s.stream.Names(), net)
	}
	if s.labels != nil && s.known.Check() == nil {
		ari, _ := s.known.Scores(at.Labels)
		l.ARI = &ari
	}
	if u.Last {
		s.last = l
		return nil
	}
	s.status("%d events, window %d", at.TotalEvents, u.Window)
	if s.updates++; s.updates == thinAfter && at.TotalEvents < 2*thinAfter {
		s.notes.Addf("the first %d lines cover only %d events: start again with a longer --window, or with --time-unit hour or day, to be faster and print less", thinAfter, at.TotalEvents)
	}
	return s.addLine(l)
}

func (s *session) addLine(l line) error {
	text, err := json.Marshal(l)
	if err == nil {
		s.lines = append(append(s.lines, text...), '\n')
	}
	return err
}

func (s *session) describe() *fitted.Fit {
	stream := s.stream
	result := method.Result(stream.estimator)
	f := fitted.New(result, stream.index.Network, stream.Names(), s.clock, stream.at.Latest)
	f.File, f.Method, f.Seed, f.Events, f.Window = inputName, methodName, stream.settings.Seed, stream.at.TotalEvents, &stream.settings.Window
	f.FitSeconds = time.Since(s.began).Seconds()
	if s.known != nil {
		if s.notes.Add(s.known.Notes()...); s.known.Check() == nil {
			f.Compare(s.known)
		}
	}
	at, input := &stream.at, &stream.input
	s.notes.Close(f, caution.Find(caution.Fit{
		Estimate: f.Estimate, Findings: result.Findings, Network: stream.index.Network, Fitted: at.Timing, Late: at.TotalLate, Taken: at.TotalEvents,
		Clock: s.clock, Lines: map[float64]int{input.FirstTime: input.FirstLine, at.Timing.Latest: input.LatestLine},
		PairsSeen: len(stream.settings.Pairs) == 0 && !f.Estimate.Kind.Parts().AllPairs,
	}))
	return f
}

// finish closes the last window, writes the output folder and prints the last line.
func (s *session) finish() error {
	if s.early > 0 {
		s.notes.Addf("dropped %d events before --start", s.early)
	}
	if late := s.stream.at.TotalLate; late > 0 {
		s.notes.Addf("dropped %d late events in all", late)
	}
	s.status("finishing the fit")
	var err error
	if !math.IsInf(s.end, 1) && s.stream.at.TotalEvents > 0 {
		// An end on the bound of two windows belongs to the earlier one, so that no window of length 0 follows.
		err = s.stream.Advance(math.Nextafter(s.end, 0))
		s.stream.at.Latest = s.end
	}
	if err == nil {
		err = s.stream.Finish()
	}
	if fault, ok := errors.AsType[*events.InputError](err); ok {
		fault.File = inputName
	}
	if err != nil {
		return err
	}
	if s.Out != "" {
		s.notes.Add("a stream does not keep its events, so its output has no standard errors or residuals: fit gives them")
		if start := s.stream.history.Start; start > 0 {
			s.notes.Addf("the labels and events over time begin at %s, as the checkpoint kept no history before then", s.clock.Format(start))
		}
		if s.stream.history.Thinned {
			s.notes.Add("there were too many changes of label to keep, so the labels over time lack short-lived ones")
		}
	}
	f, at := s.describe(), &s.stream.at
	if s.Out != "" {
		s.status("writing the report")
		f.History, f.Levels = s.stream.history, s.stream.estimator.Levels()
		err = f.Write(s.folder())
	}
	s.last.ending = &ending{at.TotalEvents, at.TotalLate, f.Values, f.Models, f.Cautions, f.Agreement, f.Communities, f.ReceiverCommunities}
	return errors.Join(err, s.addLine(s.last))
}
