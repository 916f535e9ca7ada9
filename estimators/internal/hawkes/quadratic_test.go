package hawkes

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/netpp/netpp/estimators/internal/search"
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// tiedCase returns a log whose times are rounded, so that many are tied, and an estimate with every node in doubt.
func tiedCase(t *testing.T) (*events.Log, *model.Estimate) {
	truth := simulate.Planted(model.Spec{Kind: model.InhomHawkes, K: 2, Steps: 2, StepLength: 3},
		simulate.Block{Baseline: []float64{1, 0.5}, Excitation: 0.5}, simulate.Block{Baseline: []float64{0.2, 0.4}, Excitation: 0.2})
	world, err := simulate.New(simulate.Settings{Truth: truth, Nodes: 12, Rho: 0.5, End: 20, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	log := &events.Log{Network: world.Network, End: 20}
	log.Pairs, log.Times = world.Source().Next(20, true)
	for e, time := range log.Times {
		log.Times[e] = math.Round(4*time) / 4
	}
	e, rng := &model.Estimate{Params: truth}, rand.New(rand.NewPCG(1, 1))
	e.Decay, e.Baseline[2] = 1.7, 0.3
	for range 12 {
		first := rng.Float64()
		e.Membership = append(e.Membership, first, 1-first)
	}
	return log, e
}

func TestSlopesMatchFiniteDifferences(t *testing.T) {
	log, e := tiedCase(t)
	tracker := newTracker(log, e)
	tracker.close()
	batch := newEventsByPair(log, e.Spec, 1).expand(e)
	if want := model.ELBO(log, e) - e.LabelTerm(); math.Abs(batch.Value-want) > 1e-8 {
		t.Errorf("the likelihood is %.10f, want %.10f", batch.Value, want)
	}
	for name, q := range map[string]*quadratic{"batch": batch, "tracker": &tracker.Past} {
		check := func(value *float64, got float64) {
			const step = 1e-6
			centre := *value
			*value = centre + step
			above := model.ELBO(log, e)
			*value = centre - step
			want := (above - model.ELBO(log, e)) / (2 * step)
			if *value = centre; math.Abs(got-want) > 1e-4 {
				t.Errorf("%s: the slope at the value %g is %.6f, want %.6f", name, centre, got, want)
			}
		}
		inDecay := 0.0
		for at, c := range q.Cells {
			check(&e.Baseline[at], c.A)
			if inDecay += c.D; at%2 == 1 {
				check(&e.Excitation[at/2], q.Cells[at-1].B+c.B)
			}
		}
		check(&e.Decay, inDecay)
	}
}

func TestAMoveEndsWhereNoFreeValueHasASlope(t *testing.T) {
	log, e := tiedCase(t)
	q := newEventsByPair(log, e.Spec, 1).expand(e)
	m := q.solve(&e.Params, limits{floor: 1e-9, slowest: 1e-3, fastest: 1e3, most: search.MaxExcitation})
	if gain := q.recentre(m); gain <= 0 {
		t.Errorf("the move gains %g", gain)
	}
	next := m.apply(&e.Params, 1)
	for at, c := range q.Cells {
		if math.Abs(c.A) > 1e-3 {
			t.Errorf("baseline %d is left with a slope of %g", at, c.A)
		}
	}
	for block, b := range next.Excitation {
		if slope := q.Cells[2*block].B + q.Cells[2*block+1].B; b > 0 && slope < -1e-3 || b < search.MaxExcitation && slope > 1e-3 {
			t.Errorf("excitation %g is left with a slope of %g", b, slope)
		}
	}
}

func TestAKeptWalkGivesTheSameQuadratic(t *testing.T) {
	log, e := tiedCase(t)
	fresh, keeping := newEventsByPair(log, e.Spec, 1), newEventsByPair(log, e.Spec, 1)
	keeping.walks = make([]keptWalk, len(keeping.pieces)-1)
	for _, e.Decay = range []float64{1, 1, 3, 3, 1} {
		if got, want := keeping.expand(e), fresh.expand(e); !reflect.DeepEqual(got, want) {
			t.Errorf("decay %g: got %+v, want %+v", e.Decay, got, want)
		}
	}
}
