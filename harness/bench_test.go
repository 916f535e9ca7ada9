package harness

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/netpp/netpp/harness/internal/trial"
)

// defaultSweep is the paper's default setting.
const defaultSweep = `
replicates: 50
grid: {n: 200, K: 2, rho: 0.15, T: 200, dT: 1}
truth:
  model: inhom-poisson
  step_length: 10
  baseline: [[[0.8, 0.4], [0.6, 0.2]], [[0.2, 0.7], [0.4, 0.7]]]
estimators: [online, incremental, batch]
`

func seconds(work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

// BenchmarkTwoWorkers times whole runs, the tables and the report included.
func BenchmarkTwoWorkers(b *testing.B) {
	study := parse(b, defaultSweep)
	var one, two float64
	for b.Loop() {
		one += seconds(func() { mustRun(b, study, Settings{Workers: 1}) })
		two += seconds(func() { mustRun(b, study, Settings{Workers: 2}) })
	}
	b.ReportMetric(one/two, "speedup")
}

// BenchmarkOverhead compares a whole run on one worker with a bare loop that
// draws, fits and scores the same replicates and keeps nothing.
func BenchmarkOverhead(b *testing.B) {
	study := parse(b, defaultSweep)
	plan, err := trial.Prepare(b.Context(), study, "")
	must(b, err)
	var bare, whole, merge float64
	for b.Loop() {
		bare += seconds(func() {
			for replicate := range study.Replicates() {
				_, err := plan.Run(b.Context(), []int{0}, replicate, estimatorsOf(study, 0))
				must(b, err)
			}
		})
		settings := Settings{Out: b.TempDir(), Workers: 1}
		whole += seconds(func() { mustRun(b, study, settings) })
		merge += seconds(func() { must(b, Collect(b.Context(), settings)) })
	}
	b.ReportMetric(100*(whole-bare)/whole, "%overhead")
	b.ReportMetric(100*merge/whole, "%tables+report")
}

// BenchmarkMillionRuns reports the peak memory of the process, so run it alone.
func BenchmarkMillionRuns(b *testing.B) {
	study := parse(b, `
replicates: 50000
grid: {n: [6, 7, 8, 9, 10], K: 2, rho: 1, T: [2, 3], dT: 1}
truth: {model: poisson, baseline: [[1, 0.2], [0.2, 1]]}
estimators: [{method: online, init: random}, oracle]`)
	for b.Loop() {
		outcome := mustRun(b, study, Settings{})
		files := 0
		must(b, filepath.WalkDir(outcome.Dir, func(_ string, _ fs.DirEntry, err error) error { files++; return err }))
		b.ReportMetric(float64(outcome.Done), "runs")
		b.ReportMetric(float64(files), "files")
	}
	status, _ := os.ReadFile("/proc/self/status") // Linux alone has it
	if match := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status); match != nil {
		kilobytes, _ := strconv.ParseFloat(string(match[1]), 64)
		b.ReportMetric(kilobytes*1024/1e6, "peak-MB")
	}
}
