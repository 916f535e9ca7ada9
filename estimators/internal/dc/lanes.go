package dc

// The two products with the matrix of levels are nearly all the work on the events.
// They use AVX2 where the processor has it. Their plain twins give the same bits.

// laneCount events lie side by side in one vector.
const laneCount = 8

type lanes = [laneCount]float32

// combinePlain sets each vector of dst to Σ gains[c]·levels[c] over its own run of columns.
func combinePlain(dst, levels []lanes, gains []float32) {
	for at := range dst {
		var sum lanes
		for c, gain := range gains {
			for lane, level := range &levels[at*len(gains)+c] {
				sum[lane] += float32(gain * level) // the conversion forbids a fused operation
			}
		}
		dst[at] = sum
	}
}

// correlatePlain adds weights·levels[c] to sums[c], for each vector of weights and its own run of columns.
func correlatePlain(sums, levels, weights []lanes) {
	for at := range weights {
		for c := range sums {
			for lane, level := range &levels[at*len(sums)+c] {
				sums[c][lane] += float32(weights[at][lane] * level)
			}
		}
	}
}

func sumOf(vector *lanes) (total float64) {
	for _, value := range vector {
		total += float64(value)
	}
	return total
}

// vectors returns how many vectors hold a number of events.
func vectors(events int) int { return (events + laneCount - 1) / laneCount }
