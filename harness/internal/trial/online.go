package trial

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

func isOnline(e *configs.Estimator) bool {
	return e.Method == "online" || e.Method == "incremental" || e.Method == "custom"
}

// lane feeds the windows of one cell to its online estimators, in step.
type lane struct {
	*trial
	schedule events.Schedule
	learners []*learner
	truth    *trueLoss // nil if no regret is wanted
	warmup   int       // windows that count in no loss
	traced   []int     // the checkpoints still to come, as windows read

	windows, events int // read so far
	now             float64
}

// learner is an online estimator on its way.
type learner struct {
	*fit
	online  estimators.Online
	busy    time.Duration
	loss    *loss    // nil if none is wanted
	watcher *watcher // nil unless it reports switches
}

// runOnline runs the online estimators among each cell's fits.
func (t *trial) runOnline(fits [][]*fit) {
	if !slices.ContainsFunc(fits[0], func(f *fit) bool { return isOnline(f.estimator) }) {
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
	l := &lane{trial: t, schedule: events.Schedule{End: t.end, Length: fits[0].cell.DT}}
	l.warmup, l.traced = t.warmupWindows(l.schedule), checkpointWindows(t.checkpoints, l.schedule.Count())
	for _, f := range fits {
		if !isOnline(f.estimator) {
			continue
		}
		r := &learner{fit: f, loss: t.newLoss(f.spec), watcher: t.newWatcher(f)}
		if r.loss != nil && (r.loss.regret || r.loss.empiricalRegret) && l.truth == nil {
			l.truth = &trueLoss{stream: &t.stream, likelihood: model.NewLikelihood(t.network)}
		}
		f.try(func() error {
			return r.timed(func() (err error) {
				r.online, err = f.start(t.network, l.schedule)
				return err
			})
		})
		l.learners = append(l.learners, r)
	}
	return l
}

func (f *fit) start(network *events.Network, schedule events.Schedule) (estimators.Online, error) {
	e, problem := f.estimator, estimators.Problem{Network: network, Spec: f.spec, Seed: f.seed}
	switch e.Method {
	case "online":
		return estimators.NewOnline(problem, estimators.OnlineSettings{
			Schedule: schedule, RandomStart: e.Init == "random", SenderOnly: e.Evidence == "sender", Alpha: e.Alpha,
			GradientSteps: e.GradientSteps, WarmupWindows: e.WarmupWindows, WarmupNodes: e.WarmupNodes,
		})
	case "incremental":
		return estimators.NewIncremental(problem, estimators.IncrementalSettings{Switches: e.Switches})
	}
	online, err := e.New(problem)
	if online == nil && err == nil {
		err = errors.New("the factory returned no estimator")
	}
	return online, err
}

func (r *learner) timed(work func() error) error {
	began := time.Now()
	err := work()
	r.busy += time.Since(began)
	return err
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
	counts := l.windows >= l.warmup
	l.windows, l.events, l.now = l.windows+1, l.events+len(w.Times), w.End
	if l.truth != nil {
		l.truth.score(w, counts)
	}
	traced := len(l.traced) > 0 && l.traced[0] == l.windows
	if traced {
		l.traced = l.traced[1:]
	}
	for _, r := range l.learners {
		r.try(func() error {
			if r.loss != nil {
				r.loss.score(w, r.online.Estimate(), l.truth, counts)
			}
			if err := r.timed(func() error { return r.online.Update(w) }); err != nil {
				return err
			}
			if r.watcher != nil {
				r.watcher.note(r.online.(*estimators.Incremental).Switches())
			}
			if traced {
				return l.trace(r)
			}
			return nil
		})
	}
}

// snapshot scores an estimator as it stands, without a pass over the events.
func (l *lane) snapshot(r *learner, now float64) (e *model.Estimate, scores results.Scores, err error) {
	_ = r.timed(func() error {
		e = r.online.Estimate()
		return nil
	})
	if scores, err = l.compare(e, r.spec, now); err != nil {
		return nil, scores, err
	}
	scores.FitSeconds = new(r.busy.Seconds())
	if r.loss != nil {
		r.loss.report(&scores)
	}
	if r.watcher != nil {
		r.watcher.report(&scores, now)
	}
	return e, scores, nil
}

func (l *lane) trace(r *learner) error {
	e, scores, err := l.snapshot(r, l.now)
	if err != nil {
		return err
	}
	warmup := cmp.Or(r.estimator.WarmupWindows, estimators.WarmupWindows(l.schedule, r.spec))
	if r.estimator.Init == "warmup" && l.windows < min(warmup, l.schedule.Count()) {
		// Its parameters are still placeholders, which could hit the truth by chance.
		scores.ParamRMSE, scores.ParamGap, scores.ExcitationRMSE, scores.DecayError = nil, nil, nil, nil
	}
	r.Trace = append(r.Trace, l.point(e, results.Point{Window: new(int64(l.windows)), Time: l.now, ShareRead: float64(l.events), Scores: scores}))
	return nil
}

func (t *trial) finishOnline(lanes ...*lane) {
	var fits []*fit
	for _, l := range lanes {
		for _, r := range l.learners {
			r.try(func() (err error) {
				r.Stop = string(estimators.EndOfStream)
				r.estimate, r.Scores, err = l.snapshot(r, t.end)
				return err
			})
			fits = append(fits, r.fit)
		}
	}
	t.scoreFinal(fits...)
}
