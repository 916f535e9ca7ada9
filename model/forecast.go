package model

import (
	"slices"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model/kernel"
	"gonum.org/v1/gonum/floats"
)

// Levels returns all that the future depends on of a log's events: by rung and then
// by pair, Σ exp(−β·(End − s)) over the pair's events s. It is empty without excitation.
func Levels(log *events.Log, p *Params) [][]float64 {
	var levels [][]float64
	for _, rung := range p.Rungs() {
		byPair := make([]float64, log.Network.Pairs())
		for e, remaining := range kernel.Remaining(nil, log.Window(), rung.Decay) {
			byPair[log.Pairs[e]] += remaining
		}
		levels = append(levels, byPair)
	}
	return levels
}

// Forecast holds the expected number of events of every pair of nodes in a
// period. It costs time and memory for the nodes and the listed pairs alone.
//
// A pair's count is what its own past and its opposite's bring, plus
//
//	Out[i]·In[j]·baseline[block] + ā[block]·(x_i·In[j] + Out[i]·y_j + Out[i]·In[j]·z)
//
// and the same for the opposite direction, where x, y and z come from the
// excitation of the sender, the receiver and the network.
type Forecast struct {
	estimate  *Estimate
	network   *events.Network
	levels    [][]float64
	opposites []int32
	effects   [2][]float64
	responses []response   // by block
	baselines [2][]float64 // by direction and block
	unseen    []float64    // by block
	nodes     *nodeForecast
}

// NewForecast forecasts the events between from and until, given the [Levels]
// at time known, which is no later than from. Nil levels stand for no events. The network's pairs
// count as able to have events. A NodeExcitation takes each node to be in its most probable community.
func NewForecast(network *events.Network, e *Estimate, levels [][]float64, known, from, until float64) *Forecast {
	t := period{known, from, until}
	f := newForecast(network, e, known, func(gain float64) response { return respond(e.Spec, e.Rungs(), gain, t) })
	if f.levels = levels; f.nodes != nil {
		f.nodes.solve(network, levels, t)
	}
	return f
}

func newForecast(network *events.Network, e *Estimate, known float64, respond func(gain float64) response) *Forecast {
	K := e.K
	f := &Forecast{estimate: e, network: network, effects: e.effects(network), responses: make([]response, K*K), unseen: e.Unseen(known)}
	for block := range f.responses {
		if f.responses[block] = f.responses[0]; block == 0 || e.Kind.Excites() {
			f.responses[block] = respond(e.Gain(block))
		}
		for direction, perStep := range f.responses[block].perStep {
			f.baselines[direction] = append(f.baselines[direction], floats.Dot(perStep, e.Block(block/K, block%K)))
		}
	}
	if e.Replies(network) {
		f.opposites = network.Opposites()
	}
	if e.Kind.Parts().NodeExcitation {
		f.estimate = &Estimate{Params: e.Params, Membership: Certain(e.Labels(), K)}
		f.nodes = newNodeForecast(network, f.estimate)
	}
	return f
}

// factors split the count of a pair without a past into a product of its sender's and its receiver's.
type factors [4]float64

func (a factors) dot(b factors) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] }

// senderFactors are those of node i in community k, towards community l.
func (f *Forecast) senderFactors(i, k, l int) (values factors) {
	K := f.estimate.K
	// Against the pair's direction, its sender has the role of the receiver.
	for direction, block := range [2]int{k*K + l, l*K + k} {
		effect := f.effects[direction][i]
		values[2*direction] = effect * f.baselines[direction][block]
		if n := f.nodes; n != nil {
			values[2*direction] += n.affinities[block] * (n.byNode[direction][i][direction] + effect*n.byNetwork[direction])
			values[2*direction+1] = n.affinities[block] * effect
		}
	}
	return values
}

func (f *Forecast) receiverFactors(j int) (values factors) {
	for direction := range 2 {
		if values[2*direction] = f.effects[1-direction][j]; f.nodes != nil {
			values[2*direction+1] = f.nodes.byNode[direction][j][1-direction]
		}
	}
	return values
}

// count returns the forecast from i in community k to j in community l, given the numbers of that pair and its opposite, or −1.
func (f *Forecast) count(i, j, k, l int, pair, opposite int32) float64 {
	block := k*f.estimate.K + l
	var total float64
	if f.nodes != nil {
		total = f.senderFactors(i, k, l).dot(f.receiverFactors(j))
	} else { // two of the factors are 0
		out, in := f.effects[0], f.effects[1]
		total = out[i]*f.baselines[along][block]*in[j] + in[i]*f.baselines[against][l*f.estimate.K+k]*out[j]
	}
	if pair < 0 {
		total *= f.unseen[block]
	}
	for r := 0; r < len(f.levels) && pair >= 0; r++ {
		total += f.responses[block].perRung[along][r] * f.levels[r][pair]
	}
	for r := 0; r < len(f.levels) && opposite >= 0; r++ {
		total += f.responses[block].perRung[against][r] * f.levels[r][opposite]
	}
	return total
}

// listed returns the forecast of each listed pair. Under a [Params.Density], one that has not met is like one not listed.
func (f *Forecast) listed(met []bool) []float64 {
	net, K := f.network, f.estimate.K
	counts, labels := make([]float64, net.Pairs()), f.estimate.certainLabels()
	for pair, sender := range net.Senders {
		i, j, own, opposite := int(sender), int(net.Receivers[pair]), int32(pair), int32(-1)
		if f.opposites != nil {
			opposite = f.opposites[pair]
		}
		if f.estimate.Density > 0 && (met == nil || !met[pair]) {
			own = -1
		}
		if k, l := int(labels[i]), int(labels[j]); k|l >= 0 {
			counts[pair] = f.count(i, j, k, l, own, opposite)
			continue
		}
		for block, weight := range f.estimate.Blocks(i, j) {
			counts[pair] += weight * f.count(i, j, block/K, block%K, own, opposite)
		}
	}
	return counts
}

// certainLabels returns the community of each node whose membership is 1 in it and 0 elsewhere, and −1 for the others.
func (e *Estimate) certainLabels() []int8 {
	labels := make([]int8, len(e.Membership)/e.K)
	for node := range labels {
		row := e.Membership[node*e.K:][:e.K]
		label := slices.Index(row, 1)
		for k, weight := range row {
			if weight != 0 && k != label {
				label = -1
			}
		}
		labels[node] = int8(label)
	}
	return labels
}

// Forecast returns each pair's expected number of events from the end of the
// last window scored up to time until, given the events so far.
func (l *Likelihood) Forecast(e *Estimate, until float64) []float64 {
	l.prepare(&e.Params)
	return NewForecast(l.network, e, l.intensity.levels(), l.now, l.now, until).listed(l.meetings.met)
}

// LongRunRates returns the rate at which each pair of a log's network settles. For the
// paper's models that is mean(a) / (1 − b). The log's events matter only under a [Params.Density].
func LongRunRates(log *events.Log, e *Estimate) []float64 {
	f := newForecast(log.Network, e, log.End, func(gain float64) response { return respondInTheLongRun(e.Spec, e.Rungs(), gain) })
	if f.nodes != nil {
		f.nodes.solveLongRun()
	}
	var m meetings
	if e.Density > 0 {
		m.add(log.Network, log.Pairs)
	}
	return f.listed(m.met)
}
