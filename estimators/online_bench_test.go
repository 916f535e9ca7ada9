package estimators

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/simulate"
)

// BenchmarkOnlineTable times the online cells of the paper's timing table: a
// fit of the first 85 % of each file's events, from a new random start each time.
func BenchmarkOnlineTable(b *testing.B) {
	folder := os.Getenv("NETPP_DATA")
	if folder == "" {
		b.Skip("NETPP_DATA does not name the folder of the public data")
	}
	for _, data := range []struct {
		name, file string
		K          int
		window     float64
	}{
		{"email", "email-Eu-core-temporal.txt.gz", 4, 2},
		{"college", "CollegeMsg.txt.gz", 2, 1},
		{"math", "sx-mathoverflow.txt.gz", 3, 6},
	} {
		b.Run(data.name, func(b *testing.B) {
			file, err := events.ReadFile(filepath.Join(folder, data.file), events.ReadSettings{TimeUnit: "day"})
			if err != nil {
				b.Fatal(err)
			}
			log := file.Until(file.Times[int(math.Floor(0.85*float64(len(file.Times))))-1])
			settings := OnlineSettings{Schedule: events.Schedule{End: log.End, Length: data.window}, RandomStart: true}
			for _, kind := range []model.Kind{model.Poisson, model.Hawkes, model.InhomPoisson, model.InhomHawkes} {
				spec := model.Spec{Kind: kind, K: data.K, Steps: 1}
				if kind.Cycles() {
					spec.Steps, spec.StepLength = 7, 1
				}
				b.Run(string(kind), func(b *testing.B) { onlineBenchmark(b, log, spec, settings) })
			}
		})
	}
}

// BenchmarkOnlineSimulated times the warm-up and the fit in the paper's simulated settings.
func BenchmarkOnlineSimulated(b *testing.B) {
	for _, c := range []struct {
		name  string
		truth model.Params
		nodes int
	}{
		{"default", onlineDefault(1).Truth, 200},
		{"default-n=1000", onlineDefault(1).Truth, 1000},
		{"ladder-poisson-K=6", simulate.LadderPoisson(6), 200},
		{"ladder-hawkes", simulate.LadderHawkes(2), 200},
		{"ladder-hawkes-n=1000", simulate.LadderHawkes(2), 1000},
		{"ladder-hawkes-K=6", simulate.LadderHawkes(6), 200},
	} {
		b.Run(c.name, func(b *testing.B) {
			settings := onlineDefault(1)
			settings.Truth, settings.Nodes = c.truth, c.nodes
			log, _ := onlineDraw(b, settings)
			onlineBenchmark(b, log, c.truth.Spec, OnlineSettings{Schedule: events.Schedule{End: log.End, Length: 1}})
		})
	}
}

func onlineBenchmark(b *testing.B, log *events.Log, spec model.Spec, settings OnlineSettings) {
	b.ReportAllocs()
	for seed := uint64(0); b.Loop(); seed++ {
		onlineFit(b, log, spec, settings, seed)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(log.Times)), "ns/event")
}
