// Package sample holds the statistics that the summary table and the figures
// share, so that the two cannot disagree.
package sample

import "math"

// Quantile returns the p-quantile of sorted, which must not be empty. It
// interpolates at position p·(n−1), as R's default (type 7) and NumPy do;
// gonum's stat.Quantile offers only types 1 and 4.
func Quantile(sorted []float64, p float64) float64 {
	whole, part := math.Modf(p * float64(len(sorted)-1))
	below := sorted[int(whole)]
	if part == 0 || sorted[int(whole)+1] == below {
		return below
	}
	return float64((1-part)*below) + float64(part*sorted[int(whole)+1])
}

// Moments keeps the mean and spread of a stream of values, by Welford's
// recurrence. Its zero value has seen none.
type Moments struct {
	Count int
	Mean  float64
	// norm is the root of the summed squared deviations. The sum itself would
	// overflow on the scores of a fit that diverged.
	norm float64
}

// Add takes in one value.
func (m *Moments) Add(value float64) {
	m.Count++
	count := float64(m.Count)
	deviation := value - m.Mean
	m.Mean += deviation / count
	m.norm = math.Hypot(m.norm, deviation*math.Sqrt((count-1)/count))
}

// Deviation returns the sample standard deviation, or 0 below two values.
func (m *Moments) Deviation() float64 {
	if m.Count < 2 {
		return 0
	}
	return m.norm / math.Sqrt(float64(m.Count-1))
}

// StandardError returns the Monte Carlo standard error of the mean, or nil
// below two values, where it is unknown.
func (m *Moments) StandardError() *float64 {
	if m.Count < 2 {
		return nil
	}
	return new(m.Deviation() / math.Sqrt(float64(m.Count)))
}
