package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/netpp/netpp/events"
)

func TestKernelsMatchTheirTwinsAndTheLibrary(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	exponents := []float64{0, -708, 709, 1e-300, math.Ln2 / 2, -math.Ln2 / 2}
	positives := []float64{1, math.Sqrt2, 0x1p-1022, math.MaxFloat64, math.Nextafter(1, 0), 2}
	for range 50_001 {
		exponents = append(exponents, (rng.Float64()*2-1)*700*math.Pow(10, -4*rng.Float64()))
		positives = append(positives, math.Exp(exponents[len(exponents)-1]))
	}
	for name, c := range map[string]struct {
		kernel        func([]float64)
		twin, library func(float64) float64
		input         []float64
	}{"exp": {Exp, exp, math.Exp, exponents}, "log": {Log, log, math.Log, positives}} {
		got, short := slices.Clone(c.input), slices.Clone(c.input)
		c.kernel(got)
		for part := range slices.Chunk(short, 13) { // too few for the widest instructions
			c.kernel(part)
		}
		for i, x := range c.input {
			if want := math.Float64bits(c.twin(x)); math.Float64bits(got[i]) != want || math.Float64bits(short[i]) != want {
				t.Fatalf("%s(%v): kernel %v and %v, twin %v", name, x, got[i], short[i], c.twin(x))
			}
			if want := c.library(x); math.Abs(got[i]-want) > 1e-15*math.Abs(want) {
				t.Fatalf("%s(%v) = %v, want %v", name, x, got[i], want)
			}
		}
	}
}

func TestExpSaturates(t *testing.T) {
	for _, times := range []int{1, 9} {
		x := slices.Repeat([]float64{math.Inf(-1), -709, 800, math.Inf(1), math.Inf(-1), 800}, times)
		Exp(x)
		if top := exp(709); !slices.Equal(x, slices.Repeat([]float64{0, 0, top, top, 0, top}, times)) {
			t.Fatalf("got %v", x)
		}
	}
}

func TestHistoryMatchesDirectSums(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, ties := range []bool{false, true} {
		log := &events.Log{}
		for e := range 2500 {
			// With ties, one instant holds more events than a batch.
			if !ties || rng.IntN(3) > 0 && (e < 900 || e > 1600) {
				log.End += rng.ExpFloat64() * math.Pow(10, 1-3*rng.Float64())
			}
			log.Pairs, log.Times = append(log.Pairs, rng.Int32N(3)), append(log.Times, log.End)
		}
		direct := func(pair int32, at, decay float64) (level, age float64) {
			for e, s := range log.Times {
				if log.Pairs[e] == pair && s < at {
					level += math.Exp(-decay * (at - s))
					age += (at - s) * math.Exp(-decay*(at-s))
				}
			}
			return level, age
		}
		for _, decay := range []float64{0.01, 3, 1e4} {
			var history History
			var out Readings
			if ties {
				out.Opposite = []int32{1, 0, -1}
			}
			for w := range (events.Schedule{End: log.End, Length: log.End / 3.3}).Windows(log.Source()) {
				history.Advance(w, 3, decay, &out)
				for e := 0; e < len(w.Times); e += 7 {
					level, age := direct(w.Pairs[e], w.Times[e], decay)
					if math.Abs(out.Level[e]-level) > 1e-10*level+1e-30 || math.Abs(out.Age[e]-age) > 1e-9*(age+level)+1e-30 {
						t.Fatalf("decay %g at %g: got (%g, %g), want (%g, %g)", decay, w.Times[e], out.Level[e], out.Age[e], level, age)
					}
					if ties {
						if reply, _ := direct(out.Opposite[w.Pairs[e]], w.Times[e], decay); math.Abs(out.Reply[e]-reply) > 1e-10*reply+1e-30 {
							t.Fatalf("decay %g at %g: reply %g, want %g", decay, w.Times[e], out.Reply[e], reply)
						}
					}
				}
			}
		}
	}
}

func BenchmarkExpLog(b *testing.B) {
	x := make([]float64, 1024)
	for b.Loop() {
		Exp(x)
		Log(x)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(x)), "ns/value")
}
