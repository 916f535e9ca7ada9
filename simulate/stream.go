package simulate

import (
	"math"
	"sort"

	"github.com/netpp/netpp/model/kernel"
)

// A Hawkes process is a family tree: immigrants arrive at the baseline rate,
// and each event has a Poisson number of children, each after an exponential
// delay. Such a delay has no memory, so the children still waiting need no
// times: any one of them comes next at rate β. The whole network is then one
// Markov process, and drawing its next event costs O(1).

// process draws the events of one family of models.
type process interface {
	// assign puts the nodes in communities.
	assign(labels []int)
	// inherit adds the children that a given past has yet to bring.
	inherit(*Given)
	// enterStep sets the immigrants' rates.
	enterStep(step int)
	// run adds events until one is after end or the phase is over. It
	// reports whether the phase is over.
	run(end float64) bool
}

// stream is the events.Source of a world. It cuts time into phases, within
// which the baseline and the labels are constant.
type stream struct {
	world   *World
	process process
	random  *generator

	now, phaseEnd float64
	tick          int // steps begun before the present one
	switched      bool

	logs [256]float64 // of uniform draws
	left int

	pairs []int32
	times []float64
	given int
}

func (s *stream) Next(end float64, last bool) ([]int32, []float64) {
	s.pairs = s.pairs[:copy(s.pairs, s.pairs[s.given:])]
	s.times = s.times[:copy(s.times, s.times[s.given:])]
	for s.now <= end {
		if s.process.run(end) {
			s.now = s.phaseEnd
			s.enterPhase()
		}
	}
	s.given = sort.Search(len(s.times), func(e int) bool { return s.times[e] > end || s.times[e] == end && !last })
	return s.pairs[:s.given], s.times[:s.given]
}

func (s *stream) enterPhase() {
	truth, settings := &s.world.Truth, &s.world.settings
	s.phaseEnd = math.Inf(1)
	if truth.Steps > 1 {
		if s.now >= float64(s.tick+1)*truth.StepLength {
			s.tick++
		}
		s.phaseEnd = float64(s.tick+1) * truth.StepLength
	}
	if settings.SwitchShare > 0 && !s.switched {
		if s.switched = s.now >= settings.SwitchTime; s.switched {
			s.process.assign(s.world.FinalLabels)
		} else {
			s.phaseEnd = min(s.phaseEnd, settings.SwitchTime)
		}
	}
	s.process.enterStep(s.tick % truth.Steps)
}

// wait moves to the next arrival at the given rate, and reports whether that
// is within the phase.
func (s *stream) wait(rate float64) bool {
	if s.left == 0 {
		s.refill()
	}
	s.left--
	s.now -= s.logs[s.left] / rate
	return s.now < s.phaseEnd
}

func (s *stream) refill() {
	for rest := s.logs[:]; len(rest) > 0; {
		draws := s.random.peek()
		count := min(len(rest), len(draws))
		openUniforms(rest[:count], draws)
		rest, s.random.taken = rest[count:], s.random.taken+count
	}
	kernel.Log(s.logs[:])
	s.left = len(s.logs)
}

// uniform draws from [0, 1).
func (s *stream) uniform() float64 { return uniform(s.random.Uint64()) }

func (s *stream) emit(pair int32) {
	s.pairs, s.times = append(s.pairs, pair), append(s.times, s.now)
}
