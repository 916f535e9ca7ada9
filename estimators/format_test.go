package estimators

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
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

// goOn continues a fixture's stream, in which node 0 has gone over to the other team.
func goOn(t *testing.T, fit *Incremental, network *events.Network) (switches []Switch) {
	renamed := *network
	renamed.Senders, renamed.Receivers = slices.Clone(network.Senders), slices.Clone(network.Receivers)
	for _, ends := range [][]int32{renamed.Senders, renamed.Receivers} {
		for pair, node := range ends {
			if node == 0 {
				ends[pair] = 4
			}
		}
	}
	for m := 12; m < 18; m++ {
		w := twoTeams(network, m)
		if m >= 14 {
			w = twoTeams(&renamed, m)
		}
		w.Last = m == 17
		update(t, fit, w)
		switches = append(switches, fit.Switches()...)
	}
	return switches
}

// outcome is what the build that wrote a fixture made of it.
type outcome struct {
	Restored, Final *model.Estimate
	Switches        []Switch
}

func (o outcome) values() (all []float64) {
	for _, e := range []*model.Estimate{o.Restored, o.Final} {
		all = slices.Concat(all, e.Proportions, e.Baseline, e.Excitation, []float64{e.Decay, e.Density}, e.Out, e.In, e.Membership)
		for _, rung := range e.Ladder {
			all = append(all, rung.Decay, rung.Self, rung.Reply, rung.Total())
		}
	}
	return all
}

// fixture returns a file under testdata. With -update it first writes one that is missing.
func fixture(t *testing.T, name string, create func() ([]byte, error)) []byte {
	path := filepath.Join("testdata", name)
	data, err := os.ReadFile(path)
	if *writeFixtures && err != nil {
		if data, err = create(); err == nil {
			err = os.WriteFile(path, data, 0o644)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Each fixture was saved after 12 windows, when its buffer had given way to
// statistics. Every value of the final estimate rests on those statistics and
// the switch on the monitor's sums, so a field that is dropped shows.
func TestSavedStatesOfEveryFormatGoOn(t *testing.T) {
	network := &events.Network{Nodes: 8}
	for pair := range int32(64) {
		if i, j := pair/8, pair%8; i != j {
			network.Senders, network.Receivers = append(network.Senders, i), append(network.Receivers, j)
		}
	}
	for _, name := range []string{
		"format-1-poisson", "format-1-hawkes", "format-1-dc-hawkes",
		"format-2-poisson", "format-2-hawkes", "format-2-dc-hawkes", "format-2-node-hawkes", "format-2-auto",
	} {
		saved := fixture(t, name+".gob", func() ([]byte, error) {
			fit := startIncremental(t, network, model.Spec{Kind: model.Kind(name[len("format-1-"):]), K: 2, Steps: 1}, CUSUM)
			for m := range 12 {
				update(t, fit, twoTeams(network, m))
			}
			return fit.MarshalBinary()
		})
		fit, err := RestoreIncremental(network, saved)
		if err != nil {
			t.Fatal(err)
		}
		got, want := outcome{Restored: fit.Estimate().Clone()}, outcome{}
		got.Switches = goOn(t, fit, network)
		got.Final = fit.Estimate()
		if err := json.Unmarshal(fixture(t, name+".json", func() ([]byte, error) { return json.Marshal(got) }), &want); err != nil {
			t.Fatal(err)
		}
		near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-5*math.Abs(b)+1e-9 }
		if !slices.EqualFunc(got.values(), want.values(), near) || got.Final.Spec != want.Final.Spec {
			t.Errorf("%s: restored %+v and ended at %+v,\nwant %+v and %+v", name, got.Restored, got.Final, want.Restored, want.Final)
		}
		if len(got.Switches) != 1 || !slices.Equal(got.Switches, want.Switches) {
			t.Errorf("%s: the switches are %v, want %v", name, got.Switches, want.Switches)
		}
	}
}
