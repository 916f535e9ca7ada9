package estimators

import (
	"math"
	"slices"

	"github.com/netpp/netpp/estimators/internal/cohesive"
	"github.com/netpp/netpp/estimators/internal/driver"
	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Findings are what [Batch] and [Incremental] learn besides the estimate.
type Findings struct {
	// Models are those that [model.Auto] compared.
	Models []ModelScore
	// Main holds each node's main community, from 0 to MainK − 1 and largest first:
	// the level that a person would call the communities. It is nil, and MainK
	// is the estimate's K, where they are the fitted ones. On a two-sided
	// network the senders' come first, and each lies on one side.
	Main  []int
	MainK int
	// NoStructure says that K was given, and the communities explain no more than a fit to noise would.
	NoStructure bool
	// AtLimit says that K was chosen, and is as high as it can be.
	AtLimit bool
	// Propagated says that the memberships are the marginals of belief propagation, and not of mean field.
	Propagated bool
}

// ModelScore is one model that was compared.
type ModelScore struct {
	Model model.Kind `json:"model"`
	K     int        `json:"K"`
	// Criterion is its penalized log-evidence over all pairs, less that of the chosen model.
	Criterion float64 `json:"criterion"`
	// Searched is unset if it had plainly lost after a first look, and so was not fitted in full.
	Searched bool `json:"searched"`
}

// Candidate is one number of communities that was tried, with its criterion less that of the chosen one.
type Candidate struct {
	K   int     `json:"K"`
	ICL float64 `json:"icl"`
}

func candidates(curve []float64) []Candidate {
	var list []Candidate
	for at, icl := range curve {
		if !math.IsInf(icl, -1) {
			list = append(list, Candidate{K: at + 1, ICL: icl - slices.Max(curve)})
		}
	}
	return list
}

// findings describes an estimate for a problem. Its counts, by pair, may be nil.
func findings(p Problem, e *model.Estimate, counts []float32, standings []driver.Standing, significant, propagated bool) Findings {
	f := Findings{MainK: e.K, NoStructure: p.Spec.K > 1 && !significant, AtLimit: p.Spec.K == 0 && e.K == model.MaxK, Propagated: propagated}
	if chosen := slices.IndexFunc(standings, func(s driver.Standing) bool { return s.Kind == e.Kind }); chosen >= 0 {
		for _, s := range standings {
			f.Models = append(f.Models, ModelScore{s.Kind, s.K, s.Criterion - standings[chosen].Criterion, s.Searched})
		}
	}
	// A model that is given the pairs that can meet says nothing of which nodes keep together.
	if allPairs := e.Kind.Parts().AllPairs; counts != nil && p.Spec.K == 0 && (allPairs || e.Density > 0) {
		net := *p.Network
		net.Nodes, net.Senders, net.Receivers = len(e.Membership)/e.K, net.Senders[:len(counts)], net.Receivers[:len(counts)]
		if groups := cohesive.Main(&net, counts, e.Labels(), e.K, allPairs || e.Density > 0.5, p.Seed); groups != nil {
			f.Main, f.MainK = groups, cohesive.LargestBySide(&net, groups, model.MaxK)
		}
	}
	return f
}

func countByPair(log *events.Log) []float32 {
	counts := make([]uint32, log.Network.Pairs())
	for _, pair := range log.Pairs {
		counts[pair]++
	}
	return search.Floats(counts)
}
