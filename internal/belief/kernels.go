package belief

import "math"

// The kernels work on one node's links in single precision. A belief is a row
// of some multiple of four lanes. These plain versions say what each kernel
// does, and the vector ones give the same bits.
const (
	lanes = 4
	// batch is how many messages are multiplied before the exponent is taken out.
	batch = 4
	// lookAhead is how far beyond a node's links the vector kernels read, to have their cavities fetched in time.
	lookAhead = 64
	// One link can move the odds of a community by a factor of at most
	// exp(logRange), so that a batch of messages stays within single precision.
	logRange     = 14
	leastMessage = 8e-7
	// leastBelief is far below the least message, so that a cavity belief
	// can be recovered from it, and high enough that no product is subnormal.
	leastBelief = 1e-13
)

// receivePlantedPlain sets each link's row of incoming to 1 + gain·cavity.
func receivePlantedPlain(incoming, cavity []float32, links []int32, gains []float32, width int) {
	for end, link := range links {
		for k, belief := range cavity[int(link)*width:][:width] {
			incoming[end*width+k] = max(1+float32(gains[link]*belief), leastMessage)
		}
	}
}

// receiveGeneralPlain sets each link's row of incoming to Σ_l cavity(l)·table(l, k).
func receiveGeneralPlain(incoming, cavity []float32, links, classes []int32, tables []float32, K, width int) {
	for end, link := range links {
		row := incoming[end*width:][:width]
		clear(row)
		for l, belief := range cavity[int(link)*width:][:K] {
			for k, factor := range tables[(int(classes[end])*K+l)*width:][:width] {
				row[k] += float32(belief * factor)
			}
		}
	}
}

// multiplyPlain gives the product of the rows of incoming as mantissa·2^exponent.
func multiplyPlain(mantissas []float32, exponents []int32, incoming []float32) {
	width := len(mantissas)
	for k := range width {
		mantissa, exponent := float32(1), int32(0)
		for at := k; at < len(incoming); at += batch * width {
			bits := math.Float32bits(mantissa * ((incoming[at] * incoming[at+width]) * (incoming[at+2*width] * incoming[at+3*width])))
			mantissa, exponent = math.Float32frombits(bits&0x7fffff|0x3f800000), exponent+int32(bits>>23)-127
		}
		mantissas[k], exponents[k] = mantissa, exponent
	}
}

// sendPlain sets each link's cavity to belief/incoming over its sum, and gives the product of those sums as mantissa·2^exponent.
func sendPlain(cavity, incoming []float32, links []int32, belief []float32) (mantissa float64, exponent int) {
	width, mantissa := len(belief), 1.0
	for end, link := range links {
		row := cavity[int(link)*width:][:width]
		var sums [lanes]float32
		for k := range row {
			row[k] = belief[k] / incoming[end*width+k]
			sums[k%lanes] += row[k]
		}
		norm := (sums[0] + sums[2]) + (sums[1] + sums[3])
		bits, inverse := math.Float64bits(mantissa*float64(norm)), 1/norm
		mantissa, exponent = math.Float64frombits(bits&(1<<52-1)|1023<<52), exponent+int(bits>>52)-1023
		for k := range row {
			row[k] *= inverse
		}
	}
	return mantissa, exponent
}

// countPlantedPlain sets each link's entry of within to (1 + gain)·Σ cavity·belief/incoming.
func countPlantedPlain(within, incoming, cavity []float32, links []int32, gains, belief []float32) {
	width := len(belief)
	for end, link := range links {
		var sums [lanes]float32
		for k, far := range cavity[int(link)*width:][:width] {
			sums[k%lanes] += float32(belief[k] / incoming[end*width+k] * far)
		}
		within[link] = (1 + gains[link]) * ((sums[0] + sums[2]) + (sums[1] + sums[3]))
	}
}

// countGeneralPlain adds cavity(l)·belief(k)/incoming(k) to the counts of each link's class.
func countGeneralPlain(counts, incoming, cavity []float32, links, classes []int32, belief []float32, K int) {
	width := len(belief)
	for end, link := range links {
		for l, far := range cavity[int(link)*width:][:K] {
			row := counts[(int(classes[end]>>1)*K+l)*width:][:width]
			for k := range row {
				row[k] += float32(belief[k] / incoming[end*width+k] * far)
			}
		}
	}
}

// gatherPlain sets sums to Σ effect·marginal over some nodes.
func gatherPlain(sums, marginals []float32, nodes []int32, effects []float32) {
	clear(sums)
	for _, node := range nodes {
		for k, belief := range marginals[int(node)*len(sums):][:len(sums)] {
			sums[k] += float32(effects[node] * belief)
		}
	}
}
