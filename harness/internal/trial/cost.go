package trial

import (
	"slices"

	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/score"
)

// Cost is an estimate of what one call of [Plan.Run] takes.
type Cost struct {
	Events  float64
	Seconds float64 // on one core, roughly; the same on every machine
	Bytes   int64   // at the peak, beside the data files
}

// logSlack is the room that a held log gets, over its expected events.
const logSlack = 1.05

// size returns the size of a cell's data, with the model that draws them, if any.
func (p *Plan) size(cell int) (s method.Size) {
	c := &p.study.Cells()[cell]
	if sim := c.Simulation; sim != nil {
		s = method.Size{Spec: sim.Truth.Spec, Nodes: float64(sim.Nodes), Pairs: sim.Pairs(), Events: sim.Events(), End: sim.End}
	} else {
		file := p.groups[cell].data.file
		s = method.Size{Nodes: float64(file.Network.Nodes), Pairs: float64(file.Network.Pairs()), Events: float64(len(file.Times)), End: file.End}
	}
	s.Windows = float64(events.Schedule{End: s.End, Length: c.DT}.Count())
	return s
}

// passes returns how often a simulated replicate's events are read, and
// whether they are needed all at once.
func (p *Plan) passes(cells, estimators []int) (passes int, whole bool) {
	online := false
	for _, i := range estimators {
		switch m := p.study.Estimators()[i].Settings.(type) {
		case method.Online:
			online = true
		case method.Offline:
			whole = true
		default:
			passes, whole = passes+1, whole || !m.Describe().Streams
		}
	}
	if online {
		if passes++; p.study.Cells()[cells[0]].Wants("elbo") {
			passes++
		}
	}
	return passes, whole || online && p.study.Cells()[cells[0]].Checkpoints().ELBO
}

// holds reports whether a simulated replicate's events are kept in memory.
func (p *Plan) holds(cells, estimators []int) bool {
	passes, whole := p.passes(cells, estimators)
	return whole || (passes > 1 || len(cells) > 1) && p.size(cells[0]).Events <= fewEvents
}

// Cost estimates one replicate of some cells of one group.
func (p *Plan) Cost(cells, estimators []int) Cost {
	if len(cells) == 0 {
		return Cost{}
	}
	const fixedTime, fixedBytes, rowBytes, pointBytes = 20e3, 64 << 10, 1 << 10, 400
	simulated := p.groups[cells[0]].data == nil
	held := !simulated || p.holds(cells, estimators)
	var total method.Cost
	if simulated {
		total = p.drawingCost(cells, estimators, held)
	}
	fitting := 0.0 // the most memory of the fits that take turns
	for i, cell := range cells {
		lane, s := 0.0, p.size(cell)
		for _, e := range estimators {
			c := p.caseOf(cell, e)
			if total.Bytes += rowBytes + pointBytes*float64(c.Checkpoints.Count); i > 0 && !readsWindows(&c) {
				continue
			}
			s.Spec = c.Spec
			fit, scoring := p.estimatorIn(cell, e).Settings.Cost(s), scoringCost(&c, s)
			if c.Method.Refits { // the fits have half of the events on average
				fit.Nanoseconds *= (min(float64(c.Checkpoints.Count), s.Windows) + 1) / 2
			}
			if total.Nanoseconds += fit.Nanoseconds + scoring.Nanoseconds; c.Online {
				lane += fit.Bytes + scoring.Bytes
			} else {
				fitting = max(fitting, fit.Bytes+scoring.Bytes)
			}
		}
		if held {
			fitting = max(fitting, lane)
		} else {
			total.Bytes += lane
		}
	}
	return Cost{Events: p.size(cells[0]).Events, Seconds: (fixedTime + total.Nanoseconds) / 1e9, Bytes: int64(min(fixedBytes+total.Bytes+fitting, 1<<62))}
}

func (p *Plan) drawingCost(cells, estimators []int, held bool) method.Cost {
	s, truth := p.size(cells[0]), &p.study.Cells()[cells[0]].Simulation.Truth
	cost := method.Cost{Nanoseconds: s.ByModel(25, 55, 300) * s.Events, Bytes: s.ByModel(24, 24, 80)*s.Pairs + 64*s.Nodes}
	if truth.Kind.Excites() {
		cost.Bytes += 8 * s.Events * min(1, 1/(truth.Decay*s.End)) // the offspring that wait to be drawn
	}
	if held {
		cost.Bytes += method.EventBytes * logSlack * s.Events
		return cost
	}
	passes, _ := p.passes(cells, estimators)
	longest := 0.0
	for _, cell := range cells {
		longest = max(longest, p.study.Cells()[cell].DT)
	}
	// A window's buffer grows by copying, and a busy step fills it beyond the mean.
	copies := 4 * float64(min(len(cells), 3))
	cost.Nanoseconds *= float64(passes)
	cost.Bytes += copies * method.EventBytes * s.Events * min(1, longest/s.End)
	return cost
}

// scoringCost counts the scores that take a pass over the events, and the rolling forecasts.
func scoringCost(c *score.Case, s method.Size) (cost method.Cost) {
	columns, passes := score.Columns(c, true), 0.0
	for _, pass := range [][]string{{"elbo"}, {"online_loss", "regret", "empirical_regret"}, {"heldout_loglik_per_event"}} {
		if slices.ContainsFunc(pass, func(name string) bool { return slices.Contains(columns, name) }) {
			passes++
		}
	}
	if c.Checkpoints.ELBO && c.Method.Fits {
		passes += min(float64(c.Checkpoints.Count), s.Windows)
	}
	cost = method.Cost{Nanoseconds: passes * s.Events * s.ByModel(3, 30, 150), Bytes: min(passes, 2) * s.Pairs * s.ByModel(4, 40, 200)}
	if c.Split != nil {
		cost.Bytes += 24 * s.Pairs
	}
	if slices.Contains(columns, "rolling_rmse") {
		origins, _ := c.Split.Origins(c.Cell.Data.Horizon) // Prepare has checked it
		cost.Nanoseconds += float64(origins) * s.Pairs * 40
	}
	return cost
}
