package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Lanes is how many pieces a wave has.
const Lanes = 16

// Waves lets several workers sweep over the nodes of a large sparse network, with the result of
// visiting one node after another. The nodes go in waves of neighbouring numbers. Within a wave, those
// with no pair to an earlier one are independent and go at once. The few others come late, in order.
type Waves struct {
	size int
	late []bool
}

// NewWaves takes the ends of the pairs. It returns nil if waves of a useful size would leave many nodes late.
func NewWaves(nodes int, senders, receivers []int32) *Waves {
	// A wave must outlast the wait at its end many times over.
	const fewestBits, mostBits = 10, 12
	// In a random network, pairs·size/nodes² of the nodes are late.
	bits := mostBits
	for bits >= fewestBits && (8*len(senders)<<bits > nodes*nodes || 4<<bits > nodes) {
		bits--
	}
	if bits < fewestBits {
		return nil
	}
	w := &Waves{size: 1 << bits, late: make([]bool, nodes)}
	for pair, i := range senders {
		if j := receivers[pair]; (i^j)>>bits == 0 {
			w.late[max(i, j)] = true
		}
	}
	return w
}

// Sweep visits every node after its neighbours of lower number, and before the others.
// A lane has the same nodes, in the same order, for any number of workers.
func (w *Waves) Sweep(workers int, visit func(lane, node int)) {
	workers = max(min(workers, Lanes, runtime.GOMAXPROCS(0)), 1)
	// A wave is too short to sleep through, so the workers wait for each other awake.
	var finished, opened atomic.Int64
	await := func(count *atomic.Int64, value int) {
		for count.Load() < int64(value) {
			runtime.Gosched()
		}
	}
	work := func(worker int) {
		for wave, lo := 0, 0; lo < len(w.late); wave, lo = wave+1, lo+w.size {
			await(&opened, wave)
			late := w.late[lo:min(lo+w.size, len(w.late))]
			// Neighbouring lanes share cache lines, and so stay with one worker.
			for lane := Lanes * worker / workers; lane < Lanes*(worker+1)/workers; lane++ {
				for at := len(late) * lane / Lanes; at < len(late)*(lane+1)/Lanes; at++ {
					if !late[at] {
						visit(lane, lo+at)
					}
				}
			}
			if finished.Add(1) < int64((wave+1)*workers) {
				continue
			}
			for at := range late {
				if late[at] {
					visit(0, lo+at)
				}
			}
			opened.Add(1)
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
}

// Padding ends a value that one worker writes often, so that it shares no cache line with the next.
type Padding [128]byte

// Apart returns a short slice with the like of [Padding] after it.
func Apart[T any](length int) []T { return make([]T, length, length+len(Padding{})/4) }
