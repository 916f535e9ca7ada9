package estimators

import (
	"math"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// replayWindow scores one window of a directed dc-hawkes log from the definition, over all earlier events.
func replayWindow(log *events.Log, p *model.Params, labels []int, w events.Window) (total float64) {
	net := log.Network
	baseline := func(i, j int32) float64 { return p.Out[i] * p.In[j] * p.Block(labels[i], labels[j])[0] }
	for i := range int32(net.Nodes) {
		for j := range int32(net.Nodes) {
			if i != j {
				total -= baseline(i, j) * (w.End - w.Start)
			}
		}
	}
	for e, s := range log.Until(w.End).Times {
		for _, r := range p.Ladder {
			total -= (r.Self + r.Reply) * (math.Exp(-r.Decay*max(w.Start-s, 0)) - math.Exp(-r.Decay*(w.End-s)))
		}
		if s < w.Start {
			continue
		}
		i, j := net.Senders[log.Pairs[e]], net.Receivers[log.Pairs[e]]
		rate := baseline(i, j)
		for earlier, pair := range log.Pairs[:e] {
			own, opposite := pair == log.Pairs[e], net.Senders[pair] == j && net.Receivers[pair] == i
			for _, r := range p.Ladder {
				if own {
					rate += r.Self * r.Decay * math.Exp(-r.Decay*(s-log.Times[earlier]))
				} else if opposite {
					rate += r.Reply * r.Decay * math.Exp(-r.Decay*(s-log.Times[earlier]))
				}
			}
		}
		total += math.Log(rate)
	}
	return total
}

// The decays of incremental spread out as the span grows, and their number changes.
func TestLossesUnderChangingDecaysMatchAReplay(t *testing.T) {
	s := small(model.DCHawkes, false, 1)
	s.Nodes, s.End = 20, 100
	s.Truth.Ladder = []model.Rung{{Decay: 1, Self: 0.3, Reply: 0.1}, {Decay: 0.02, Self: 0.3}}
	log, _ := draw(t, s)
	fit, likelihood := startIncremental(t, log.Network, s.Truth.Spec, ""), model.NewLikelihood(log.Network)
	ladders := map[int]bool{}
	for w := range (events.Schedule{End: log.End, Length: 2}).Windows(log.Source()) {
		e := fit.Estimate()
		labels := e.Labels()
		got := likelihood.Score(w, &e.Params, model.Certain(labels, e.K))[0]
		if want := replayWindow(log, &e.Params, labels, w); math.Abs(got-want) > 1e-8 {
			t.Errorf("the window at %g scores %.9f, and a replay %.9f", w.Start, got, want)
		}
		ladders[len(e.Ladder)] = true
		update(t, fit, w)
	}
	if len(ladders) < 3 {
		t.Errorf("the number of decays was only ever one of %v", ladders)
	}
}

// The monitor must weigh a window as the estimate in force does, or it raises alarms where nothing changed.
func TestMonitorFollowsChangingDecays(t *testing.T) {
	s := small(model.DCHawkes, false, 1)
	s.Truth.Ladder = []model.Rung{{Decay: 1, Self: 0.3, Reply: 0.1}, {Decay: 0.02, Self: 0.3}}
	log, _ := draw(t, s)
	fit := startIncremental(t, log.Network, s.Truth.Spec, CUSUM)
	for w := range (events.Schedule{End: log.End, Length: 2}).Windows(log.Source()) {
		update(t, fit, w)
		for r, rung := range fit.Estimate().Ladder {
			want := 0.0
			for e, time := range log.Until(w.End).Times {
				if log.Pairs[e] == 0 {
					want += math.Exp(-rung.Decay * (w.End - time))
				}
			}
			if got, _ := fit.saved.State.Monitor.Reader.Histories[r].At(0); math.Abs(got-want) > 1e-9 {
				t.Fatalf("at time %g the monitor has a level of %g at decay %g, want %g", w.End, got, rung.Decay, want)
			}
		}
	}
}
