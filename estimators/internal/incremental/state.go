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

// bufferSize is how many events are kept, to choose a model and to find its
// decays and first communities from, before statistics are kept instead.
const bufferSize = 1 << 18

// State is an incremental estimator. Its exported fields are a checkpoint.
type State struct {
	Spec      model.Spec
	Seed      uint64
	MeanField bool
	Now       float64
	// Current is the estimate. Before the first fit it is flat.
	Current *model.Estimate
	// Whole is set while no communities have been found though K is given. Current is then copies of it.
	Whole *model.Estimate
	// Carry holds the messages behind Current, if it has any.
	Carry         *search.Carry
	Insignificant bool
	Curve         []float64
	Standings     []driver.Standing
	Monitor       *monitor.Monitor

	// Pairs and Times buffer the first events, until the Tracker takes over.
	Pairs   []int32
	Times   []float64
	Tracker driver.Tracker
	// Totals counts each pair's events, if main communities may be asked for. It is never empty if it is kept.
	Totals []uint32

	Schedule schedule
	// Switched marks the nodes that have raised an alarm since the last fit.
	Switched []bool

	workers int
	network *events.Network
	options []driver.Option
	table   search.Table
}

// New returns the state at time 0, for a spec that stands for some options.
func New(network *events.Network, options []driver.Option, spec model.Spec, seed uint64) *State {
	s := &State{Spec: spec, Seed: seed, network: network, options: options, Current: flat(options[0].Spec, network)}
	search.Welcome(s.Current, network)
	if len(options) == 1 && options[0].Family.Sufficient() {
		s.Tracker = options[0].Family.Track(s.buffer(), s.Current)
	}
	if spec.K == 0 && s.Current.Kind.Parts().AllPairs {
		s.Totals = []uint32{0}
	}
	return s
}

// flat is the estimate before any window: equal communities with one event for each unit of time.
func flat(spec model.Spec, network *events.Network) *model.Estimate {
	sides := search.Fewest(network)
	spec.K = max(spec.K, 1) * sides
	e := &model.Estimate{Params: model.Params{Spec: spec, Proportions: search.Flat(1, spec.K), SenderK: (sides - 1) * spec.K / 2}}
	e.Baseline = slices.Repeat([]float64{1}, spec.K*spec.K*spec.Steps)
	if spec.Kind.Excites() {
		e.Excitation, e.Decay = make([]float64, spec.K*spec.K), 1
	}
	return e
}

// Attach gives a restored state its network and its options.
func (s *State) Attach(network *events.Network, options []driver.Option) {
	if s.network, s.options = network, options; s.Tracker != nil {
		s.Tracker.Attach(network)
	}
}

// SetWorkers says how many goroutines a fit may use.
func (s *State) SetWorkers(workers int) { s.workers = workers }

// chosen returns the option that the estimate is of.
func (s *State) chosen() driver.Option {
	return s.options[max(slices.IndexFunc(s.options, func(o driver.Option) bool { return o.Spec.Kind == s.Current.Kind }), 0)]
}

// fitted returns the estimate as the model has it.
func (s *State) fitted() *model.Estimate {
	if s.Whole != nil {
		return s.Whole
	}
	return s.Current
}

// Update takes a window that has been checked, and returns the alarms that it raised.
func (s *State) Update(w events.Window) []monitor.Alarm {
	search.Welcome(s.Current, s.network)
	search.Welcome(s.fitted(), s.network)
	unfamiliar := s.Schedule.unfamiliar(s.Spec, w)
	var alarms []monitor.Alarm
	if s.Monitor != nil && s.Schedule.Fits > 0 {
		alarms = s.Monitor.Watch(s.network, s.Current, w, !unfamiliar)
		s.follow(alarms)
	}
	past, fits, buffered := s.buffer().Window(), s.Schedule.Fits, s.Tracker == nil
	for step, part := range s.Spec.Parts(w) {
		s.take(step, part)
	}
	s.Now = w.End
	s.Schedule.Credit += s.network.Nodes
	if w.Last {
		s.run(s.plan(true), true)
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
		if !s.chosen().Family.Sufficient() {
			s.keepUp(false)
		}
		s.Tracker.Take(step, part)
	}
	if s.Totals != nil {
		totals := search.Widen(&s.Totals, s.network.Pairs())
		for _, pair := range part.Pairs {
			totals[pair]++
		}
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
	if plan.Rounds = 8; !s.Schedule.Confirmed || len(s.options) > 1 {
		plan.Effort = driver.InDoubt
	}
	s.run(plan, true)
	s.Tracker = s.chosen().Family.Track(s.buffer(), s.fitted())
	s.Pairs, s.Times = nil, nil
}

// follow moves the nodes that raised alarms.
func (s *State) follow(alarms []monitor.Alarm) {
	if len(alarms) == 0 || s.Whole != nil {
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
	plan := driver.Plan{K: s.Spec.K, Seed: s.Seed + 1<<32*uint64(s.Schedule.Fits), Workers: s.workers, MeanField: s.MeanField, Rounds: 2, Tolerance: search.Rough / 10}
	if s.Schedule.Fits > 0 {
		plan.Start, plan.Carry, plan.Completed = s.fitted(), s.Carry, s.Current.Density > 0
	}
	if s.Monitor != nil && s.Whole == nil {
		plan.Held = s.Monitor.Held
	}
	if s.Schedule.coasting() {
		plan.Rounds = 1
	}
	if last {
		plan.Effort, plan.Rounds, plan.Tolerance = driver.OnceMore, 200, search.Fine
	} else if s.Schedule.searchDue(s.network) {
		plan.Effort = driver.InDoubt
	}
	return plan
}

// keepUp does the work that is due. While the communities are settled, most
// of that is to refit the parameters alone.
func (s *State) keepUp(unfamiliar bool) {
	steady := !unfamiliar && len(s.Switched) == 0 && s.Schedule.Nodes == s.network.Nodes && s.Current.Density == 0
	if s.Schedule.fitDue(steady, unfamiliar) {
		plan := s.plan(false)
		s.run(plan, plan.Effort != driver.Never && s.Schedule.comparisonDue())
		return
	}
	if t, ok := s.Tracker.(driver.Refitter); ok && steady && s.Schedule.Settled && s.Schedule.refitDue(s.network.Pairs()) {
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

// run fits again. With compare, and while it still has its events, it chooses among the options again.
func (s *State) run(plan driver.Plan, compare bool) {
	if t, ok := s.Tracker.(driver.Rewriter); ok && len(s.Switched) > 0 {
		t.Rewrite(search.Widen(&s.Switched, s.network.Nodes), s.Current)
	}
	var out driver.Outcome
	switch ctx := context.Background(); {
	case s.Tracker != nil:
		out = driver.Run(ctx, s.Tracker, &s.table, plan)
	case compare:
		out, s.Standings = driver.Compare(ctx, s.buffer(), s.options, &s.table, plan)
		s.Schedule.ComparedEvents = s.Schedule.Events
	default:
		out, _ = driver.Compare(ctx, s.buffer(), []driver.Option{s.chosen()}, &s.table, plan)
	}
	s.Current, s.Whole, s.Carry, s.Insignificant, s.Switched = out.Estimate, nil, out.Carry, !out.Significant, nil
	if s.Spec.K > 1 && out.Estimate.K == search.Fewest(s.network) {
		s.Current, s.Whole = search.Spread(out.Estimate, s.Spec.K), out.Estimate
	}
	if out.Curve != nil {
		s.Curve = out.Curve
	}
	s.arm(out.Searched)
	s.Schedule.Settled, s.Schedule.Nodes = out.Settled, s.network.Nodes
	s.Schedule.pace(&out)
	// Other statistics depend on the estimate, which must then keep up.
	s.Schedule.Sure = out.Significant && s.chosen().Family.Sufficient() && s.Schedule.Certainty > 1-certaintyStep
	s.Schedule.fitted(s.Now, s.table.Size()+4*len(s.Times), plan.Effort != driver.Never || out.Searched)
}
