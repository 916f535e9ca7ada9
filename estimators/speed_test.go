package estimators

import (
	"fmt"
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/internal/labels"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

func reportPerEvent(b *testing.B, count int) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*count), "ns/event")
}

// countingFloor adds 1 to a counter for the pair and step of each event.
func countingFloor(log *events.Log, spec model.Spec) []uint32 {
	counts := make([]uint32, log.Network.Pairs()*spec.Steps)
	for w := range (events.Schedule{End: log.End, Length: 1}).Windows(log.Source()) {
		byPair := counts[spec.Step(w.Start)*log.Network.Pairs():]
		for _, pair := range w.Pairs {
			byPair[pair]++
		}
	}
	return counts
}

// hawkesFloor takes one exp and one log, and updates one pair, for each event.
func hawkesFloor(log *events.Log) (total float64) {
	state := make([]struct{ level, time float64 }, log.Network.Pairs())
	for e, pair := range log.Pairs {
		s, t := &state[pair], log.Times[e]
		level := s.level * math.Exp(s.time-t)
		total += math.Log(1 + level/2)
		s.level, s.time = level+1, t
	}
	return total
}

// BenchmarkFloors times incremental at n = 1000 beside the least that reading its events can cost.
func BenchmarkFloors(b *testing.B) {
	for _, name := range []string{"default", "ladder-hawkes"} {
		b.Run(name, func(b *testing.B) {
			s := defaultSetting(1)
			if s.Nodes = 1000; name != "default" {
				s.Truth = simulate.LadderHawkes(2)
			}
			log, _ := draw(b, s)
			b.Run("floor", func(b *testing.B) {
				for b.Loop() {
					if s.Truth.Kind.Excites() {
						hawkesFloor(log)
					} else {
						countingFloor(log, s.Truth.Spec)
					}
				}
				reportPerEvent(b, len(log.Times))
			})
			b.Run("incremental", func(b *testing.B) {
				for b.Loop() {
					fitIncremental(b, log, s.Truth.Spec, 1)
				}
				reportPerEvent(b, len(log.Times))
			})
		})
	}
}

func BenchmarkBatchTable(b *testing.B) {
	eachTableCell(b, func(b *testing.B, log *events.Log, spec model.Spec, _ float64) {
		var result *Result
		for seed := uint64(0); b.Loop(); seed++ {
			result = fitBatch(b, log, spec, BatchSettings{Seed: seed, MaxIterations: 100, Workers: runtime.GOMAXPROCS(0)})
		}
		b.ReportMetric(model.ELBO(log, result.Estimate), "elbo")
		b.ReportMetric(float64(result.Iterations), "iterations")
	})
}

func BenchmarkIncrementalTable(b *testing.B) {
	eachTableCell(b, func(b *testing.B, log *events.Log, spec model.Spec, window float64) {
		var e *model.Estimate
		for b.Loop() {
			e = fitIncremental(b, log, spec, window)
		}
		b.ReportMetric(model.ELBO(log, e), "elbo")
	})
}

type plantedCase struct {
	kind                 model.Kind
	nodes, K             int
	rho, within, between float64
}

func (c plantedCase) settings() simulate.Settings {
	s := simulate.Settings{Nodes: c.nodes, Rho: c.rho, End: 10, Seed: 3, Truth: simulate.Planted(model.Spec{Kind: c.kind, K: c.K, Steps: 1},
		simulate.Block{Baseline: []float64{c.within}, Excitation: 0.5}, simulate.Block{Baseline: []float64{c.between}})}
	if c.kind.Parts().AllPairs {
		s.Truth.Ladder, s.EffectSpread = []model.Rung{{Decay: 1, Self: 0.5}}, 0.8
	}
	return s
}

// eachManyCommunities runs the settings in which the search, and not the reading, is the cost.
func eachManyCommunities(b *testing.B, run func(b *testing.B, log *events.Log, spec model.Spec, truth []int)) {
	for _, c := range []plantedCase{
		{model.Poisson, 2000, 20, 0.05, 1, 0.2}, {model.Poisson, 2500, 50, 0.1, 1, 0.2}, {model.Poisson, 3000, 10, 0.006, 0.8, 0.2},
		{model.Hawkes, 1000, 8, 0.03, 0.6, 0.2}, {model.DCHawkes, 4000, 20, 1, 0.005, 0.0001},
	} {
		b.Run(fmt.Sprintf("%s/K=%d", c.kind, c.K), func(b *testing.B) {
			log, truth := draw(b, c.settings())
			run(b, log, c.settings().Truth.Spec, truth)
		})
	}
}

func BenchmarkManyCommunities(b *testing.B) {
	eachManyCommunities(b, func(b *testing.B, log *events.Log, spec model.Spec, truth []int) {
		for name, fit := range map[string]func() *model.Estimate{
			"batch":       func() *model.Estimate { return fitBatch(b, log, spec, BatchSettings{}).Estimate },
			"incremental": func() *model.Estimate { return fitIncremental(b, log, spec, 0.1) },
		} {
			b.Run(name, func(b *testing.B) {
				var e *model.Estimate
				for b.Loop() {
					e = fit()
				}
				b.ReportMetric(labels.ARI(e.Labels(), truth), "ari")
			})
		}
	})
}

// BenchmarkRefit sets incremental beside a new batch fit after each of 100 windows.
// It counts the windows after which the two are within 0.05 in ARI.
func BenchmarkRefit(b *testing.B) {
	eachManyCommunities(b, func(b *testing.B, log *events.Log, spec model.Spec, truth []int) {
		var following, refitting time.Duration
		near := 0
		for b.Loop() {
			fit := startIncremental(b, log.Network, spec, "")
			for w := range (events.Schedule{End: log.End, Length: 0.1}).Windows(log.Source()) {
				start := time.Now()
				update(b, fit, w)
				between := time.Now()
				refit := fitBatch(b, log.Until(w.End), spec, BatchSettings{}).Estimate
				following, refitting = following+between.Sub(start), refitting+time.Since(between)
				if math.Abs(labels.ARI(fit.Estimate().Labels(), truth)-labels.ARI(refit.Labels(), truth)) <= 0.05 {
					near++
				}
			}
		}
		b.ReportMetric(refitting.Seconds()/following.Seconds(), "times-as-fast")
		b.ReportMetric(float64(near)/float64(b.N), "windows-near")
	})
}

// BenchmarkMillionNodes follows 88 million events on 10 million pairs, and a tenth of each, on as many workers as -cpu gives.
func BenchmarkMillionNodes(b *testing.B) {
	for _, nodes := range []int{1e5, 1e6} {
		b.Run(fmt.Sprintf("n=%d", nodes), func(b *testing.B) {
			s := plantedCase{model.Poisson, nodes, 4, 10 / float64(nodes), 1, 0.25}.settings()
			s.End = 20
			benchmarkStream(b, s, 0.2, false)
		})
	}
}

// BenchmarkBatchLarge times one large fit on as many workers as -cpu gives.
func BenchmarkBatchLarge(b *testing.B) {
	s := defaultSetting(1)
	s.Nodes, s.Truth = 500, simulate.LadderHawkes(2)
	log, _ := draw(b, s)
	for b.Loop() {
		fitBatch(b, log, s.Truth.Spec, BatchSettings{Workers: runtime.GOMAXPROCS(0)})
	}
	reportPerEvent(b, len(log.Times))
}

// benchmarkStream feeds incremental from the simulator. It times the estimator
// alone, and reports the most memory in use after any window.
func benchmarkStream(b *testing.B, s simulate.Settings, window float64, collect bool) {
	world, err := simulate.New(s)
	if err != nil {
		b.Fatal(err)
	}
	var memory runtime.MemStats
	var peak uint64
	var fit *Incremental
	count := 0
	for range b.N {
		fit, count = startIncremental(b, world.Network, s.Truth.Spec, ""), 0
		fit.SetWorkers(runtime.GOMAXPROCS(0))
		b.StopTimer()
		for w := range (events.Schedule{End: s.End, Length: window}).Windows(world.Source()) {
			b.StartTimer()
			update(b, fit, w)
			b.StopTimer()
			if count += len(w.Times); collect {
				runtime.GC()
			}
			runtime.ReadMemStats(&memory)
			peak = max(peak, memory.HeapInuse)
		}
	}
	reportPerEvent(b, count)
	b.ReportMetric(float64(count)/1e6, "M-events")
	b.ReportMetric(float64(peak)/1e6, "peak-MB")
	b.ReportMetric(agreement(fit.Estimate().Labels(), world.Labels, s.Truth.K), "share-right")
}

func agreement(labels, truth []int, K int) float64 {
	numbers, right := model.Match(labels, truth, K), 0.0
	for i, k := range labels {
		if numbers[k] == truth[i] {
			right++
		}
	}
	return right / float64(len(labels))
}

// BenchmarkMemory shows that the memory of incremental does not grow with T.
func BenchmarkMemory(b *testing.B) {
	for _, truth := range []model.Params{defaultSetting(1).Truth, simulate.LadderHawkes(2)} {
		for _, end := range []float64{200, 2000} {
			b.Run(fmt.Sprintf("%s/T=%g", truth.Kind, end), func(b *testing.B) {
				s := defaultSetting(1)
				s.Truth, s.End = truth, end
				benchmarkStream(b, s, 1, true)
			})
		}
	}
}

// BenchmarkScale takes the default rates to 100,000 nodes, 2 million pairs and
// 100 million events, and to a tenth of the events or of everything.
func BenchmarkScale(b *testing.B) {
	for _, c := range []struct{ nodes, end float64 }{{1e4, 100}, {1e5, 10}, {1e5, 100}} {
		b.Run(fmt.Sprintf("n=%g/T=%g", c.nodes, c.end), func(b *testing.B) {
			s := defaultSetting(1)
			s.Nodes, s.Rho, s.End = int(c.nodes), 20/(c.nodes-1), c.end
			benchmarkStream(b, s, 1, false)
		})
	}
}
