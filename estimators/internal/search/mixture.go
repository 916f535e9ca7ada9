package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// With K equal communities that differ only in being the same or not, a pair
// is within one with probability 1/K, whatever its nodes. The pairs by
// themselves are then a mixture of two components, which can be fitted before
// anything is known of any node. That gives belief propagation its first
// values, and says cheaply whether it can find anything.

// mixture is a sample of a table's pairs, with equal ones gathered in rows.
type mixture struct {
	table  *Table
	rows   []row
	stride float64 // the pairs that each sampled one stands for
	totals []float64
	// excess is the mean number of further links at the end of a link.
	excess float64
	// directions hold, by feature, ways in which the two components may differ.
	directions [][]float64
}

type row struct {
	pairs    float64
	linked   bool
	features []int32
	values   []float64
}

func (r *row) dot(weights []float64) (total float64) {
	for at, feature := range r.features {
		total += r.values[at] * weights[feature]
	}
	return total
}

func (r *row) addTo(sums []float64, weight float64) {
	for at, feature := range r.features {
		sums[feature] += weight * r.pairs * r.values[at]
	}
}

// rounded keeps four significant bits of a value that is not a small whole number, so that more pairs are equal.
func rounded(value float32) float32 {
	if value == float32(uint8(value)) {
		return value
	}
	return math.Float32frombits((math.Float32bits(value) + 1<<19) &^ (1<<20 - 1))
}

func newMixture(t *Table) *mixture {
	shift, pairs := 0, t.Network.Pairs()
	// With many statistics hardly any two pairs are equal, and each costs a row.
	for pairs>>shift > settings.mixturePairs || len(t.Counts) > 4 && t.Size()>>shift > settings.mixturePairs/2 {
		shift++
	}
	m := &mixture{table: t, stride: float64(int(1) << shift), totals: make([]float64, len(t.layers))}
	sampled := func(visit func(feature int, pair int32, value float32)) {
		for feature, layer := range t.layers {
			for at, pair := range layer.Pairs {
				if pair&(1<<shift-1) == 0 {
					visit(feature, pair>>shift, rounded(layer.Values[at]))
				}
			}
		}
	}
	hashes := make([]uint64, pairs>>shift+1)
	sampled(func(feature int, pair int32, value float32) {
		hash := (hashes[pair] + uint64(feature)<<32 + uint64(math.Float32bits(value))) * 0x9e3779b97f4a7c15
		hashes[pair] = hash ^ hash>>29
	})
	numbers, stands, linked := map[uint64]int{}, make([]int32, len(hashes)), 0.0
	for pair, hash := range hashes {
		if hash == 0 {
			continue
		}
		number, known := numbers[hash]
		if !known {
			number, m.rows = len(m.rows), append(m.rows, row{linked: true})
			numbers[hash], stands[pair] = number, int32(number+1)
		}
		m.rows[number].pairs += m.stride
		linked += m.stride
	}
	sampled(func(feature int, pair int32, value float32) {
		if stands[pair] > 0 {
			r := &m.rows[stands[pair]-1]
			r.features, r.values = append(r.features, int32(feature)), append(r.values, float64(value))
		}
	})
	if t.allPairs() {
		m.rows = append(m.rows, row{pairs: max(t.totals[allPairsFeature]-linked, 0)})
		for at := range m.rows {
			r := &m.rows[at]
			r.features, r.values = append(r.features, allPairsFeature), append(r.values, 1)
		}
	}
	for _, r := range m.rows {
		r.addTo(m.totals, 1)
	}
	m.excess = t.excessDegree()
	m.findDirections()
	return m
}

// excessDegree returns Σ d·(d − 1) / Σ d over the pairs that have statistics.
func (t *Table) excessDegree() float64 {
	degrees, net := make([]int32, t.nodes), t.Network
	layers := t.layers[listedFeature:compensatorFeature]
	if t.nodeEffects() {
		layers = Layers(nil, [][]float32{t.byPair()})
	}
	for _, pair := range layers[0].Pairs {
		degrees[net.Senders[pair]]++
		degrees[net.Receivers[pair]]++
	}
	onward := 0.0
	for _, degree := range degrees {
		onward += float64(degree) * float64(degree-1)
	}
	return onward / float64(max(2*len(layers[0].Pairs), 1))
}

// findDirections takes three scores of a pair, where the model has them: its
// count, the contrast of steps in which the pairs are most overdispersed, and
// its derivative in the excitation. A direction is Σ score·features.
func (m *mixture) findDirections() {
	t, pooled := m.table, &m.table.pooled
	counts := slices.Repeat([]float64{1}, len(t.layers))
	clear(counts[:countFeature])
	scores := [][]float64{counts}
	if len(t.Exposure) > 1 {
		scores = append(scores, m.stepContrast())
	}
	if t.Levels != nil {
		slopes := make([]float64, len(t.layers))
		slopes[compensatorFeature] = -1
		for at := range t.Counts {
			x := t.Levels[at%len(t.Levels)]
			slopes[countFeature+at] = x / (pooled.baseline[at/len(t.Levels)] + pooled.excitation[0]*x)
		}
		scores = append(scores, slopes)
	}
	// An unseen pair has a score only as far as it could have had events.
	possible := make([]float64, len(m.rows))
	for at, r := range m.rows {
		if possible[at] = 1; t.Completed && !r.linked {
			possible[at] = Silent(pooled.density, floats.Dot(pooled.baseline, t.Exposure))
		}
	}
	earlier := [][]float64{possible}
	for _, score := range scores {
		z := make([]float64, len(m.rows))
		for at, r := range m.rows {
			z[at] = r.dot(score)
		}
		for _, other := range earlier {
			along, length := 0.0, 1e-300
			for at, r := range m.rows {
				weight := r.pairs * other[at] / max(possible[at], 1e-300)
				along, length = along+weight*z[at], length+weight*other[at]
			}
			floats.AddScaled(z, -along/length, other)
		}
		direction := make([]float64, len(t.layers))
		for at, r := range m.rows {
			r.addTo(direction, z[at])
		}
		earlier, m.directions = append(earlier, z), append(m.directions, direction, floats.ScaleTo(slices.Clone(direction), -1, direction))
	}
}

// stepContrast returns the leading eigenvector of the covariance of the counts
// by step, given their total, as a weight for each feature.
func (m *mixture) stepContrast() []float64 {
	t := m.table
	views := min(len(t.Exposure), maxStepViews)
	view := func(feature int) int {
		return (feature - countFeature) / max(len(t.Levels), 1) * views / len(t.Exposure)
	}
	shares := slices.Repeat([]float64{1e-9}, views)
	for feature := countFeature; feature < len(m.totals); feature++ {
		shares[view(feature)] += m.totals[feature]
	}
	floats.Scale(1/floats.Sum(shares), shares)
	covariance, residual := mat.NewSymDense(views, nil), make([]float64, views)
	for _, r := range m.rows {
		clear(residual)
		for at, feature := range r.features {
			if feature >= countFeature {
				residual[view(int(feature))] += r.values[at]
			}
		}
		count := floats.Sum(residual)
		for v, share := range shares {
			residual[v] = (residual[v] - count*share) / math.Sqrt(share)
		}
		covariance.SymRankOne(covariance, r.pairs, mat.NewVecDense(views, residual))
	}
	var eigen mat.EigenSym
	weights, vectors := make([]float64, len(m.totals)), mat.NewDense(views, views, nil)
	if eigen.Factorize(covariance, true) {
		eigen.VectorsTo(vectors)
	}
	for feature := countFeature; feature < len(weights); feature++ {
		weights[feature] = vectors.At(view(feature), views-1) / math.Sqrt(shares[view(feature)])
	}
	return weights
}

// components are the values within and between K communities.
type components struct {
	values
	within []float64 // the features that the values within were fitted to
	next   []float64 // the features that the E step expects within
	// logLikelihood is that of the sample. branching is how many links one link
	// informs, c·E w² with w = (P(within | pair) − 1/K)/(1 − 1/K). Messages
	// grow from nothing only above 1, the threshold of Kesten and Stigum (1966).
	logLikelihood, branching float64
}

// evaluate fits both components, given the features within, and then takes an E step.
func (m *mixture) evaluate(K int, within []float64, density float64) *components {
	c := &components{values: newValues(m.table, 2, density), within: within, next: make([]float64, len(within))}
	c.fit(m.table, [][]float64{within, floats.SubTo(make([]float64, len(within)), m.totals, within)})
	prior, linked := 1/float64(K), 0.0
	contrast := floats.SubTo(make([]float64, len(within)), c.weights[0], c.weights[1])
	for _, r := range m.rows {
		odds := prior * math.Exp(min(r.dot(contrast), 500))
		posterior := odds / (1 - prior + odds)
		r.addTo(c.next, posterior)
		if c.logLikelihood += r.pairs * math.Log(1-prior+odds); r.linked {
			c.branching, linked = c.branching+r.pairs*(posterior-prior)*(posterior-prior), linked+r.pairs
		}
	}
	c.logLikelihood = (c.logLikelihood + floats.Dot(m.totals, c.weights[1])) / m.stride
	c.branching *= m.excess / max(linked, 1) / ((1 - prior) * (1 - prior))
	return c
}

// along returns the features within after a step from one point in a direction, shortened to keep both components' features positive.
func (m *mixture) along(from, direction []float64, step float64) (within []float64, taken float64) {
	for feature, change := range direction {
		// A feature that few pairs have may reach its limit first: the fit clips it.
		if room := from[feature]; change != 0 && m.totals[feature] > 100*m.stride {
			if change > 0 {
				room = m.totals[feature] - room
			}
			step = min(step, 0.95*max(room, 0)/math.Abs(change))
		}
	}
	return floats.AddScaledTo(make([]float64, len(from)), from, step, direction), step
}

// critical returns the components in a direction that are just above the threshold, or the nearest to it.
func (m *mixture) critical(K int, direction []float64) *components {
	alike := floats.ScaleTo(make([]float64, len(m.totals)), 1/float64(K), m.totals)
	_, longest := m.along(alike, direction, floats.Sum(m.totals[countFeature:])/max(floats.Norm(direction[countFeature:], 1), 1e-9))
	var c *components
	// The branching grows about as the square of the step, while that is short.
	for round, step := 0, longest/float64(2*K); round < 5; round++ {
		within, taken := m.along(alike, direction, step)
		c = m.evaluate(K, within, m.table.pooled.density)
		factor := math.Sqrt(settings.firstBranching / c.branching)
		if math.Abs(factor-1) < 0.02 || taken == longest && factor > 1 {
			break
		}
		step = taken * min(factor, 4)
	}
	return c
}

// maximize runs EM with the adaptive over-relaxation of Salakhutdinov and
// Roweis (2003), since the components overlap and plain EM creeps.
func (m *mixture) maximize(K int, c *components) *components {
	step, slight := 2.0, 0
	for round := 0; round < settings.mixtureRounds && slight < 3; round++ {
		within, taken := m.along(c.within, floats.SubTo(make([]float64, len(c.next)), c.next, c.within), step)
		if taken <= 1 {
			within, taken = c.next, 1
		}
		tried := m.evaluate(K, within, c.density)
		gain := tried.logLikelihood - c.logLikelihood
		if slight++; math.Abs(gain) > 0.01 {
			slight = 0
		}
		if round >= 8 && c.branching < 0.5 && c.logLikelihood < m.pooled()+settings.plausibleLoss {
			break // the components are closing in on each other
		}
		// A long step must not carry the components past each other, to what another start is for.
		if step = 1; gain > 0 && (taken == 1 || c.agrees(tried)) {
			c, step = tried, 2.5*taken
		}
	}
	return c
}

// agrees reports that two pairs of components differ the same way.
func (c *components) agrees(other *components) bool {
	total := 0.0
	for feature := countFeature; feature < len(c.within); feature++ {
		total += c.within[feature] * (c.weights[0][feature] - c.weights[1][feature]) * (other.weights[0][feature] - other.weights[1][feature])
	}
	return total > 0
}

// starts returns the components from which messages can grow, likeliest
// first, and the branching of the likeliest of all.
func (m *mixture) starts(K int) (starts []*components, likeliest *components) {
	for _, direction := range m.directions {
		start := m.critical(K, direction)
		fitted := start
		// Node effects spread the pairs' counts too, so their mixture says nothing.
		if m.table.nodeEffects() {
			start.logLikelihood = 0
		} else if fitted = m.maximize(K, start); fitted.branching > 1 {
			start = fitted
		}
		if likeliest == nil || fitted.logLikelihood > likeliest.logLikelihood {
			likeliest = fitted
		}
		same := func(other *components) bool {
			apart := floats.Distance(other.baseline, start.baseline, 1)/floats.Sum(start.baseline) + floats.Distance(other.excitation, start.excitation, 1)
			return apart < 0.05 && start.agrees(other)
		}
		if start.branching > 1 && !slices.ContainsFunc(starts, same) {
			starts = append(starts, start)
		}
	}
	starts = slices.DeleteFunc(starts, func(c *components) bool { return c.logLikelihood < likeliest.logLikelihood-m.plausible(likeliest) })
	// With two communities each start has a mirror image, and rounding must not decide which goes first.
	slices.SortStableFunc(starts, func(a, b *components) int { return int(math.Round(b.logLikelihood - a.logLikelihood)) })
	return starts, likeliest
}

// pooled returns the sample's log-likelihood under one component.
func (m *mixture) pooled() float64 { return floats.Dot(m.totals, m.table.pooled.weights[0]) / m.stride }

// plausible returns how far below the likeliest components others may be. The
// true blocks may not be of two kinds, so a share of the whole gain is allowed.
func (m *mixture) plausible(likeliest *components) float64 {
	gain := likeliest.logLikelihood - m.pooled()
	if likeliest.branching <= 1 || m.table.nodeEffects() {
		gain = 0
	}
	return settings.plausibleLoss + max(gain, 0)/20
}
