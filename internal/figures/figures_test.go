package figures

import (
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
