package estimators

import (
	"github.com/netpp/netpp/events"
	"github.com/netpp/netpp/model"
)

// OnlineSettings control [NewOnline]. Only Schedule must be given.
type OnlineSettings struct {
	// Schedule is the stream's windows, which set the length of the warm-up.
	Schedule    events.Schedule
	RandomStart bool
	// SenderOnly credits a pair's evidence to its sender alone.
	SenderOnly bool
	// Alpha is the exponent of the learning rate; 0 means 0.5.
	Alpha float64
	// GradientSteps is the number of steps in each window; 0 means 1.
	GradientSteps int
	// WarmupWindows is n0 and WarmupNodes is m0; 0 means the default.
	WarmupWindows, WarmupNodes int
}

// WarmupWindows returns the default n0.
func WarmupWindows(events.Schedule, model.Spec) int { return 0 }

// NewOnline starts the paper's estimator. It cannot fit model.DCHawkes or choose K.
func NewOnline(Problem, OnlineSettings) (Online, error) { return nil, errPending }

// SpectralSettings control [Spectral] and [PenskyZhang].
type SpectralSettings struct {
	K    int
	Seed uint64
	// RowsOnly clusters what each node sends, and not what it receives.
	RowsOnly bool
}

// Spectral clusters the count matrix. The estimate has no rates.
func Spectral(*events.Log, SpectralSettings) (*model.Estimate, error) { return nil, errPending }

// PenskyZhang clusters a weighted mean of the adjacency matrices of bins of the given length.
func PenskyZhang(*events.Log, float64, SpectralSettings) (*model.Estimate, error) {
	return nil, errPending
}
