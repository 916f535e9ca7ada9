package method

import (
	"cmp"
	"math"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/model"
)

type online struct {
	variant
	Init          string  `key:"init" choices:"warmup random" default:"warmup" doc:"The start."`
	Evidence      string  `key:"evidence" choices:"both sender" default:"both" doc:"The ends of a pair that its evidence goes to."`
	Alpha         float64 `key:"alpha" in:"(0, 1]" default:"0.5" doc:"The exponent of the learning rate."`
	GradientSteps int     `key:"gradient_steps" in:"[1, 1000]" default:"1" doc:"Gradient steps in each window."`
	WarmupWindows int     `key:"warmup_windows" in:"[1, 10000000]" doc:"Windows in the warm-up, n0. Default: 4·ln of their number."`
	WarmupNodes   int     `key:"warmup_nodes" in:"[1, 100000000]" doc:"Nodes in the warm-up, m0. Default: half."`
}

func (*online) Describe() Info {
	return Info{Name: "online", Summary: "the paper's algorithm, as published", Clusters: true, Fits: true}
}

func (m *online) variantDefaults() {
	if m.authors() {
		m.Evidence = cmp.Or(m.Evidence, "sender")
	}
}

// warmsUp is false for a Hawkes model under the authors' code, which draws its own start.
func (m *online) warmsUp(spec model.Spec) bool {
	return m.Init != "random" && (!m.authors() || !spec.Kind.Excites())
}

func (m *online) Cost(s Size) Cost {
	K, warmup := s.communities(), 0.0
	if m.warmsUp(s.Spec) { // the warm-up keeps its windows' events
		cycle := float64(s.Spec.Steps) * s.Spec.StepLength / s.End * s.Windows
		warmup = 2 * EventBytes * s.Events * min(1, max(float64(m.WarmupWindows), 4*math.Log(s.Windows)+1, cycle)/s.Windows)
	}
	cost := Cost{s.Events*K*s.ByModel(8, 25, 0) + 20*s.Windows*s.Nodes*K*K, s.nodeBytes() + 64*s.Pairs + warmup}
	if m.authors() { // a Hawkes model keeps 5 units of time of each pair's events, and puts each in every block
		cost.Nanoseconds += s.Events * s.ByModel(0, 30+3*K*K, 0)
		cost.Bytes += s.ByModel(8*float64(s.Spec.Steps)*s.Pairs, 64*s.Pairs+32*s.Events*min(1, 5/s.End+1/s.Windows), 0)
	}
	return cost
}

func (m *online) check(p Problem) error {
	switch {
	case p.Spec.Kind.Parts().AllPairs:
		return refuse("model", "online cannot fit %s: give it one of the paper's models, or use incremental or batch", p.Spec.Kind)
	case p.Network.Bipartite:
		return refuse("method", "online cannot keep the two sides of a network apart: use incremental or batch")
	case m.Init == "random" && m.WarmupWindows+m.WarmupNodes > 0:
		return refuse("init", "a random start has no warm-up, so warmup_windows and warmup_nodes do not apply")
	case m.authors() && m.Evidence == "both":
		return refuse("evidence", "variant authors credits the sender alone")
	case m.authors() && m.GradientSteps > 1:
		return refuse("gradient_steps", "variant authors takes one gradient step")
	case !m.warmsUp(p.Spec) && m.WarmupWindows+m.WarmupNodes > 0:
		return refuse("variant", "variant authors starts %s at random, so warmup_windows and warmup_nodes do not apply", p.Spec.Kind)
	case m.authors():
		return checkAuthors(p)
	case m.Evidence == "sender" && p.Network.Undirected:
		return refuse("evidence", "an undirected network has no senders, so evidence must be both")
	}
	return nil
}

func (m *online) Start(p Problem) (estimators.Online, error) {
	return estimators.NewOnline(p.Problem, estimators.OnlineSettings{
		Schedule: p.Schedule, Authors: m.authors(), RandomStart: m.Init == "random", SenderOnly: m.Evidence == "sender", Alpha: m.Alpha,
		GradientSteps: m.GradientSteps, WarmupWindows: m.WarmupWindows, WarmupNodes: m.WarmupNodes,
	})
}

// Warmup returns the number of windows before which the parameters are placeholders.
func (m *online) Warmup(p Problem) int {
	if !m.warmsUp(p.Spec) {
		return 0
	}
	return min(cmp.Or(m.WarmupWindows, estimators.WarmupWindows(p.Schedule, p.Spec)), p.Schedule.Count())
}
