package trial

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/netpp/netpp/configs"
	"github.com/netpp/netpp/events"
)

const sixEvents = "a b 10\na b 11\nb c 12\na b 14\nb c 17\nb c 20\n"

// prepareFile plans a study of one file in a data folder.
func prepareFile(t *testing.T, content, keys string) (*Plan, error) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "six.txt"), []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	study, err := configs.Parse("study.yaml", []byte("grid: {K: 1, dT: 1}\nestimators: {method: custom, model: poisson}\ndata: {"+keys+"}"))
	if err != nil {
		t.Fatal(err)
	}
	if err := study.Add("custom", flat(0.5, func(w events.Window) error {
		if w.End > 4 {
			return errors.New("saw the test period")
		}
		return nil
	})); err != nil {
		t.Fatal(err)
	}
	return Prepare(t.Context(), study, dir)
}

func TestScoresOnDataByHand(t *testing.T) {
	p, err := prepareFile(t, sixEvents, "file: six.txt, horizon: 3, train_share: 0.7")
	if err != nil {
		t.Fatal(err)
	}
	row := run(t, p, 0, 0)[0]
	if got := fmt.Sprint(row.Error, row.Dataset, " ", row.N, row.T, *row.Events, *row.TrainEvents, *row.TestPairs, *row.SplitTime); got != "six 3 10 6 4 1 4" {
		t.Fatalf("got %s", got)
	}
	near(t, "elbo", row.ELBO, 4*math.Log(0.5)-0.5*2*4)
	near(t, "heldout_loglik_per_event", row.HeldoutLoglikPerEvent, (2*math.Log(0.5)-0.5*2*6)/2)
	near(t, "forecast_rmse", row.ForecastRMSE, 1)
	near(t, "forecast_rmse_all", row.ForecastRMSEAll, math.Sqrt((9+1)/2.0))
	near(t, "rolling_rmse", row.RollingRMSE, math.Sqrt((1.5*1.5+0.5*0.5)/2))
	near(t, "rolling_rmse_no_gaps", row.RollingRMSENoGaps, math.Sqrt((1.5*1.5+0.5*0.5)/2))
}

func TestChangedDataChangeTheSettings(t *testing.T) {
	before, err := prepareFile(t, sixEvents, "file: six.txt")
	after, otherErr := prepareFile(t, sixEvents+"a b 20\n", "file: six.txt")
	if err != nil || otherErr != nil {
		t.Fatal(err, otherErr)
	}
	if key := "data.six.file"; before.Manifest().Settings[key] == after.Manifest().Settings[key] {
		t.Errorf("%s is %q for two different files", key, after.Manifest().Settings[key])
	}
}

func TestBadDataAreRefusedBeforeAnyWork(t *testing.T) {
	for keys, cause := range map[string]string{
		"file: absent.txt":                           "no such file",
		"file: six.txt, pairs: absent.txt":           "no such file",
		"file: six.txt, K: 4":                        "at most its 3 nodes",
		"file: six.txt, dT: 1e-9":                    "raise dT",
		"file: six.txt, train_share: 0.1":            "move it later",
		"file: six.txt, test_from: 20":               "move it earlier",
		"file: six.txt, test_from: noon":             "test_from",
		"file: six.txt, test_from: 14, horizon: 6.5": "horizon",
	} {
		_, err := prepareFile(t, sixEvents, keys)
		if _, ok := errors.AsType[*events.InputError](err); !ok || !strings.Contains(err.Error(), cause) || errors.Is(err, ErrNoData) != (cause == "no such file") {
			t.Errorf("%s gives %v, want %q", keys, err, cause)
		}
	}
}

func TestLinkPredictionHasTheKnownCountsAndTrivialScores(t *testing.T) {
	dir := os.Getenv("NETPP_DATA")
	if dir == "" {
		t.Skip("NETPP_DATA does not name the folder of the public data")
	}
	study, err := configs.Load("link-prediction")
	if err != nil {
		t.Fatal(err)
	}
	p, err := Prepare(t.Context(), study, dir)
	if err != nil {
		t.Fatal(err)
	}
	positions := map[string]int{}
	for e, estimator := range study.Estimators() {
		positions[estimator.Label] = e
	}
	for cell, want := range []string{
		"Email 4 2 332334 986 24929 470.369 803.927 9442 12.8595 12.0452",
		"College 2 1 59835 1899 20296 77.707 193.706 3227 5.7245 5.0944",
		"Math 3 6 390441 24759 227991 1913.813 2350.333 37351 2.1380 1.9079",
	} {
		rows, err := p.Run(t.Context(), []int{cell}, 0, []int{positions["zero"], positions["common-rate"]})
		if err != nil {
			t.Fatal(err)
		}
		r := rows[0]
		if got := fmt.Sprintf("%s %d %g %d %d %d %.3f %.3f %d %.4f %.4f", r.Dataset, r.K, r.DT, *r.Events, r.N, *r.Pairs,
			*r.SplitTime, r.T, *r.TestPairs, *r.ForecastRMSE, *rows[1].ForecastRMSE); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEventsAtTestFromAreTested(t *testing.T) {
	p, err := prepareFile(t, sixEvents, "file: six.txt, horizon: 3, test_from: 14")
	if err != nil {
		t.Fatal(err)
	}
	// The rate is 0.5. [14, 17) and [17, 20) each have one event, on one of the two pairs.
	row, expected := run(t, p, 0, 0)[0], 1.5
	if *row.TrainEvents != 3 {
		t.Errorf("%d events trained", *row.TrainEvents)
	}
	near(t, "rolling_rmse", row.RollingRMSE, math.Hypot(expected, expected-1)/math.Sqrt2)
}

func TestNodesOfTheTestPeriodDoNotShapeAFitOfAllPairs(t *testing.T) {
	var elbos []float64
	for _, late := range []string{"a b 9\n", "x y 8\nz x 9\n"} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "e.txt"), []byte("a b 0\nb c 1\na b 2\nc a 3\nb a 4\n"+late), 0o644); err != nil {
			t.Fatal(err)
		}
		study, err := configs.Parse("study.yaml", []byte("data: {file: e.txt, K: 1, dT: 1, test_from: 5}\nestimators: [zero, batch]"))
		if err != nil {
			t.Fatal(err)
		}
		p, err := Prepare(t.Context(), study, dir)
		if err != nil {
			t.Fatal(err)
		}
		row := run(t, p, 0, 0)[1]
		if row.HeldoutLoglikPerEvent == nil {
			t.Fatalf("got %+v", row)
		}
		elbos = append(elbos, *row.ELBO)
	}
	near(t, "the ELBO with late nodes", &elbos[1], elbos[0])
}
