package fitted

import (
	"reflect"
	"strings"
	"testing"

	"github.com/netpp/netpp/estimators"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

func TestMainCommunitiesLeadAndAreNumberedBySide(t *testing.T) {
	e := &model.Estimate{Membership: model.Certain([]int{0, 1, 2, 2, 3, 4}, 5)}
	e.K, e.SenderK, e.Proportions = 5, 3, []float64{1. / 6, 1. / 6, 2. / 6, 1. / 6, 1. / 6}
	result := &estimators.Result{Estimate: e, Findings: estimators.Findings{Main: []int{0, 1, 0, 0, 2, 3}}}
	network := &events.Network{Nodes: 6, Bipartite: true, Receiving: []bool{false, false, false, false, true, true}}
	f := New(result, network, []string{"a", "b", "c", "d", "a", "b"}, events.Clock{}, 1)
	want := ReceiverCommunities{[]int{1, 1}, map[string]int{"a": 0, "b": 1}, 2, []int{1, 1}, map[string]int{"a": 0, "b": 1}}
	if !reflect.DeepEqual(*f.ReceiverCommunities, want) || f.K != 3 || f.Communities.MainK != 2 || !reflect.DeepEqual(f.Proportions, []float64{0.25, 0.25, 0.5}) {
		t.Errorf("the senders have %+v and %+v, and the receivers %+v", f.Values, f.Communities, f.ReceiverCommunities)
	}
	var summary strings.Builder
	if err := f.WriteSummary(&summary); err != nil {
		t.Fatal(err)
	}
	text := strings.Join(strings.Fields(summary.String()), " ")
	if !strings.HasPrefix(text, "Found 2 communities of senders, made of 3 finer groups; 2 communities of receivers") || !strings.Contains(text, "members 0 3 0 2 a, c, d 1 1 1 b") {
		t.Errorf("the summary is\n%s", &summary)
	}
}
