package model

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
)

type knownAnswers struct {
	T           float64
	Pairs       [][2]int32
	Events      [][3]float64
	StepLength  float64 `json:"step_length"`
	Baseline    [][][]float64
	Excitation  [][]float64
	Decay       float64
	Proportions []float64
	Tau         [][]float64
	Labels      []int
	Expected    map[Kind]struct {
		LogLik   float64 `json:"loglik_given_labels"`
		ELBO     float64
		Evidence [][]float64
	}
}

func readKnownAnswers(t *testing.T) (*knownAnswers, *events.Log) {
	t.Helper()
	data, err := os.ReadFile("testdata/known-answers.json")
	if err != nil {
		t.Fatal(err)
	}
	var known knownAnswers
	if err := json.Unmarshal(data, &known); err != nil {
		t.Fatal(err)
	}
	net := &events.Network{Nodes: len(known.Labels)}
	for _, pair := range known.Pairs {
		net.Senders, net.Receivers = append(net.Senders, pair[0]), append(net.Receivers, pair[1])
	}
	log := &events.Log{Network: net, End: known.T}
	for _, e := range known.Events {
		log.Pairs = append(log.Pairs, int32(slices.Index(known.Pairs, [2]int32{int32(e[0]), int32(e[1])})))
		log.Times = append(log.Times, e[2])
	}
	return &known, log
}

func (k *knownAnswers) estimate(kind Kind) *Estimate {
	e := &Estimate{Membership: slices.Concat(k.Tau...)}
	e.Params = Params{Spec: Spec{Kind: kind, K: 2, Steps: 1, StepLength: k.StepLength}, Proportions: k.Proportions}
	if kind.Cycles() {
		e.Steps = 2
	}
	for _, block := range slices.Concat(k.Baseline...) {
		e.Baseline = append(e.Baseline, block[:e.Steps]...)
	}
	if kind.Excites() {
		e.Excitation, e.Decay = slices.Concat(k.Excitation...), k.Decay
	}
	if kind == DCHawkes {
		e.Out, e.In = []float64{0.5, 1.2, 2, 0.8}, []float64{1.5, 0.7, 1, 0.3}
		e.Ladder = []Rung{{Decay: 4, Self: 0.2, Reply: 0.3}, {Decay: 0.5, Self: 0.25, Reply: 0.1}}
	}
	return e
}

func TestKnownAnswers(t *testing.T) {
	known, log := readKnownAnswers(t)
	if len(known.Expected) != 4 {
		t.Fatalf("got answers for %d models", len(known.Expected))
	}
	for kind, want := range known.Expected {
		e := known.estimate(kind)
		if err := e.Check(4); err != nil {
			t.Fatal(err)
		}
		for _, length := range []float64{6, 1, 0.7, 2.4} {
			schedule := events.Schedule{End: log.End, Length: length}
			likelihood, got := NewLikelihood(log.Network), []float64{0, e.LabelTerm()}
			for w := range schedule.Windows(log.Source()) {
				floats.Add(got, likelihood.Score(w, &e.Params, Certain(known.Labels, 2), e.Membership))
			}
			got = append(got, Evidence(log.Network, e, schedule.Windows(log.Source()))...)
			expected := append([]float64{want.LogLik, want.ELBO}, slices.Concat(want.Evidence...)...)
			if floats.Distance(got, expected, math.Inf(1)) > 1e-8 {
				t.Errorf("%s, dT %g: likelihood, ELBO and evidence are\n%v, want\n%v", kind, length, got, expected)
			}
		}
	}
}

// intensity follows the definition, event by event.
func intensity(log *events.Log, p *Params, labels []int, i, j int32, t float64) float64 {
	block := labels[i]*p.K + labels[j]
	rate := p.Baseline[block*p.Steps+int(t/p.StepLength)%p.Steps]
	if p.Kind == DCHawkes {
		rate *= p.Out[i] * p.In[j]
	}
	for e, s := range log.Times {
		from, to := log.Network.Senders[log.Pairs[e]], log.Network.Receivers[log.Pairs[e]]
		if s >= t {
			break
		}
		if from == i && to == j && p.Kind.Excites() {
			rate += p.Excitation[block] * p.Decay * math.Exp(-p.Decay*(t-s))
		}
		for _, r := range p.Ladder {
			if from == i && to == j {
				rate += r.Self * r.Decay * math.Exp(-r.Decay*(t-s))
			} else if from == j && to == i {
				rate += r.Reply * r.Decay * math.Exp(-r.Decay*(t-s))
			}
		}
	}
	return rate
}

// bruteForce integrates over every pair of nodes with the midpoint rule, on a
// grid that has every event and step boundary as a node.
func bruteForce(log *events.Log, p *Params, labels []int, from float64) float64 {
	const dt = 0.0005
	net, total := log.Network, 0.0
	for e, t := range log.Times {
		if t >= from {
			total += math.Log(intensity(log, p, labels, net.Senders[log.Pairs[e]], net.Receivers[log.Pairs[e]], t))
		}
	}
	for i := range int32(net.Nodes) {
		for j := range int32(net.Nodes) {
			for t := from + dt/2; t < log.End && (i < j || i > j && !net.Undirected); t += dt {
				total -= dt * intensity(log, p, labels, i, j, t)
			}
		}
	}
	return total
}

func TestDCHawkesMatchesBruteForce(t *testing.T) {
	for _, undirected := range []bool{false, true} {
		known, log := readKnownAnswers(t)
		e := known.estimate(DCHawkes)
		if undirected {
			log.Network = &events.Network{Nodes: 4, Senders: []int32{0, 0, 0, 2, 1, 1}, Receivers: []int32{1, 3, 2, 3, 3, 2}, Undirected: true}
			e.In, e.Ladder[0].Reply, e.Ladder[1].Reply = e.Out, 0, 0
			copy(e.Block(0, 1), e.Block(1, 0))
		}
		e.Membership = Certain(known.Labels, 2)
		likelihood, got := NewLikelihood(log.Network), 0.0
		for w := range (events.Schedule{End: log.End, Length: 3}).Windows(log.Source()) {
			got = likelihood.Score(w, &e.Params, e.Membership)[0]
		}
		if want := bruteForce(log, &e.Params, known.Labels, 3); math.Abs(got-want) > 1e-5 {
			t.Errorf("undirected %v: the later half scores %v, want %v", undirected, got, want)
		}
		evidence := Evidence(log.Network, e, slices.Values([]events.Window{log.Window()}))
		want := bruteForce(log, &e.Params, []int{0, 1, 1, 1}, 0) - bruteForce(log, &e.Params, known.Labels, 0)
		if got := evidence[3] - evidence[2]; math.Abs(got-want) > 1e-5 {
			t.Errorf("undirected %v: moving node 1 gains %v, want %v", undirected, got, want)
		}
	}
}

func TestScoreFollowsChangingLabels(t *testing.T) {
	known, log := readKnownAnswers(t)
	e := known.estimate(InhomHawkes)
	first, second := Certain(known.Labels, 2), Certain([]int{1, 0, 0, 1}, 2)
	changing, steady := NewLikelihood(log.Network), NewLikelihood(log.Network)
	for w := range (events.Schedule{End: log.End, Length: 1}).Windows(log.Source()) {
		want := steady.Score(w, &e.Params, first, second)
		other, at := first, 0
		if int(w.Start)%2 == 1 {
			other, at = second, 1
		}
		if got := changing.Score(w, &e.Params, first, other); math.Abs(got[1]-want[at]) > 1e-12 {
			t.Errorf("window at %g scores %v, want %v", w.Start, got[1], want[at])
		}
	}
}

func TestExposure(t *testing.T) {
	got := Spec{Steps: 3, StepLength: 2}.Exposure(nil, 1, 15.5)
	if !slices.Equal(got, []float64{5, 5.5, 4}) {
		t.Fatalf("got %v", got)
	}
}

func TestAssignFindsTheCheapestPermutation(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 200 {
		n := 1 + rng.IntN(5)
		cost := make([]float64, n*n)
		for at := range cost {
			cost[at] = -float64(rng.IntN(9))
		}
		total := func(columns []int) (sum float64) {
			for r, c := range columns {
				sum += cost[r*n+c]
			}
			return sum
		}
		got := assign(cost, n)
		if len(slices.Compact(slices.Sorted(slices.Values(got)))) != n {
			t.Fatalf("%v is no permutation", got)
		}
		for _, other := range combin.Permutations(n, n) {
			if total(other) < total(got) {
				t.Fatalf("cost %v: %v beats %v", cost, other, got)
			}
		}
	}
}

func TestCheckRefusesBadValues(t *testing.T) {
	known, _ := readKnownAnswers(t)
	for name, spoil := range map[string]func(*Estimate){
		"kind":       func(e *Estimate) { e.Kind = "cox" },
		"steps":      func(e *Estimate) { e.Kind = Hawkes },
		"length":     func(e *Estimate) { e.StepLength = 0 },
		"shape":      func(e *Estimate) { e.Baseline = e.Baseline[1:] },
		"NaN":        func(e *Estimate) { e.Baseline[0] = math.NaN() },
		"excitation": func(e *Estimate) { e.Excitation[0] = 1 },
		"decay":      func(e *Estimate) { e.Decay = 0 },
	} {
		e := known.estimate(InhomHawkes)
		if spoil(e); e.Check(4) == nil {
			t.Errorf("bad %s passes", name)
		}
	}
}
