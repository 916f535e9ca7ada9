package kernel

// The loops of this file have AVX2 twins that give the same bits. A twin
// takes a leading part of the events, and the plain loop takes the rest.

// clocks sets dst to clock + decay·(t − now) for each time t, and reports whether two times are equal.
func clocks(dst, times []float64, clock, decay, now float64) (tied bool) {
	done, tied := clocksVector(dst, times, clock, decay, now)
	return clocksPlain(dst[done:], times[done:], clock, decay, now) || tied
}

func clocksPlain(dst, times []float64, clock, decay, now float64) (tied bool) {
	dst = dst[:len(times)]
	for e, t := range times {
		dst[e] = clock + float64(decay*(t-now))
		tied = tied || e > 0 && t == times[e-1]
	}
	return tied
}

// sumsJob is a run of events at distinct times. Its slices by event, but for ahead, have one length.
type sumsJob struct {
	sums   [][2]float64 // by pair
	origin float64

	pairs        []int32
	ahead        []int32 // pairs, and then those of any later events
	times, grown []float64
	levels, ages []float64
}

// run reads each event's sums and adds the event to them. It reports whether any level was 0.
func (job *sumsJob) run() (fresh bool) {
	done, fresh := addEventsVector(job)
	return addEventsPlain(job, done) || fresh
}

func addEventsPlain(job *sumsJob, first int) (fresh bool) {
	sums, origin, pairs := job.sums, job.origin, job.pairs[first:]
	times, grown := job.times[first:][:len(pairs)], job.grown[first:][:len(pairs)]
	levels, ages := job.levels[first:][:len(pairs)], job.ages[first:][:len(pairs)]
	// This loop is kept short so that many of its cache misses overlap.
	for e, p := range pairs {
		sum := &sums[p]
		levels[e], ages[e] = sum[0], sum[1]
		sum[0] += grown[e]
		sum[1] += float64(grown[e] * (times[e] - origin))
	}
	for e, level := range levels {
		shrink := 1 / grown[e]
		levels[e], ages[e] = level*shrink, (float64(level*(times[e]-origin))-ages[e])*shrink
		fresh = fresh || level == 0
	}
	return fresh
}
