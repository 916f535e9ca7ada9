package estimators

import (
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// BenchmarkOnlineTable times the online cells of the paper's timing table: a
// fit of the first 85 % of each file's events, from a new random start each time.
func BenchmarkOnlineTable(b *testing.B) {
	eachTableCell(b, func(b *testing.B, log *events.Log, spec model.Spec, window float64) {
		onlineBenchmark(b, log, spec, OnlineSettings{Schedule: events.Schedule{End: log.End, Length: window}, RandomStart: true})
	})
}

// BenchmarkOnlineSimulated times the warm-up and the fit in the paper's simulated settings.
func BenchmarkOnlineSimulated(b *testing.B) {
	for _, c := range []struct {
		name  string
		truth model.Params
		nodes int
	}{
		{"default", defaultSetting(1).Truth, 200},
		{"default-n=1000", defaultSetting(1).Truth, 1000},
		{"ladder-poisson-K=6", simulate.LadderPoisson(6), 200},
		{"ladder-hawkes", simulate.LadderHawkes(2), 200},
		{"ladder-hawkes-n=1000", simulate.LadderHawkes(2), 1000},
		{"ladder-hawkes-K=6", simulate.LadderHawkes(6), 200},
	} {
		b.Run(c.name, func(b *testing.B) {
			settings := defaultSetting(1)
			settings.Truth, settings.Nodes = c.truth, c.nodes
			log, _ := draw(b, settings)
			onlineBenchmark(b, log, c.truth.Spec, OnlineSettings{Schedule: events.Schedule{End: log.End, Length: 1}})
		})
	}
}

func onlineBenchmark(b *testing.B, log *events.Log, spec model.Spec, settings OnlineSettings) {
	b.ReportAllocs()
	for seed := uint64(0); b.Loop(); seed++ {
		onlineFit(b, log, spec, settings, seed)
	}
	reportPerEvent(b, len(log.Times))
}

// BenchmarkAuthorsOnlineTable and BenchmarkAuthorsBatchTable time the same cells under the authors' variant.
func BenchmarkAuthorsOnlineTable(b *testing.B) {
	eachTableCell(b, func(b *testing.B, log *events.Log, spec model.Spec, window float64) {
		onlineBenchmark(b, log, spec, OnlineSettings{Schedule: events.Schedule{End: log.End, Length: window}, RandomStart: true, Authors: true})
	})
}

func BenchmarkAuthorsBatchTable(b *testing.B) {
	eachTableCell(b, func(b *testing.B, log *events.Log, spec model.Spec, _ float64) {
		for seed := uint64(0); b.Loop(); seed++ {
			if _, err := AuthorsBatch(b.Context(), log, spec, AuthorsBatchSettings{Seed: seed}); err != nil {
				b.Fatal(err)
			}
		}
	})
}
