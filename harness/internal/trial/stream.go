package trial

import (
	"context"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/progress"
	"github.com/netpp/netpp/simulate"
)

const (
	// chunkEvents is about how many events a window of a pass has, where dT plays no part.
	chunkEvents = 1 << 14
	// fewEvents is the most that are held just to save drawing them again.
	fewEvents = 1 << 22
)

// spareLogs keeps the memory of small logs from one replicate to the next.
var spareLogs = sync.Pool{New: func() any { return new(events.Log) }}

// stream is the events that a replicate's estimators see. It can be read many times.
type stream struct {
	ctx     context.Context
	network *events.Network
	end     float64
	// expected is about how many events there are. It sets the windows of a
	// pass, so that sums come out the same whether or not the log is held.
	expected float64
	counted  *int

	log   *events.Log     // nil if the events are drawn as they are read
	world *simulate.World // nil for real data
}

func (s *stream) replay(log *events.Log) {
	s.network, s.end, s.expected, s.log = log.Network, log.End, float64(len(log.Times)), log
}

func (s *stream) draw(settings simulate.Settings, hold bool) (err error) {
	if s.world, err = simulate.New(settings); err != nil {
		return err
	}
	s.network, s.end, s.expected = s.world.Network, settings.End, settings.Events()
	if !hold {
		return nil
	}
	log := new(events.Log)
	if s.expected <= fewEvents {
		log = spareLogs.Get().(*events.Log)
	}
	room := int(logSlack*s.expected + 8*math.Sqrt(s.expected))
	if cap(log.Times) < room { // slices.Grow would clear gigabytes in one step, which stalls every goroutine
		log.Pairs, log.Times = make([]int32, 0, room), make([]float64, 0, room)
	}
	log.Network, log.End, log.Pairs, log.Times = s.network, s.end, log.Pairs[:0], log.Times[:0]
	for w := range s.pass(s.end) {
		log.Pairs, log.Times = append(log.Pairs, w.Pairs...), append(log.Times, w.Times...)
	}
	s.log = log
	return s.ctx.Err()
}

func (s *stream) release() {
	if s.world != nil && s.log != nil && s.expected <= fewEvents {
		s.log.Network = nil
		spareLogs.Put(s.log)
	}
}

func (s *stream) source() events.Source {
	if s.log != nil {
		return s.log.Source()
	}
	return s.world.Source()
}

// windows cuts the events from a source by a schedule. It ends early with the context.
func (s *stream) windows(schedule events.Schedule, source events.Source) iter.Seq[events.Window] {
	return func(yield func(events.Window) bool) {
		_, task := progress.Start(s.ctx, "events", schedule.End)
		defer task.End()
		count := 0
		for w := range schedule.Windows(source) {
			task.Set(w.End)
			if count += len(w.Times); s.ctx.Err() != nil || !yield(w) {
				return
			}
		}
		if schedule.End == s.end {
			s.counted = &count
		}
	}
}

// pass reads the events up to a time once more.
func (s *stream) pass(end float64) iter.Seq[events.Window] {
	chunks := math.Ceil((s.expected + 1) / chunkEvents)
	return s.windows(events.Schedule{End: end, Length: s.end / chunks}, s.source())
}

// count returns the number of events. That takes a pass only if every estimator has failed.
func (s *stream) count() int {
	if s.log != nil {
		return len(s.log.Times)
	}
	if s.counted == nil {
		count := 0
		for w := range s.pass(s.end) {
			count += len(w.Times)
		}
		return count
	}
	return *s.counted
}

// tee lets several readers share one source. It keeps the events between the
// slowest reader and the fastest.
type tee struct {
	source  events.Source
	drawn   float64 // the source has given all events before this time
	done    bool
	kept    events.Log
	readers []*teeReader
}

type teeReader struct {
	*tee
	at int // in the kept events
}

func (t *tee) reader() events.Source {
	t.readers = append(t.readers, &teeReader{tee: t})
	return t.readers[len(t.readers)-1]
}

// Next's events stay valid until any reader's next call.
func (r *teeReader) Next(end float64, last bool) ([]int32, []float64) {
	if !r.done && (end > r.drawn || last) {
		r.trim()
		pairs, times := r.source.Next(end, last)
		r.kept.Pairs, r.kept.Times, r.drawn, r.done = append(r.kept.Pairs, pairs...), append(r.kept.Times, times...), end, last
	}
	unread := events.Log{Pairs: r.kept.Pairs[r.at:], Times: r.kept.Times[r.at:]}
	pairs, times := unread.Source().Next(end, last)
	r.at += len(times)
	return pairs, times
}

// trim drops the events that every reader has had, once they are most of those kept.
func (t *tee) trim() {
	slowest := slices.MinFunc(t.readers, func(a, b *teeReader) int { return a.at - b.at }).at
	if 2*slowest < len(t.kept.Times) {
		return
	}
	t.kept.Pairs, t.kept.Times = append(t.kept.Pairs[:0], t.kept.Pairs[slowest:]...), append(t.kept.Times[:0], t.kept.Times[slowest:]...)
	for _, r := range t.readers {
		r.at -= slowest
	}
}
