package trial

import (
	"math"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Cost is an estimate of what one call of [Plan.Run] takes.
type Cost struct {
	Events  float64
	Seconds float64 // on one core, roughly; the same on every machine
	Bytes   int64   // at the peak, beside the data files
}

const (
	eventBytes = 12
	// logSlack is the room that a held log gets, over its expected events.
	logSlack = 1.05
	// autoK stands in for a K that is yet to be chosen.
	autoK = 8
)

// size holds what the cost of a replicate grows with.
type size struct{ nodes, pairs, events, end float64 }

// load is nanoseconds and bytes.
type load struct{ time, bytes float64 }

func (p *Plan) size(cell int) size {
	if sim := p.study.Cells()[cell].Simulation; sim != nil {
		return size{float64(sim.Nodes), sim.Pairs(), sim.Events(), sim.End}
	}
	file := p.groups[cell].data.file
	return size{float64(file.Network.Nodes), float64(file.Network.Pairs()), float64(len(file.Times)), file.End}
}

// passes returns how often a simulated replicate's events are read, and
// whether they are needed all at once.
func (p *Plan) passes(cells, estimators []int) (passes int, whole bool) {
	online := false
	for _, i := range estimators {
		switch e := &p.study.Estimators()[i]; {
		case isOnline(e):
			online = true
		case e.Method == "oracle":
			passes++
		default:
			whole = true
		}
	}
	if online {
		if passes++; p.groups[cells[0]].wants.elbo {
			passes++
		}
	}
	return passes, whole || online && p.study.Checkpoints().ELBO
}

// holds reports whether a simulated replicate's events are kept in memory.
func (p *Plan) holds(cells, estimators []int) bool {
	passes, whole := p.passes(cells, estimators)
	return whole || (passes > 1 || len(cells) > 1) && p.size(cells[0]).events <= fewEvents
}

// Cost estimates one replicate of some cells of one group.
func (p *Plan) Cost(cells, estimators []int) Cost {
	if len(cells) == 0 {
		return Cost{}
	}
	const fixedTime, fixedBytes, rowBytes, pointBytes = 20e3, 64 << 10, 1 << 10, 400
	s, g, all := p.size(cells[0]), p.groups[cells[0]], p.study.Cells()
	held := g.data != nil || p.holds(cells, estimators)
	total, fitting := load{fixedTime, fixedBytes}, 0.0
	if g.data == nil {
		drawing := p.drawingUsage(cells, estimators, held)
		total = load{total.time + drawing.time, total.bytes + drawing.bytes}
	}
	for c, cell := range cells {
		lane := 0.0
		for _, i := range estimators {
			e := &p.study.Estimators()[i]
			total.bytes += rowBytes + pointBytes*float64(p.study.Checkpoints().Count)
			if c > 0 && !isOnline(e) {
				continue
			}
			spec, windows := e.Spec(&all[cell]), float64(events.Schedule{End: s.end, Length: all[cell].DT}.Count())
			fit, score := fittingUsage(e, spec, s, windows), g.scoringUsage(e, spec, s, windows, p.study.Checkpoints())
			if total.time += fit.time + score.time; isOnline(e) {
				lane += fit.bytes + score.bytes
			} else {
				fitting = max(fitting, fit.bytes+score.bytes)
			}
		}
		if held {
			fitting = max(fitting, lane) // one lane at a time
		} else {
			total.bytes += lane
		}
	}
	return Cost{Events: s.events, Seconds: total.time / 1e9, Bytes: int64(min(total.bytes+fitting, 1<<62))}
}

func (p *Plan) drawingUsage(cells, estimators []int, held bool) load {
	s, truth := p.size(cells[0]), &p.study.Cells()[cells[0]].Simulation.Truth
	u := load{byKind(truth.Kind, 25, 55, 300) * s.events, byKind(truth.Kind, 24, 24, 80)*s.pairs + 64*s.nodes}
	if truth.Kind.Excites() {
		// The children that wait to be drawn.
		u.bytes += 8 * s.events * min(1, 1/(truth.Decay*s.end))
	}
	if held {
		u.bytes += eventBytes * logSlack * s.events
		return u
	}
	passes, _ := p.passes(cells, estimators)
	longest := 0.0
	for _, cell := range cells {
		longest = max(longest, p.study.Cells()[cell].DT)
	}
	// A window's buffer grows by copying, and a busy step fills it beyond the mean.
	copies := 4 * float64(min(len(cells), 3))
	return load{u.time * float64(passes), u.bytes + copies*eventBytes*s.events*min(1, longest/s.end)}
}

func byKind(kind model.Kind, poisson, hawkes, dcHawkes float64) float64 {
	switch {
	case kind == model.DCHawkes:
		return dcHawkes
	case kind.Excites():
		return hawkes
	}
	return poisson
}

func fittingUsage(e *configs.Estimator, spec model.Spec, s size, windows float64) load {
	K, steps, searches := float64(spec.K), float64(spec.Steps), 1.0
	if K == 0 {
		K, searches = autoK, 2
	}
	nodeBytes := s.nodes * (200 + 8*K*(8+2*steps))
	stateBytes := nodeBytes + s.pairs*(60*steps+byKind(spec.Kind, 0, 300, 400))
	search := searches * s.pairs * K * (steps + byKind(spec.Kind, 1, 6, 6)) * 300
	switch e.Method {
	case "batch":
		return load{search + s.events*byKind(spec.Kind, 5, 300, 1500), stateBytes + s.events*byKind(spec.Kind, 0, 24, 100)}
	case "incremental", "custom":
		return load{2*search + s.events*byKind(spec.Kind, 10, 50, 500) + 5*windows*s.nodes, stateBytes}
	case "online":
		// The warm-up keeps its windows' events.
		warmup := 0.0
		if e.Init != "random" {
			warmup = 2 * eventBytes * s.events * min(1, max(float64(e.WarmupWindows), 4*math.Log(windows)+1, steps*spec.StepLength/s.end*windows)/windows)
		}
		return load{s.events*K*byKind(spec.Kind, 8, 25, 0) + 20*windows*s.nodes*K*K, nodeBytes + 64*s.pairs + warmup}
	case "oracle":
		return load{s.events * K * 25, nodeBytes + 40*s.pairs}
	case "spectral", "pensky-zhang":
		return load{5*s.events + 500*K*s.pairs, nodeBytes + 100*s.pairs}
	}
	return load{}
}

func (g *group) scoringUsage(e *configs.Estimator, spec model.Spec, s size, windows float64, checkpoints configs.Checkpoints) load {
	var u load
	if g.data != nil && g.data.split != nil {
		u.bytes = 24 * s.pairs
		if origins, err := g.data.split.Origins(g.data.Horizon); err == nil && g.wants.rolling {
			u.time = float64(origins) * s.pairs * 40
		}
	}
	if !isOnline(e) && e.Method != "batch" {
		return u
	}
	passes := 0.0
	for _, wanted := range []bool{g.wants.elbo, g.wants.onlineLoss || g.wants.regret || g.wants.empiricalRegret, g.wants.heldout && g.data != nil} {
		if wanted {
			passes++
		}
	}
	if checkpoints.ELBO {
		passes += min(float64(checkpoints.Count), windows)
	}
	u.time += passes * s.events * byKind(spec.Kind, 3, 30, 150)
	u.bytes += min(passes, 2) * s.pairs * byKind(spec.Kind, 4, 40, 200)
	return u
}
