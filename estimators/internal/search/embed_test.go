package search

import (
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
)

// A training log lists the pairs that first meet in the test period. Where
// every pair can have events, that must not even show in a search's starts.
func TestProfilesIgnoreWhichSilentPairsAreListed(t *testing.T) {
	senders, receivers, effects := []int32{0, 1, 2, 0}, []int32{1, 2, 0, 2}, []float64{1, 1, 1}
	profiles := func(listed int) []float64 {
		net := &events.Network{Nodes: 3, Senders: senders[:listed], Receivers: receivers[:listed]}
		table := new(Table)
		table.Build(Statistics{Network: net, Exposure: []float64{1}, Counts: Layers(nil, [][]float64{{1, 4, 9}}), Out: effects, In: effects})
		points, _ := newViews(table).featureMatrix(net.Adjacency(), []int32{0, 1, 2}, make([]int, 3), 1).profiles(3)
		return points
	}
	if with, without := profiles(4), profiles(3); !slices.Equal(with, without) {
		t.Errorf("the profiles are %v with a silent pair listed, and %v without", with, without)
	}
}
