package hawkes

import (
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/internal/parallel"
	"github.com/netpp/netpp/model/kernel"
)

// screenEvery is how many rounds pass between looks at the nodes that are certain.
const screenEvery = 10

// eStep updates the nodes in doubt one after another, from their events, and
// reports whether any moved.
func (b *Batch) eStep() bool {
	if b.links == nil {
		b.links = b.network.Adjacency()
	}
	if b.rounds%screenEvery == 0 {
		b.screen()
	}
	j, moved := b.newNodeEvidence(), false
	for _, i := range b.doubtful {
		row, scores := j.row(i), j.score(i)
		search.Softmax(scores)
		moved = moved || !slices.Equal(row, scores)
		copy(row, scores)
	}
	return moved
}

// screen finds the nodes in doubt. It changes nothing, so it can use every worker.
func (b *Batch) screen() {
	nodes := b.network.Nodes
	found := make([][]int32, len(b.pieces)-1)
	parallel.Each(b.workers, len(found), func(piece int) {
		j := b.newNodeEvidence()
		for i := int32(nodes * piece / len(found)); i < int32(nodes*(piece+1)/len(found)); i++ {
			if !b.fit.Holds(int(i)) && !j.certain(i) {
				found[piece] = append(found[piece], i)
			}
		}
	})
	b.doubtful = slices.Concat(found...)
}

// nodeEvidence works out the exact evidence of one node at a time.
type nodeEvidence struct {
	*Batch
	logProportions, logRates, integrals []float64 // integrals is each block's ∫a dt
	scores                              []float64
	// Intensities wait, K at a time and with a weight, for one call of Log.
	intensities, weights []float64
	// plain is, by side and the other end's community, the pairs, their ∫x dt,
	// and by step their events without excitation.
	plain []float64
	// For a completed model: see masses, and by block search.LogUnseen.
	effects, mass [2][]float64
	logUnseen     []float64
}

func (b *Batch) newNodeEvidence() *nodeEvidence {
	e := b.estimate
	j := &nodeEvidence{Batch: b, logRates: slices.Clone(e.Baseline), scores: make([]float64, e.K), plain: make([]float64, 2*e.K*(2+e.Steps))}
	kernel.Log(j.logRates)
	for _, proportion := range e.Proportions {
		j.logProportions = append(j.logProportions, math.Log(max(proportion, 1e-300)))
	}
	if j.integrals = expectedByBlock(&e.Params, b.exposure); e.Density > 0 {
		j.effects, j.mass = masses(b.network, e)
		for _, mean := range j.integrals {
			j.logUnseen = append(j.logUnseen, search.LogUnseen(e.Density, mean))
		}
	}
	return j
}

func (j *nodeEvidence) row(i int32) []float64 {
	return j.estimate.Membership[int(i)*j.estimate.K:][:j.estimate.K]
}

func (j *nodeEvidence) certain(i int32) bool {
	label := slices.Index(j.row(i), 1)
	if label < 0 {
		return false
	}
	scores := j.score(i)
	own := scores[label]
	scores[label] = math.Inf(-1)
	return own-slices.Max(scores) > 2*search.Negligible
}

// score returns log π plus the evidence of node i.
func (j *nodeEvidence) score(i int32) []float64 {
	e := j.estimate
	K, H := e.K, e.Steps
	copy(j.scores, j.logProportions)
	clear(j.plain)
	strides := [2][2]int{{K, 1}, {1, K}} // of the node's community and the other's, in a block's number
	for side, links := range j.links.Of(int(i)) {
		for _, link := range links {
			for l, weight := range j.row(link.Other) {
				if weight > 0 && (e.Density == 0 || j.start[link.Pair] < j.start[link.Pair+1]) {
					j.addPair(link.Pair, weight, l*strides[side][1], strides[side][0], j.plain[(side*K+l)*(2+H):][:2+H])
				}
			}
		}
	}
	j.flush()
	for at := range 2 * K {
		plain, stride := j.plain[at*(2+H):][:2+H], strides[at/K]
		if plain[0] == 0 {
			continue
		}
		for k := range K {
			block := k*stride[0] + at%K*stride[1]
			total := -plain[0]*j.integrals[block] - plain[1]*e.Excitation[block]
			for h, count := range plain[2:] {
				total += count * j.logRates[block*H+h]
			}
			j.scores[k] += total
		}
	}
	if e.Density > 0 {
		j.addUnseen(i)
	}
	for k := 0; e.SenderK > 0 && k < K; k++ {
		if j.network.Receiving[i] == (k < e.SenderK) {
			j.scores[k] = math.Inf(-1)
		}
	}
	return j.scores
}

// addPair takes a pair's events in the blocks first + k·stride.
func (j *nodeEvidence) addPair(pair int32, weight float64, first, stride int, plain []float64) {
	e := j.estimate
	plain[0] += weight
	plain[1] += weight * j.compensators[pair]
	for at := j.start[pair]; at < j.start[pair+1]; at++ {
		x, step := e.Decay*float64(j.levels[at]), int(j.steps[at])
		if x < j.within.floor*1e-6 {
			plain[2+step] += weight
			continue
		}
		for block := first; block < first+e.K*stride; block += stride {
			j.intensities = append(j.intensities, e.Baseline[block*e.Steps+step]+e.Excitation[block]*x)
		}
		if j.weights = append(j.weights, weight); len(j.intensities) >= chunkSize {
			j.flush()
		}
	}
}

func (j *nodeEvidence) flush() {
	kernel.Log(j.intensities)
	K := len(j.scores)
	for k := range K {
		total := 0.0
		for at, weight := range j.weights {
			total += weight * j.intensities[at*K+k]
		}
		j.scores[k] += total
	}
	j.intensities, j.weights = j.intensities[:0], j.weights[:0]
}
