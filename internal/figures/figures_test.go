package figures

import (
	"cmp"
	"strings"
	"testing"
)

func TestAnEmptyFigureIsKnownBeforeTheWork(t *testing.T) {
	// Only online has traces, and spectral has no parameters.
	records := func(label, score string, traced bool) bool {
		return label == "online" && score != "switch_delay" || !traced && score == "ari"
	}
	for _, test := range []struct {
		figure Figure
		want   string
	}{
		{Figure{X: "n", Y: []string{"ari", "param_rmse"}}, ""},
		{Figure{X: "n", Y: []string{"ari", "switch_delay"}}, "cannot show switch_delay"},
		{Figure{X: "time", Y: []string{"ari"}, Estimators: []string{"spectral"}}, "records a trace of ari"},
		{Figure{X: "n", Y: []string{"param_rmse"}, Reference: "online"}, "cannot show param_rmse"},
		{Figure{X: "time", Y: []string{"ari", "param_rmse"}, Reference: "spectral"}, "spectral does not record param_rmse"},
	} {
		got := test.figure.Undrawable([]string{"online", "spectral"}, records)
		if len(got) != min(1, len(test.want)) || !strings.Contains(strings.Join(got, ""), test.want) {
			t.Errorf("%+v gives %q, want %q", test.figure, got, test.want)
		}
	}
}

func TestFaultsNameTheirKey(t *testing.T) {
	ari, n := []string{"ari"}, []string{"n"}
	for _, test := range []struct {
		key    string
		figure Figure
	}{
		{"", Figure{Kind: "heatmap", X: "rho", Y: n, Color: "ari"}},
		{"", Figure{Kind: "runs", X: "fit_seconds", Y: ari, Facet: Replicate, Pool: n, Keep: map[string]float64{"ari": 1}}},
		{"kind", Figure{Kind: "pie"}},
		{"kind", Figure{Kind: "heatmap", X: "rho", Y: n}},
		{"x", Figure{Kind: "box", X: "time", Y: ari}},
		{"y", Figure{Kind: "line", X: "n"}},
		{"y", Figure{Kind: "heatmap", X: "n", Y: n, Color: "ari"}},
		{"y", Figure{Kind: "heatmap", X: "n", Y: ari, Color: "ari"}},
		{"color", Figure{Kind: "heatmap", X: "rho", Y: n, Color: "estimator"}},
		{"pool", Figure{Kind: "line", X: "n", Y: ari, Pool: n}},
		{"pool", Figure{Kind: "runs", X: "rho", Y: ari, Pool: n}},
		{"keep", Figure{Kind: "line", X: "n", Y: ari, Keep: map[string]float64{"n": 1}}},
	} {
		if got := cmp.Or(test.figure.Check([]string{"n", "rho", "estimator"}, ari), &Fault{}); got.Key != test.key {
			t.Errorf("%+v has the fault %+v, want one in %q", test.figure, got, test.key)
		}
	}
}
