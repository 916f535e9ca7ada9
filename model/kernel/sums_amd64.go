//go:build !purego

package kernel

//go:noescape
func clocksAVX2(dst, times *float64, n int, clock, decay, now float64) (tied bool)

// addEventsAVX2 stops before a pair that is out of range.
//
//go:noescape
func addEventsAVX2(job *sumsJob) (done int, fresh bool)

// clocksVector also compares the last time that it takes with the next.
func clocksVector(dst, times []float64, clock, decay, now float64) (done int, tied bool) {
	n := (len(times) - 1) &^ 3
	if !useAVX2 || n <= 0 {
		return 0, false
	}
	return n, clocksAVX2(&dst[:n][0], &times[0], n, clock, decay, now)
}

func addEventsVector(job *sumsJob) (done int, fresh bool) {
	if !useAVX2 || len(job.pairs) < 4 {
		return 0, false
	}
	return addEventsAVX2(job)
}
