package trial

import (
	"math"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// seed hashes settings into a seed. Stored results can only grow while the
// seeds stay as they are, so a new setting must join only where it is not zero.
type seed uint64

// word mixes in one value with the finalizer of SplitMix64.
func (s seed) word(w uint64) seed {
	s = (s + 0x9e3779b97f4a7c15).scramble()
	return (s ^ seed(w)).scramble()
}

func (s seed) scramble() seed {
	s = (s ^ s>>30) * 0xbf58476d1ce4e5b9
	s = (s ^ s>>27) * 0x94d049bb133111eb
	return s ^ s>>31
}

func (s seed) numbers(values ...float64) seed {
	for _, value := range values {
		s = s.word(math.Float64bits(value))
	}
	return s.word(uint64(len(values)))
}

func (s seed) text(values ...string) seed {
	for _, value := range values {
		for i := range len(value) {
			s = s.word(uint64(value[i]))
		}
		s = s.word(uint64(len(value)))
	}
	return s
}

func (s seed) spec(spec model.Spec) seed {
	return s.text(string(spec.Kind)).numbers(float64(spec.K), float64(spec.Steps), spec.StepLength)
}

func (s seed) done() uint64 { return uint64(s) }

// simulationSeed depends on the values that define the data, and not on how the study spells them.
func simulationSeed(study uint64, sim *simulate.Settings) uint64 {
	truth := &sim.Truth
	s := seed(study).spec(truth.Spec).numbers(truth.Proportions...).numbers(truth.Baseline...).numbers(truth.Excitation...)
	for _, rung := range truth.Ladder {
		s = s.numbers(rung.Decay, rung.Self, rung.Reply)
		if truth.Kind.Parts().NodeExcitation {
			s = s.numbers(rung.SenderSends, rung.ReceiverSends, rung.ReceiverReceives, rung.SenderReceives, rung.EitherEnd, rung.Network)
		}
	}
	if sim.Receivers > 0 {
		s = s.text("bipartite").numbers(float64(sim.Receivers), float64(truth.SenderK))
	}
	if sim.Given != nil {
		s = s.text("fit")
	}
	if sim.Undirected {
		s = s.text("undirected")
	}
	return s.numbers(truth.Decay, float64(sim.Nodes), sim.Rho, sim.End, sim.EffectSpread, sim.SwitchShare, sim.SwitchTime).done()
}

// Seed returns the seed with which a study of the given seed draws a replicate of a simulation.
func Seed(study uint64, sim *simulate.Settings, replicate int) uint64 {
	return (&group{seed: simulationSeed(study, sim)}).replicateSeed(replicate)
}

func (g *group) replicateSeed(replicate int) uint64 {
	return seed(g.seed).word(uint64(replicate)).done()
}

// estimatorSeed leaves out the estimator's label, position and replicates. It
// takes a fixed list of settings, so that a new one changes no stored result.
func estimatorSeed(replicate uint64, e *configs.Estimator, spec model.Spec) uint64 {
	return seed(replicate).spec(spec).text(e.Method, e.Init, e.Evidence, e.Sides, string(e.Switches)).
		numbers(e.Alpha, e.Bin, float64(e.GradientSteps), float64(e.WarmupWindows), float64(e.WarmupNodes), float64(e.MaxIterations)).done()
}
