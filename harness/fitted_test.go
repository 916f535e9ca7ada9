package harness

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/harness/fit"
	"github.com/netpp/netpp/harness/synthetic"
	"github.com/netpp/netpp/model"
	"github.com/netpp/netpp/results"
)

func TestAStudyDrawsFromAFit(t *testing.T) {
	dir := t.TempDir()
	must(t, synthetic.WriteFolder(t.Context(), dir, synthetic.Settings{Nodes: 30, Rho: 0.5, End: 20, Model: model.Poisson}))
	fitWith := func(K int) {
		_, err := fit.File(t.Context(), filepath.Join(dir, "events.csv"), fit.Settings{Spec: model.Spec{Kind: model.Poisson, K: K}, Out: filepath.Join(dir, "fit")})
		must(t, err)
	}
	load := func(changes ...string) (*configs.Study, error) {
		const text = "grid: {truth: {scale: [1, 0.5]}}\ntruth: {fit: fit}\nestimators: batch\nfigures: {kind: box, x: truth_scale, y: ari}"
		write(t, dir, map[string]string{"study.yaml": strings.NewReplacer(changes...).Replace(text)})
		return configs.Load(filepath.Join(dir, "study.yaml"))
	}
	fitWith(2)
	study, err := load()
	must(t, err)
	out := mustRun(t, study, Settings{}).Dir
	observed := float64(strings.Count(string(read(t, dir, "events.csv")), "\n") - 1)
	for row, err := range results.ReadRuns(out) {
		must(t, err)
		// The counts are Poisson with a mean in the thousands.
		if ratio := float64(*row.Events) / observed / row.Value("truth_scale").(float64); ratio < 0.92 || ratio > 1.08 || row.N != 30 || row.K != 2 || *row.ARI != 1 {
			t.Errorf("%g events were fitted, and the row is %s", observed, encoded(row))
		}
	}
	_, err = load("{truth:", "{n: 50, truth:")
	refused(t, err, "study.yaml:1", "the fit sets n")
	_, err = load("fit: fit", "fit: fit, decay: 2")
	refused(t, err, "study.yaml:2", "decay does not apply")
	_, err = load("fit: fit", "fit: nowhere")
	refused(t, err, "study.yaml:2", "not the folder of a fit")

	fitWith(3)
	study, err = configs.Load(filepath.Join(out, "study.yaml"))
	must(t, err)
	_, err = Run(t.Context(), study, Settings{Out: out})
	refused(t, err, "fit: checksum")
}
