//go:build !amd64 || purego

package kernel

func clocksVector(_, _ []float64, _, _, _ float64) (done int, tied bool) { return 0, false }

func addEventsVector(*sumsJob) (done int, fresh bool) { return 0, false }
