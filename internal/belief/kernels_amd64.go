package belief

// These use SSE2, which every amd64 processor has. They check no bounds.

//go:noescape
func receivePlanted(incoming, cavity []float32, links []int32, gains []float32, width int)

//go:noescape
func receiveGeneral(incoming, cavity []float32, links, classes []int32, tables []float32, K, width int)

//go:noescape
func multiply(mantissas []float32, exponents []int32, incoming []float32)

//go:noescape
func send(cavity, incoming []float32, links []int32, belief []float32) (mantissa float64, exponent int)

//go:noescape
func countPlanted(within, incoming, cavity []float32, links []int32, gains, belief []float32)

//go:noescape
func countGeneral(counts, incoming, cavity []float32, links, classes []int32, belief []float32, K int)

//go:noescape
func gather(sums, marginals []float32, nodes []int32, effects []float32)
