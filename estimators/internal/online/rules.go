package online

import (
	"math"

	"github.com/netpp/netpp/model"
)

// Limits on the parameters. Halving or doubling for long enough would
// otherwise reach 0 or infinity, from where no step leads back.
const (
	smallest      = 1e-100
	largest       = 1e100
	maxExcitation = 0.99
)

// membershipGrain rounds τ to a multiple of 2⁻⁴⁴. A node whose best community
// leads by 31 is then certain, and stops changing, as it does under a floor.
const membershipGrain = 0x1p8

// rules are the choices in which the method as printed, the authors' online
// code and their batch code differ. The algorithm is otherwise the same.
type rules struct {
	// The step size of window or iteration m, counted from 1, is η = K² / stepDivisor(m, events).
	stepDivisor   func(m, events float64) float64
	gradientSteps int
	// senderOnly credits a pair's evidence to its sender alone.
	senderOnly bool
	// gradientFirst takes the gradient with the τ from before the window.
	gradientFirst bool
	// leastMembership is the floor under τ, before it is normalised again.
	leastMembership float64
	// grain is added to each τ and subtracted again, which rounds it.
	grain float64

	baseline, excitation, decay clipping
	// decayPerNode divides the gradient in β by the number of nodes.
	decayPerNode bool
	// A baseline that falls to zeroBelow times its step's share of the events is set to 0.
	zeroBelow float64
	// baselineOffset and excitationOffset are added to a and to x at events, but not in the compensator.
	baselineOffset, excitationOffset float64

	// truncation cuts each pair's history. The zero value keeps all of it.
	truncation truncation
	// startExcitation and startDecay, unless 0, replace the random start's draws.
	startExcitation, startDecay float64
}

// clipping limits one gradient step.
type clipping struct {
	// A step that would end at or under lowest, or lowestFactor times the value, halves the value.
	lowest, lowestFactor float64
	// A step ends at most at highest, and at highestFactor times the value.
	highest, highestFactor float64
}

func (c clipping) step(value, change float64) float64 {
	next := value + change
	if next <= max(c.lowest, c.lowestFactor*value) {
		next = value / 2
	}
	return min(max(next, smallest), c.highestFactor*value, c.highest)
}

// printedRules are the paper's: η = K² / (m^α · events), and a step at most halves or doubles a value.
func printedRules(settings Settings) rules {
	halveOrDouble := clipping{lowestFactor: 0.5, highest: largest, highestFactor: 2}
	r := rules{
		stepDivisor:   func(m, events float64) float64 { return math.Pow(m, settings.Alpha) * events },
		gradientSteps: settings.GradientSteps, senderOnly: settings.SenderOnly, grain: membershipGrain,
		baseline: halveOrDouble, excitation: halveOrDouble, decay: halveOrDouble,
	}
	r.excitation.highest = maxExcitation
	return r
}

// The constants of the authors' code, OwenWard/OCD_Events at commit f0ad1ff.
const (
	authorsLeastMembership = 1e-7
	// authorsOffset keeps their logarithms finite.
	authorsOffset = 1e-6
	// authorsHistory is in units of time for their online code, and in units of 1/β for their batch code.
	authorsHistory = 5
	// AuthorsZeroBelow is the threshold that their link-prediction scripts pass.
	AuthorsZeroBelow = 0.001
)

// authorsRules are those that the authors' online and batch code share.
func authorsRules(parts model.Parts) rules {
	stayPositive := clipping{highest: largest, highestFactor: 2}
	r := rules{
		gradientSteps: 1, senderOnly: true, leastMembership: authorsLeastMembership,
		gradientFirst: parts.Steps || parts.BlockExcitation,
		baseline:      stayPositive, excitation: stayPositive, decay: stayPositive,
	}
	if parts.Steps {
		r.baselineOffset = authorsOffset
	}
	if parts.Steps && parts.BlockExcitation {
		r.baseline.lowest, r.zeroBelow, r.startExcitation = authorsOffset, AuthorsZeroBelow, 0.5
	}
	return r
}

// authorsOnlineRules have η = K² / ((1 + (m − 1)/slowing)^α · events).
func authorsOnlineRules(parts model.Parts, alpha float64) rules {
	r, slowing := authorsRules(parts), 1.0
	switch {
	case parts.Steps && parts.BlockExcitation:
		slowing = 100
	case parts.Steps || parts.BlockExcitation:
		slowing = 10
	}
	r.stepDivisor = func(m, events float64) float64 { return math.Pow(1+(m-1)/slowing, alpha) * events }
	if parts.BlockExcitation {
		r.baselineOffset, r.excitationOffset = authorsOffset, authorsOffset
		r.decay.highestFactor, r.startDecay = 5, 1
		r.truncation = truncation{queue: authorsHistory, reach: math.Inf(1)}
	}
	return r
}

// authorsBatchRules have a different step size for each model.
func authorsBatchRules(spec model.Spec, settings BatchSettings) rules {
	parts, blocks := spec.Kind.Parts(), float64(spec.K*spec.K)
	r := authorsRules(parts)
	// The inhomogeneous models shorten their step once in H iterations.
	cycles := func(m float64) float64 { return math.Floor((m-1)/float64(spec.Steps)) + 1 }
	switch {
	case parts.Steps && parts.BlockExcitation:
		r.stepDivisor = func(m, events float64) float64 { return math.Sqrt(cycles(m)) * events / 100 }
	case parts.Steps:
		r.stepDivisor = func(m, events float64) float64 { return math.Sqrt(cycles(m)) * events }
	case parts.BlockExcitation:
		r.stepDivisor, r.decayPerNode = func(m, events float64) float64 { return m * events }, true
	default:
		r.stepDivisor = func(m, _ float64) float64 { return m * blocks * blocks } // η = 1 / (K²·m)
	}
	if parts.Steps {
		r.zeroBelow = settings.ZeroBelow
	}
	if parts.BlockExcitation {
		r.decay.highestFactor, r.startDecay = 1.5, settings.StartDecay
		r.truncation = truncation{queue: math.Inf(1), reach: authorsHistory}
	}
	return r
}
