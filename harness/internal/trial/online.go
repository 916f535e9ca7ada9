package trial

import (
	"iter"
	"math"
	"slices"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/estimators/method"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/harness/internal/score"
	"github.com/netpp/netpp/results"
)

// lane feeds the windows of one cell to its online estimators, in step.
type lane struct {
	*trial
	schedule events.Schedule
	fits     []*fit
	traced   []int // the checkpoints still to come, as windows read

	windows, events int // read so far
	now             float64
}

// runOnline runs the online estimators among each cell's fits.
func (t *trial) runOnline(fits [][]*fit) {
	if !slices.ContainsFunc(fits[0], func(f *fit) bool { return f.Online }) {
		return
	}
	if t.log == nil && len(fits) > 1 {
		t.runTogether(fits)
		return
	}
	for _, cell := range fits {
		l := t.newLane(cell)
		for w := range t.windows(l.schedule, t.source()) {
			l.feed(w)
		}
		t.finishOnline(l)
	}
}

// runTogether draws the events once for all cells, by always feeding the lane that is furthest behind.
func (t *trial) runTogether(fits [][]*fit) {
	shared, lanes := &tee{source: t.source()}, make([]*lane, len(fits))
	next := make([]func() (events.Window, bool), len(fits))
	for c, cell := range fits {
		var stop func()
		lanes[c] = t.newLane(cell)
		next[c], stop = iter.Pull(t.windows(lanes[c].schedule, shared.reader()))
		defer stop()
	}
	for open := len(lanes); open > 0; {
		behind := 0
		for c, l := range lanes {
			if l.now < lanes[behind].now {
				behind = c
			}
		}
		if w, more := next[behind](); more {
			lanes[behind].feed(w)
		} else {
			lanes[behind].now = math.Inf(1)
			open--
		}
	}
	t.finishOnline(lanes...)
}

func (t *trial) newLane(fits []*fit) *lane {
	l := &lane{trial: t, schedule: fits[0].Schedule, traced: checkpointWindows(fits[0].Checkpoints, fits[0].Schedule.Count())}
	l.fits = slices.DeleteFunc(slices.Clone(fits), func(f *fit) bool { return !f.Online })
	for _, f := range l.fits {
		f.try(func() (err error) {
			f.timed(func() { f.Estimator, err = f.method.(method.Online).Start(f.problem) })
			f.observers = f.scores.Start(&f.Case)
			return err
		})
	}
	return l
}

// checkpointWindows returns the numbers of windows after which to record a trace.
func checkpointWindows(c configs.Checkpoints, windows int) []int {
	var after []int
	for i := 1; i <= c.Count; i++ {
		at := math.Ceil(float64(windows) * float64(i) / float64(c.Count))
		if c.Spacing == "log" && c.Count > 1 {
			at = math.Round(math.Pow(float64(windows), float64(i-1)/float64(c.Count-1)))
		}
		after = append(after, int(at))
	}
	return slices.Compact(after)
}

// feed scores a window under each estimate, and then lets the estimator learn from it.
func (l *lane) feed(w events.Window) {
	l.windows, l.events, l.now = l.windows+1, l.events+len(w.Times), w.End
	traced := len(l.traced) > 0 && l.traced[0] == l.windows
	if traced {
		l.traced = l.traced[1:]
	}
	for _, f := range l.fits {
		f.try(func() (err error) {
			f.observers.Observe(w)
			if f.timed(func() { err = f.Estimator.Update(w) }); err != nil || !traced {
				return err
			}
			moment := score.Moment{Result: f.result(), Time: l.now}
			if m, ok := f.method.(method.WarmsUp); ok {
				moment.WarmingUp = l.windows < m.Warmup(f.problem)
			}
			moment.Seconds = f.busy.Seconds()
			return l.checkpoint(f, moment, results.Point{Window: new(int64(l.windows)), ShareRead: float64(l.events)})
		})
	}
}

func (f *fit) result() (result *estimators.Result) {
	f.timed(func() { result = method.Result(f.Estimator) })
	return result
}

func (t *trial) finishOnline(lanes ...*lane) {
	for _, l := range lanes {
		for _, f := range l.fits {
			f.try(t.ctx.Err)
			f.try(func() error { return t.finish(f, f.result()) })
			f.Estimator, f.observers = nil, score.Observers{} // their memory is the next lane's
		}
	}
	t.reread()
}
