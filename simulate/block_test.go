package simulate

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/netpp/netpp/model"
)

func TestGeneratorGivesTheDrawsOfPCG(t *testing.T) {
	defer func(fast func(*uint128, *[lookahead]uint64)) { generate = fast }(generate)
	for _, generate = range []func(*uint128, *[lookahead]uint64){generate, generatePlain} {
		for _, seed := range [][2]uint64{{0, 0}, {1, 2}, {math.MaxUint64, math.MaxUint64}} {
			got, want := newGenerator(seed[0], seed[1]), rand.NewPCG(seed[0], seed[1])
			for i := range 5 * lookahead {
				if i%3 == 0 {
					got.peek()
				}
				if a, b := got.Uint64(), want.Uint64(); a != b {
					t.Fatalf("seed %v, draw %d: got %x, want %x", seed, i, a, b)
				}
			}
		}
	}
}

// plainBlocks is [blockProcess] one event and one draw at a time.
type plainBlocks struct {
	*blockProcess
	children []int32 // their pairs
	labels   []int
}

func (p *plainBlocks) assign(labels []int) {
	p.labels = labels
	p.blockProcess.assign(labels)
}

func (p *plainBlocks) run(end float64) bool {
	net, truth := p.world.Network, &p.world.Truth
	for p.now <= end {
		count := len(p.children)
		rate := p.rate + truth.Decay*float64(count)
		if !p.wait(rate) {
			return true
		}
		var pair int32
		if p.offspring == nil || p.uniform()*rate < p.rate || count == 0 {
			members := p.members[p.blocks.draw(p.random.Uint64())]
			pair = p.pool[members.first+below(p.random.Uint64(), members.size)]
		} else {
			at := below(p.random.Uint64(), count)
			pair, p.children[at] = p.children[at], p.children[count-1]
			p.children = p.children[:count-1]
		}
		if p.emit(pair); p.offspring != nil {
			for range p.offspring[p.labels[net.Senders[pair]]*truth.K+p.labels[net.Receivers[pair]]].draw(p.random.Uint64()) {
				p.children = append(p.children, pair)
			}
		}
	}
	return false
}

func TestBatchesGiveTheEventsOfSingleDraws(t *testing.T) {
	for _, kind := range []model.Kind{model.Poisson, model.InhomPoisson, model.Hawkes, model.InhomHawkes} {
		for _, nodes := range []int{3, 20} {
			s := settingsFor(kind)
			s.Nodes, s.SwitchShare, s.SwitchTime = nodes, 0.4, 100.1
			world, got := draw(t, s, 0.7)
			plain := &stream{world: world, random: newGenerator(scramble(s.Seed, eventStream))}
			plain.process = &plainBlocks{blockProcess: newBlockProcess(plain)}
			plain.process.assign(world.Labels)
			plain.enterPhase()
			if pairs, times := plain.Next(s.End, true); len(times) == 0 || !slices.Equal(got.Pairs, pairs) || !slices.Equal(got.Times, times) {
				t.Errorf("%v on %d nodes: the %d events differ from the plain process's %d", kind, nodes, len(got.Times), len(times))
			}
		}
	}
}

func TestBirthsMatchTheirTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 200 {
		const size = 64
		job := birthJob{
			stop: 30 * rng.Float64(), phaseEnd: 30, immigration: 3 * rng.Float64(), decay: 0.2, pairs: 9,
			blocks: newAlias([]float64{1, 0, 3}), members: []span{{0, 4}, {4, 0}, {4, 5}},
			offspring: []offspringTable{newOffspringTable(0.99), newOffspringTable(0), newOffspringTable(0.3)},
			waiting:   slices.Repeat([]uint16{0, 2}, trial%4),
		}
		for range size {
			job.logs, job.draws = append(job.logs, -rng.ExpFloat64()), append(job.draws, rng.Uint64(), rng.Uint64(), rng.Uint64(), rng.Uint64())
		}
		run := func(draw func(*birthJob) int) birthJob {
			j := job
			j.births, j.times, j.waiting = make([]birth, size), make([]float64, size), slices.Grow(slices.Clone(job.waiting), size*mostChildren)
			count := draw(&j)
			j.births, j.times = j.births[:count], j.times[:count]
			return j
		}
		if got, want := run(drawBirths), run(drawBirthsPlain); !reflect.DeepEqual(got, want) {
			t.Fatalf("trial %d: got %+v, want %+v", trial, got, want)
		}
	}
}
