// Package forecast forwards to internal/forecast.
package forecast

import "github.com/netpp/netpp/internal/forecast"

//nolint:revive // documented where they are declared
type (
	Split      = forecast.Split
	Forecaster = forecast.Forecaster
	Zero       = forecast.Zero
	CommonRate = forecast.CommonRate
	OwnRate    = forecast.OwnRate
)

// The functions.
var CutAtShare, NewSplit, TestFrom, Fitted = forecast.CutAtShare, forecast.NewSplit, forecast.TestFrom, forecast.Fitted
