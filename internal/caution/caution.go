// Package caution finds the ways in which the data can make a fit mislead.
//
// Each [Caution] says what is wrong, by how much, and what to do. Data that
// suit their model get none. [Find] needs the estimate and a [Timing], but not
// the events, so it serves streams as well as files.
package caution

import (
	"fmt"
	"math"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// Caution is one reason to doubt a fit.
type Caution struct {
	// Kind is a fixed word for programs to test, such as "tied-times".
	Kind string `json:"kind"`
	// Problem says what is wrong and by how much, and Advice what to do. Both are whole sentences.
	Problem string `json:"problem"`
	Advice  string `json:"advice"`
}

func (c Caution) String() string { return c.Problem + " " + c.Advice }

// Fit is what is known of a finished fit.
type Fit struct {
	Estimate *model.Estimate
	Network  *events.Network
	// Fitted covers the events that were fitted, and HeldOut those that were only scored.
	Fitted, HeldOut Timing
	// Clock spells times as the input does, and Lines has the input's line for some events' times.
	Clock events.Clock
	Lines map[float64]int
	// PairsSeen says that the set A was not given, but is the pairs that have an event.
	PairsSeen bool
	// Late counts the events that a stream dropped, and Taken those that it did not.
	Late, Taken int64
	// Findings says whether the search found any structure, and how it chose the model and K.
	Findings estimators.Findings
	// IterationLimit is the number of iterations if the fit stopped for that reason, and otherwise 0.
	IterationLimit int
}

// checks are in order of how much their faults distort a fit. Each returns nil if all is well.
var checks = []func(*Fit) *Caution{lateEvents, longGaps, heldOutGaps, tiedTimes, noCommunities, unseenPairs, nearCritical, limitOfK, notConverged}

// Find returns the cautions for a fit. The result is never nil.
func Find(f Fit) []Caution {
	found := []Caution{}
	for _, check := range checks {
		if c := check(&f); c != nil {
			found = append(found, *c)
		}
	}
	return found
}

func count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(n) + " " + noun
}

// percent spells a share with no more decimals than it takes to stay short of 100.
func percent(share float64) string {
	decimals := 0
	for limit := 0.005; decimals < 6 && math.Abs(1-share) <= limit && share != 1; limit /= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f %%", decimals, 100*share)
}

// factor spells a ratio to two digits.
func factor(ratio float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(ratio, 'g', 2, 64), 64)
	return humanize.Commaf(rounded)
}
