package score

import (
	"slices"

	"github.com/netpp/netpp/internal/forecast"
	"github.com/netpp/netpp/results"
)

// trivialForecasts holds the methods that forecast without a model.
var trivialForecasts = map[string]forecast.Forecaster{"zero": forecast.Zero{}, "common-rate": forecast.CommonRate{}, "own-rate": forecast.OwnRate{}}

// forecasts scores the final estimate on the test period.
type forecasts struct{}

func (forecasts) Columns(c *Case, final bool) []string {
	if !final || c.Split == nil || !c.Method.Fits && !c.Method.NeedsTestPeriod {
		return nil
	}
	return slices.Concat([]string{"forecast_rmse", "forecast_rmse_all"},
		columnsIf(c.rolls(), "rolling_rmse", "rolling_rmse_no_gaps", "rolling_precision"),
		columnsIf(c.Method.Fits && c.Cell.Wants("heldout_loglik_per_event"), "heldout_loglik_per_event"))
}

func (c *Case) rolls() bool { return c.Cell.Data.Horizon > 0 && c.Cell.Wants("rolling_rmse") }

func (forecasts) Start(c *Case) Observer {
	return report(func(m Moment, scores *results.Scores) error {
		forecaster := trivialForecasts[c.Method.Name]
		if e := m.Estimate; e != nil && e.Baseline != nil {
			e = c.Training.Extend(e)
			if forecaster = forecast.Fitted(e); c.Cell.Wants("heldout_loglik_per_event") {
				scores.HeldoutLoglikPerEvent = new(c.Split.Heldout(e))
			}
		}
		if forecaster == nil {
			return nil
		}
		active, all := c.Split.RMSE(forecaster)
		if scores.ForecastRMSE, scores.ForecastRMSEAll = &active, &all; !c.rolls() {
			return nil
		}
		rolled, err := c.Split.Rolling(c.Context, forecaster, c.Cell.Data.Horizon)
		scores.RollingRMSE, scores.RollingRMSENoGaps, scores.RollingPrecision = &rolled.RMSE, rolled.WithoutGaps, rolled.Precision
		return err
	})
}
