package configs

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/netpp/netpp/internal/saved"
	"github.com/netpp/netpp/internal/setting"
	"github.com/netpp/netpp/simulate"
)

// fitWindows is the number of windows in a draw from a fit, unless dT is given.
// The unit of time is the data's, so no fixed length would suit.
const fitWindows = 200

// readFit opens the fit that a truth names, and takes out of the grid the axes that the fit sets.
func (x *expansion) readFit(own grid) (err error) {
	if x.fit, err = saved.Read(x.base.Fit); err != nil {
		return x.source.at(join(x.truthPath, "fit"), "%v", err)
	}
	for _, key := range []string{"n", "K", "rho"} {
		// The study's own axes may be meant for its other scenarios.
		if a := x.grid.find(key); a != nil && (own.find(key) != nil || x.truthPath == "truth") {
			return x.source.at(a.path, "the fit sets n, K and rho, so take %s out of the grid", key)
		}
		x.grid = slices.DeleteFunc(x.grid, func(a axis) bool { return a.key == key })
	}
	span := numbers("T", "grid", x.fit.End)
	windows, _ := parseFormula(fmt.Sprint("T / ", fitWindows))
	x.grid = x.grid.over(grid{span, {key: "dT", path: "grid", values: []value{{scalar(windows.text), windows}}}})
	for _, note := range x.fit.Notes {
		x.notes = append(x.notes, x.base.Fit+": "+note)
	}
	return nil
}

// completeFromFit is [truth.complete] for a truth that names a fit.
func (t truth) completeFromFit(src *source, path string) (truth, error) {
	for _, field := range setting.Fields(reflect.ValueOf(t)) {
		if !slices.Contains([]string{"fit", "scale", "switch"}, field.Key) && !field.Value.IsZero() {
			return t, src.at(join(path, field.Key), "%s does not apply to a truth from a fit, which takes only scale and switch", field.Key)
		}
	}
	t.Scale = cmp.Or(t.Scale, 1)
	return t, nil
}

// drawFromFit returns the simulation of a point, with the fit's nodes, pairs and communities.
func (x *expansion) drawFromFit(t *sweptTruth, p point) (*simulate.Settings, error) {
	if sim, done := t.byT[p.T]; done {
		return &sim, nil
	}
	scaled := *x.fit
	scaled.Estimate, scaled.Events = x.fit.Estimate.Clone(), int64(min(t.Scale*float64(x.fit.Events), MaxEvents))
	floats.Scale(t.Scale, scaled.Estimate.Baseline)
	sim, err := scaled.Simulation(p.T)
	if err != nil {
		return nil, x.src.at(join(x.truthPath, "fit"), "%v", err)
	}
	if caution := scaled.Caution(sim); caution != "" {
		x.notes = append(x.notes, x.base.Fit+": "+caution)
	}
	t.byT[p.T] = sim
	return &sim, nil
}

// Notes says what to beware of in the fits that the study draws from.
func (s *Study) Notes() []string { return s.notes }
