package estimators

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

var writeFixtures = flag.Bool("update", false, "write the fixtures of today's format, where they are missing")

// twoTeams gives window m of a stream that no random generator can change:
// nodes 0 to 3 and 4 to 7 write within their team nine times as often as across.
func twoTeams(network *events.Network, m int) events.Window {
	w := events.Window{Start: float64(m), End: float64(m + 1)}
	const slots = 1 << 16
	for slot := range uint64(slots) {
		mixed := (uint64(m)*slots + slot + 1) * 0x9e3779b97f4a7c15
		mixed = (mixed ^ mixed>>31) * 0xbf58476d1ce4e5b9
		mixed ^= mixed >> 29
		pair := int32(mixed >> 32 % uint64(network.Pairs()))
		if network.Senders[pair]/4 == network.Receivers[pair]/4 || mixed&0xffff%9 == 0 {
			w.Pairs, w.Times = append(w.Pairs, pair), append(w.Times, w.Start+float64(slot)/slots)
		}
	}
	return w
}

// Each fixture was saved after 12 windows, when its buffer had given way to statistics.
func TestSavedStatesOfEveryFormatGoOn(t *testing.T) {
	network := &events.Network{Nodes: 8}
	for pair := range int32(64) {
		if i, j := pair/8, pair%8; i != j {
			network.Senders, network.Receivers = append(network.Senders, i), append(network.Receivers, j)
		}
	}
	for _, kind := range []model.Kind{model.Poisson, model.Hawkes, model.DCHawkes} {
		path := filepath.Join("testdata", "format-1-"+string(kind)+".gob")
		saved, err := os.ReadFile(path)
		if *writeFixtures && err != nil {
			fit := startIncremental(t, network, model.Spec{Kind: kind, K: 2, Steps: 1}, CUSUM)
			for m := range 12 {
				update(t, fit, twoTeams(network, m))
			}
			if saved, err = fit.MarshalBinary(); err == nil {
				err = os.WriteFile(path, saved, 0o644)
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		fit, err := RestoreIncremental(network, saved)
		if err != nil {
			t.Fatal(err)
		}
		// The last window fits everything again, from the saved statistics alone.
		update(t, fit, events.Window{Start: 12, End: 12.001, Last: true})
		e := fit.Estimate()
		if got, want := e.Rate(0, 0), 65536.0/56; adjustedRand(e.Labels(), []int{0, 0, 0, 0, 1, 1, 1, 1}) != 1 || got < 0.98*want || got > 1.02*want {
			t.Errorf("%s: labels %v and a rate of %g within a team, want about %g", kind, e.Labels(), got, want)
		}
	}
}
