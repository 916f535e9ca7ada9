// Package incremental decides when a stream is fitted again, and holds what
// must be kept between windows.
package incremental

import (
	"context"
	"slices"

	"github.com/netpp/netpp/estimators/internal/driver"
	"github.com/netpp/netpp/estimators/internal/monitor"
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// bufferSize is how many events a model with excitation keeps, to find its
// decays and first communities from, before it keeps statistics instead.
const bufferSize = 1 << 18

// State is an incremental estimator. Its exported fields are a checkpoint.
type State struct {
	Spec model.Spec
	Seed uint64
	Now  float64
	// Current is the estimate. Before the first fit it is flat.
	Current *model.Estimate
	Curve   []float64
	Monitor *monitor.Monitor

	// Pairs and Times buffer the first events, until the Tracker takes over.
	Pairs   []int32
	Times   []float64
	Tracker driver.Tracker

	Schedule schedule
	// Switched marks the nodes that have raised an alarm since the last fit.
	Switched []bool

	network *events.Network
	family  driver.Family
	table   search.Table
}

// New returns the state at time 0.
func New(network *events.Network, family driver.Family, spec model.Spec, seed uint64) *State {
	s := &State{Spec: spec, Seed: seed, network: network, family: family, Current: flat(spec)}
	search.Welcome(s.Current, network.Nodes)
	if family.Sufficient() {
		s.Tracker = family.Track(s.buffer(), s.Current)
	}
	return s
}

// flat is the estimate before any window: equal communities with one event for each unit of time.
func flat(spec model.Spec) *model.Estimate {
	spec.K = max(spec.K, 1)
	e := &model.Estimate{Params: model.Params{Spec: spec, Proportions: search.Flat(1, spec.K)}}
	e.Baseline = slices.Repeat([]float64{1}, spec.K*spec.K*spec.Steps)
	if spec.Kind.Excites() {
		e.Excitation, e.Decay = make([]float64, spec.K*spec.K), 1
	}
	return e
}

// Attach gives a restored state its network and its family.
func (s *State) Attach(network *events.Network, family driver.Family) {
	if s.network, s.family = network, family; s.Tracker != nil {
		s.Tracker.Attach(network)
	}
}

// Update takes a window that has been checked, and returns the alarms that it raised.
func (s *State) Update(w events.Window) []monitor.Alarm {
	search.Welcome(s.Current, s.network.Nodes)
	unfamiliar := s.Schedule.unfamiliar(s.Spec, w)
	var alarms []monitor.Alarm
	if s.Monitor != nil && s.Schedule.Fits > 0 {
		alarms = s.Monitor.Watch(s.network, s.Current, w, !unfamiliar)
		s.follow(alarms)
	}
	past, fits := s.buffer().Window(), s.Schedule.Fits
	buffered := s.Tracker == nil
	for step, part := range s.Spec.Parts(w) {
		s.take(step, part)
	}
	s.Now = w.End
	s.Schedule.Credit += s.network.Nodes
	if w.Last {
		s.run(s.plan(true))
	} else {
		s.keepUp(unfamiliar)
	}
	if s.Monitor != nil && buffered && s.Schedule.Fits > fits {
		// A fit to the buffer chooses its decays afresh.
		s.Monitor.Reader.Replay(s.network, &s.Current.Params, past, w)
	}
	return alarms
}

func (s *State) take(step int, part events.Window) {
	if s.Tracker == nil && len(s.Times)+len(part.Times) > bufferSize && len(s.Times) > 0 && part.Start > 0 {
		s.leaveBuffer()
	}
	if s.Tracker == nil {
		s.Pairs, s.Times = append(s.Pairs, part.Pairs...), append(s.Times, part.Times...)
	} else {
		// What these models keep of an event depends on the estimate, so a long
		// window must not hold the estimate back.
		if !s.family.Sufficient() {
			s.keepUp(false)
		}
		s.Tracker.Take(step, part)
	}
	s.Now = part.End
	s.Schedule.Events += len(part.Times)
	s.Schedule.Credit += len(part.Times)
}

func (s *State) buffer() *events.Log {
	return &events.Log{Network: s.network, Pairs: s.Pairs, Times: s.Times, End: s.Now}
}

func (s *State) leaveBuffer() {
	plan := s.plan(false)
	plan.Effort, plan.Rounds = driver.InDoubt, 8
	s.run(plan)
	s.Tracker = s.family.Track(s.buffer(), s.Current)
	s.Pairs, s.Times = nil, nil
}

// follow moves the nodes that raised alarms.
func (s *State) follow(alarms []monitor.Alarm) {
	if len(alarms) == 0 {
		return
	}
	e := s.Current
	for _, alarm := range alarms {
		row := e.Membership[alarm.Node*e.K:][:e.K]
		clear(row)
		row[alarm.To] = 1
		search.Widen(&s.Switched, s.network.Nodes)[alarm.Node] = true
	}
	e.Proportions = search.Proportions(e.Membership, e.K)
	if t, ok := s.Tracker.(driver.Follower); ok {
		t.Follow(e)
	}
}

func (s *State) plan(last bool) driver.Plan {
	plan := driver.Plan{K: s.Spec.K, Seed: s.Seed + 1<<32*uint64(s.Schedule.Fits), Rounds: 2, Tolerance: search.Rough / 10}
	if s.Schedule.Fits > 0 {
		plan.Start = s.Current
	}
	if s.Monitor != nil {
		plan.Held = s.Monitor.Held
	}
	if last {
		plan.Effort, plan.Rounds, plan.Tolerance = driver.OnceMore, 200, search.Fine
	} else if s.Schedule.searchDue(s.network.Pairs()) {
		plan.Effort = driver.InDoubt
	}
	return plan
}

// keepUp does the work that is due. While the communities are settled, most
// of that is to refit the parameters alone.
func (s *State) keepUp(unfamiliar bool) {
	steady := s.Schedule.Settled && !unfamiliar && len(s.Switched) == 0 && s.Schedule.Nodes == s.network.Nodes
	if s.Schedule.fitDue(steady, unfamiliar) {
		s.run(s.plan(false))
		return
	}
	t, ok := s.Tracker.(driver.Refitter)
	if ok && steady && s.Schedule.refitDue(s.network.Pairs()) {
		s.Current = t.Refit(s.Current)
		s.Schedule.RefitEvents, s.Schedule.FitTime = s.Schedule.Events, s.Now
		s.arm(false)
	}
}

func (s *State) arm(searched bool) {
	if s.Monitor != nil {
		s.Monitor.Arm(s.Current, searched)
	}
}

func (s *State) run(plan driver.Plan) {
	if t, ok := s.Tracker.(driver.Rewriter); ok && len(s.Switched) > 0 {
		t.Rewrite(search.Widen(&s.Switched, s.network.Nodes), s.Current)
	}
	var m driver.Model = s.Tracker
	if s.Tracker == nil {
		m = s.family.Batch(s.buffer(), s.Spec, plan)
	}
	out := driver.Run(context.Background(), m, &s.table, plan)
	s.Current, s.Switched = out.Estimate, nil
	if out.Curve != nil {
		s.Curve = out.Curve
	}
	s.arm(out.Searched)
	s.Schedule.Settled, s.Schedule.Nodes = out.Settled, s.network.Nodes
	s.Schedule.fitted(s.Now, s.table.Size()+4*len(s.Times), plan.Effort != driver.Never)
}
